#include "cli/check_report.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/process.h"
#include "cli/result.h"
#include "oracles/judge.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MODEL_NAMES "set map queue stack pqueue deque register kv mutex"

enum { MIB = 1 << 20, MAX_JOBS = 256 };

extern const struct command check_command;

struct settings {
    struct model model;
    const char *model_word, *out;
    double timeout;
    uint64_t capacity, memory_mib, jobs;
    bool spurious, explained;
};

/* What became of one file. */
struct outcome {
    const char *name;
    const char *error;
    struct result result;
    size_t operations;
};

/* Half of what the machine, or the container, has. */
static uint64_t default_memory_mib(void)
{
    static const char *const limits[] = {"/sys/fs/cgroup/memory.max",
                                         "/sys/fs/cgroup/memory/memory.limit_in_bytes"};
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        char *text = try_read_file(limits[i], NULL);
        uint64_t limit = text ? strtoull(text, NULL, 10) : 0;
        bytes = limit && limit < bytes ? limit : bytes;
        free(text);
    }
    return bytes / 2 / MIB;
}

static FILE *open_history(const char *path) { return equal(path, "-") ? stdin : fopen(path, "rb"); }

/* A pipe can be read only once, so a finding's copy of it is made on the way. */
struct tee {
    FILE *from, *to;
};

static ssize_t read_and_copy(void *cookie, char *bytes, size_t size)
{
    struct tee *tee = cookie;
    size_t count = fread(bytes, 1, size, tee->from);
    return ferror(tee->from) || fwrite(bytes, 1, count, tee->to) < count ? -1 : (ssize_t)count;
}

static struct read_fault read_keeping_copy(struct history_file *file, FILE *stream,
                                           struct budget *budget, const char *copy)
{
    struct tee tee = {stream, fopen(copy, "wb")};
    if (!tee.to)
        die("cannot write %s: %m", copy);
    FILE *both = allocated(fopencookie(&tee, "r", (cookie_io_functions_t){.read = read_and_copy}));
    struct read_fault fault = history_read(file, both, budget);
    fclose(both);
    if (fclose(tee.to) != 0)
        die("cannot write %s: %m", copy);
    return fault;
}

static struct words same_check(const struct model *model, const char *path)
{
    struct words words = {0};
    WORDS_ADD(&words, "check", "--model", model_name(model->kind));
    if (model->capacity)
        WORDS_ADD(&words, "--capacity", format("%zu", model->capacity));
    if (model->spurious_empty && model->spurious_full)
        words_add(&words, "--may-fail-spuriously");
    if (model->largest_first)
        words_add(&words, "--largest-first");
    words_add(&words, path);
    return words;
}

static void present_finding(const struct settings *settings, const struct history_file *file,
                            const char *path, json_t *report, struct outcome *outcome)
{
    check_report_add_operations(report, file);
    outcome->result.extra = json_pack("{so}", "conflict", check_report_conflict(report));
    if (!settings->out) {
        finding_explain(NULL, report, REPORT_TRACE_SHORT);
        return;
    }
    struct stat status;
    bool copied = stat(path, &status) == 0 && status.st_size < FILE_SIZE_LIMIT;
    struct finding_draft draft = {
        .report = report,
        .history = copied ? path : NULL,
        .again = same_check(&file->model, copied ? FINDING_HISTORY : path_absolute(path)).items,
    };
    struct finding finding = finding_save(settings->out, &draft);
    outcome->result.finding = finding.folder;
    finding_explain(&finding, report, REPORT_TRACE_SHORT);
}

static void judge_file(const struct settings *settings, const struct history_file *file,
                       const struct budget *spent, const char *path, struct outcome *outcome)
{
    struct judge_limits limits = {.memory_bytes = spent->memory_limit - spent->memory_used + 1,
                                  .threads = (unsigned)settings->jobs};
    if (settings->timeout > 0) {
        double left = spent->deadline - budget_clock();
        limits.seconds = left > 0 ? left : 1e-9;
    }
    struct judge *judge = allocated(judge_new(&file->model, &limits));
    json_t *report = report_new("check", outcome->name, VERDICT_FINDING, FINDING_LINEARIZABILITY);
    enum verdict verdict = settings->explained ? judge_and_explain(judge, &file->history, report)
                                               : judge_history(judge, &file->history);
    const char *message = json_string_value(json_object_get(report, "message"));
    if (verdict == VERDICT_UNKNOWN)
        message = judge_why_unknown(judge);
    outcome->result.verdict = verdict;
    outcome->result.message = message ? format("%s", message) : NULL;
    outcome->operations = file->history.count;
    judge_free(judge);
    if (verdict == VERDICT_FINDING) {
        outcome->result.kind = FINDING_LINEARIZABILITY;
        if (settings->explained)
            present_finding(settings, file, path, report, outcome);
    }
    json_decref(report);
}

static const char *misfit_option(const struct model *model)
{
    if (model->largest_first && model->kind != MODEL_PQUEUE)
        return "only a pqueue can be largest-first";
    if ((model->capacity || model->spurious_empty || model->spurious_full) &&
        !model_is_container(model))
        return "only a queue, stack, pqueue or deque has a capacity or fails spuriously";
    return NULL;
}

static struct outcome check_file(const struct settings *settings, const char *path)
{
    struct outcome outcome = {.name = equal(path, "-") ? "standard input" : path,
                              .result.verdict = VERDICT_UNKNOWN};
    FILE *stream = open_history(path);
    if (!stream) {
        outcome.error = format("cannot open %s: %m", path);
        return outcome;
    }
    double start = budget_clock();
    struct budget budget = {.deadline = settings->timeout > 0 ? start + settings->timeout : 0,
                            .memory_limit = settings->memory_mib * MIB};
    struct history_file file = {.model = settings->model, .model_known = settings->model_word};
    bool needs_copy = settings->out && (stream == stdin || !is_file(path));
    path = needs_copy ? scratch_path("history") : path;
    struct read_fault fault = needs_copy ? read_keeping_copy(&file, stream, &budget, path)
                                         : history_read(&file, stream, &budget);
    if (stream != stdin)
        fclose(stream);

    if (fault.outcome == READ_MALFORMED && fault.line)
        outcome.error = format("%s:%" PRIu64 ": %s", outcome.name, fault.line, fault.message);
    else if (fault.outcome == READ_MALFORMED)
        outcome.error = format("%s: %s", outcome.name, fault.message);
    else if (fault.outcome == READ_OVER_BUDGET)
        outcome.result.message = format("%s", fault.message);
    else if (misfit_option(&file.model))
        outcome.error = format("%s: %s", outcome.name, misfit_option(&file.model));
    else
        judge_file(settings, &file, &budget, path, &outcome);
    history_file_release(&file, &budget);
    outcome.result.seconds = budget_clock() - start;
    return outcome;
}

static void print_line(const struct outcome *outcome)
{
    FILE *out = json_wanted ? stderr : stdout;
    const char *plural = outcome->operations == 1 ? "" : "s";
    if (outcome->error)
        note("linfuzz: %s", outcome->error);
    else if (outcome->result.verdict == VERDICT_UNKNOWN)
        fprintf(out, "%s: unknown: %s\n", outcome->name, outcome->result.message);
    else if (outcome->result.verdict == VERDICT_OK)
        fprintf(out, "%s: ok: linearizable, %zu operation%s\n", outcome->name, outcome->operations,
                plural);
    else if (!outcome->result.message)
        fprintf(out, "%s: finding: not linearizable, %zu operation%s\n", outcome->name,
                outcome->operations, plural);
}

static json_t *file_entry(const struct outcome *outcome)
{
    const struct result *result = &outcome->result;
    json_t *entry =
        json_pack("{so ss sI}", "file", report_string(outcome->name), "verdict",
                  verdict_name(result->verdict), "operations", (json_int_t)outcome->operations);
    const char *const keys[] = {"error", "message", "finding"};
    const char *const texts[] = {outcome->error, result->message, result->finding};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (texts[i])
            json_object_set_new(entry, keys[i], report_string(texts[i]));
    if (result->extra)
        json_object_update(entry, result->extra);
    return entry;
}

/* The result is the first finding's, or else the first undecided file's. */
static int check_files(const struct settings *settings, const struct words *paths)
{
    struct result total = {.verdict = VERDICT_OK};
    json_t *files = json_array(), *extra = json_object();
    size_t findings = 0;
    double seconds = 0;
    for (size_t i = 0; i < paths->count; i++) {
        struct outcome outcome = check_file(settings, paths->items[i]);
        print_line(&outcome);
        json_array_append_new(files, file_entry(&outcome));
        if (outcome.error && !json_object_get(extra, "error"))
            json_object_set_new(extra, "error", report_string(outcome.error));
        bool found = outcome.result.verdict == VERDICT_FINDING;
        if (total.verdict == VERDICT_OK || (found && !findings))
            total = outcome.result;
        findings += found;
        seconds += outcome.result.seconds;
    }
    if (findings && !settings->explained)
        note("To see why a history is not linearizable, check it alone or add --explain.");
    bool refused = json_object_get(extra, "error");
    json_object_set_new(extra, "files", files);
    if (total.extra)
        json_object_update(extra, total.extra);
    total.extra = extra;
    total.executions = paths->count;
    total.seconds = seconds;
    int status = result_finish(&total);
    return refused ? STATUS_BAD_INPUT : status;
}

static void choose_model(struct settings *settings)
{
    struct model *model = &settings->model;
    model->capacity = settings->capacity;
    model->spurious_empty = model->spurious_full = settings->spurious;
    if (!settings->model_word || model_named(settings->model_word, &model->kind))
        return;
    struct words names = words_split(MODEL_NAMES, " ");
    die("unknown model '%s': the models are %s%s", settings->model_word, words_join(&names, ", "),
        suggestion(settings->model_word, &names));
}

static int run_check(int argc, char **argv)
{
    struct settings settings = {0};
    const struct command_option options[] = {
        {"model", "MODEL", "what the history is of, unless the file says so",
         .text = &settings.model_word},
        {"capacity", "N", "the most values that a container holds", .number = &settings.capacity,
         .max = INT64_MAX},
        {"may-fail-spuriously", NULL, "accept \"empty\" and \"full\" from calls that overlap",
         .flag = &settings.spurious},
        {"largest-first", NULL, "a pqueue gives its largest value",
         .flag = &settings.model.largest_first},
        {"timeout", "SECONDS", "give up on a file after this long", .seconds = &settings.timeout},
        {"memory", "MIB", "give up at this much memory (default: half of all)",
         .number = &settings.memory_mib, .min = 1, .max = SIZE_MAX / 2 / MIB},
        {"jobs", "N", "threads to use (default: one for each core)", .number = &settings.jobs,
         .min = 1, .max = MAX_JOBS},
        {"explain", NULL, "explain findings even when there are several files",
         .flag = &settings.explained},
        {"out", "DIR", "save each finding as a folder in DIR", .text = &settings.out},
        {0},
    };
    struct words paths = parse_options(&check_command, options, argc, argv);
    choose_model(&settings);
    if (!paths.count && isatty(STDIN_FILENO))
        die("check needs a FILE, or a history on standard input. See `linfuzz check --help`");
    if (!paths.count)
        words_add(&paths, "-");
    if (settings.out)
        require_writable_folder(settings.out);
    settings.explained |= paths.count == 1 || settings.out;
    settings.memory_mib = settings.memory_mib ? settings.memory_mib : default_memory_mib();
    settings.jobs = settings.jobs ? settings.jobs : usable_cores();
    return check_files(&settings, &paths);
}

const struct command check_command = {
    .name = "check",
    .operands = "[FILE]...",
    .summary = "judge recorded histories",
    .description =
        "Reads linfuzz's JSON Lines, Jepsen's EDN, JSON and log lines, and the files of\n"
        "Porcupine and fastlin. With no FILE, or with -, it reads standard input.\n"
        "Models: " MODEL_NAMES ".",
    .examples = "linfuzz check --model register history.edn\n"
                "linfuzz check --model kv --timeout 60 runs/*.edn\n"
                "zcat queue.jsonl.gz | linfuzz check --model queue --capacity 1024",
    .run = run_check,
};
