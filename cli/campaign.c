#include "cli/campaign.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/library.h"
#include "cli/process.h"
#include "cli/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#define POLL_SECONDS 0.2

enum { SHORTEST_SIGNATURE = 6 };

struct turn {
    const struct campaign *campaign;
    const struct roster_entry *target;
    const char *inputs, *past, *out; /* Folders of this target. */
    struct words known;              /* The signatures of its past findings. */
    json_t *entry;
};

static void relay(int log)
{
    char buffer[4096];
    for (ssize_t size; (size = read(log, buffer, sizeof buffer)) > 0;)
        fwrite(buffer, 1, (size_t)size, stderr);
}

/* Shows the log as it grows. An interrupt is passed on once, and the step winds itself up. */
static int watch(pid_t pid, const char *log_path)
{
    int log = open(log_path, O_RDONLY | O_CLOEXEC);
    if (log < 0)
        die("cannot read %s: %m", log_path);
    bool told = false;
    int status;
    do {
        status = process_wait(pid, POLL_SECONDS);
        relay(log);
        if (status == PROCESS_RUNNING && interrupted() && !told)
            told = kill(pid, SIGTERM) == 0;
    } while (status == PROCESS_RUNNING);
    close(log);
    return status;
}

/* The first trouble of each sort is kept; later ones tend to follow from it. */
static void set_trouble(struct turn *turn, const char *sort, const char *message, const char *log)
{
    if (json_object_get(turn->entry, sort))
        return;
    json_object_set_new(turn->entry, sort, report_string(message));
    if (log && *log)
        json_object_set_new(turn->entry, "log", report_string(log));
}

/* A step runs in its target's folder. */
static const char *for_step(const struct turn *turn, const char *path)
{
    return equal(turn->target->folder, ".") && *path != '-' ? path : path_absolute(path);
}

/* Runs `linfuzz WORDS TARGET`, and returns its result; NULL if it has none. */
static json_t *run_step(struct turn *turn, const char *const *words)
{
    struct words argv = {0};
    words_add(&argv, own_path());
    words_add_all(&argv, words);
    WORDS_ADD(&argv, "--json", "--out", for_step(turn, turn->out));
    words_add_all(&argv, turn->target->operands.items);
    struct process step = {.argv = argv.items,
                           .folder = turn->target->folder,
                           .output = scratch_path("step-result"),
                           .errors = scratch_path("step-log"),
                           .own_group = true};
    int status = watch(process_start(&step), step.errors);

    json_t *result = json_load_file(step.output, 0, NULL);
    if (status == STATUS_UNKNOWN)
        set_trouble(turn, "undecided", summary_text(result, "message"), NULL);
    if (result && (status == STATUS_OK || status == STATUS_FINDING || status == STATUS_UNKNOWN))
        return result;
    if (!interrupted())
        set_trouble(turn, "error",
                    format("linfuzz %s ended with %s", words[0], process_status_text(status)),
                    read_file(step.errors, NULL));
    return NULL;
}

/* Whole or not at all. If another run is first with the same name, its copy will do. */
static void copy_finding(const char *from, const char *to)
{
    if (is_folder(to))
        return;
    make_folders(path_folder(to));
    const char *stage = stage_folder(path_folder(to));
    copy_tree(from, stage);
    if (rename(stage, to) != 0 && errno != ENOTEMPTY && errno != EEXIST)
        die("cannot make the folder %s: %m", to);
}

static const char *name_of(const struct finding *finding)
{
    return format("%s-%s", finding_kind_name(finding->kind), finding->signature);
}

static bool is_accepted(const struct turn *turn, const struct finding *finding)
{
    const struct words *accepted = &turn->campaign->accepted;
    for (size_t i = 0; i < accepted->count; i++) {
        const char *dash = strrchr(accepted->items[i], '-');
        const char *digits = dash ? dash + 1 : accepted->items[i];
        if (strlen(digits) >= SHORTEST_SIGNATURE && after_prefix(finding->signature, digits))
            return true;
    }
    return false;
}

static bool is_listed(const struct turn *turn, const struct finding *finding)
{
    const json_t *findings = json_object_get(turn->entry, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *listed = json_array_get(findings, i);
        if (equal(summary_text(listed, "signature"), finding->signature) &&
            !equal(summary_text(listed, "status"), "fixed"))
            return true;
    }
    return false;
}

static json_t *list_finding(struct turn *turn, const struct finding *finding, const char *status)
{
    json_t *findings = json_object_get(turn->entry, "findings");
    /* A search may find again what the replay took for fixed. */
    for (size_t i = json_array_size(findings); i-- > 0;)
        if (equal(summary_text(json_array_get(findings, i), "signature"), finding->signature))
            json_array_remove(findings, i);
    json_t *listed = json_pack("{so ss so ss}", "name", report_string(name_of(finding)), "kind",
                               finding_kind_name(finding->kind), "signature",
                               report_string(finding->signature), "status", status);
    json_array_append_new(findings, listed);
    return listed;
}

static bool open_finding(struct turn *turn, const char *folder, struct finding *finding)
{
    const char *fault = finding_try_open(folder, finding);
    if (fault) {
        note("%s", fault);
        set_trouble(turn, "error", fault, NULL);
    }
    return !fault;
}

/* Lists a finding that fails today, and keeps it for the runs to come. */
static void add_failure(struct turn *turn, const char *folder, bool surely_new)
{
    struct finding finding;
    if (!open_finding(turn, folder, &finding) || is_listed(turn, &finding))
        return;
    copy_finding(folder, path_join(turn->out, path_name(folder)));
    copy_finding(folder, path_join(turn->past, name_of(&finding)));

    bool known = !surely_new && words_contain(&turn->known, finding.signature);
    const char *status = is_accepted(turn, &finding) ? "accepted" : known ? "known" : "new";
    json_t *listed = list_finding(turn, &finding, status);
    json_object_set_new(listed, "folder",
                        report_string(path_join(turn->target->name, path_name(folder))));
    json_object_set(listed, "message", json_object_get(finding_report(&finding), "message"));
}

/* Only the last part of the path is used, since JSON cannot hold every path. */
static void add_failure_from(struct turn *turn, const json_t *result)
{
    add_failure(turn, path_join(turn->out, path_name(summary_text(result, "finding"))), false);
}

static void add_failures_from(struct turn *turn, const json_t *result)
{
    const json_t *findings = json_object_get(result, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        add_failure_from(turn, json_array_get(findings, i));
}

static void add_effort(struct turn *turn, const json_t *result)
{
    json_t *executions = json_object_get(turn->entry, "executions");
    json_t *seconds = json_object_get(turn->entry, "seconds");
    json_integer_set(executions, json_integer_value(executions) +
                                     json_integer_value(json_object_get(result, "executions")));
    json_real_set(seconds,
                  json_real_value(seconds) + json_number_value(json_object_get(result, "seconds")));
}

static void replay_past_findings(struct turn *turn)
{
    struct words folders = list_folder(turn->past);
    struct finding past;
    for (size_t i = 0; i < folders.count; i++)
        if (open_finding(turn, folders.items[i], &past))
            words_add(&turn->known, past.signature);

    for (size_t i = 0; i < folders.count && !interrupted(); i++) {
        if (finding_try_open(folders.items[i], &past) || !past.input || is_listed(turn, &past))
            continue;
        note("Replaying the past finding %s.", past.folder);
        const json_t *result = run_step(turn, LIST("replay", for_step(turn, past.folder)));
        if (equal(summary_text(result, "verdict"), "finding"))
            add_failure_from(turn, result);
        else if (equal(summary_text(result, "verdict"), "ok"))
            list_finding(turn, &past, "fixed");
    }
}

static void add_seeds(const struct turn *turn, struct words *words, const char *option)
{
    const char *seeds = turn->campaign->seeds;
    const char *inputs = seeds ? format("%s/%s/inputs", seeds, turn->target->name) : NULL;
    if (inputs && is_folder(inputs))
        WORDS_ADD(words, option, for_step(turn, inputs));
}

static bool search(struct turn *turn, double seconds)
{
    struct words words = {0};
    WORDS_ADD(&words, "fuzz", "--keep-going", "--corpus", for_step(turn, turn->inputs));
    add_seeds(turn, &words, "--seeds");
    if (seconds > 0)
        WORDS_ADD(&words, "--time", format("%f", seconds));
    words_add_all(&words, turn->campaign->fuzz_options.items);
    const json_t *result = run_step(turn, words.items);
    add_effort(turn, result);
    add_failures_from(turn, result);
    return result != NULL;
}

/* This also runs every input in both builds, which a short search may not have. */
static void minimize(struct turn *turn)
{
    struct words words = {0};
    WORDS_ADD(&words, "cmin", "--corpus", for_step(turn, turn->inputs));
    add_seeds(turn, &words, "--merge");
    add_failures_from(turn, run_step(turn, words.items));
}

static void merge_run(struct turn *turn, const char *out)
{
    const json_t *targets = summary_read(out), *theirs = NULL;
    for (size_t i = 0; i < json_array_size(targets); i++)
        if (equal(summary_text(json_array_get(targets, i), "name"), turn->target->name))
            theirs = json_array_get(targets, i);
    if (!theirs)
        set_trouble(turn, "error", format("%s has no summary of this target", out), NULL);
    add_effort(turn, theirs);
    for (const char *const *sort = LIST("error", "undecided"); *sort; sort++)
        if (*summary_text(theirs, *sort))
            set_trouble(turn, *sort, format("%s: %s", out, summary_text(theirs, *sort)),
                        summary_text(theirs, "log"));

    const json_t *findings = json_object_get(theirs, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (equal(summary_text(finding, "status"), "new"))
            add_failure(turn, path_join(out, summary_text(finding, "folder")), true);
    }
}

json_t *campaign_run(const struct campaign *campaign, const struct roster_entry *target,
                     double seconds)
{
    struct turn turn = {
        .campaign = campaign,
        .target = target,
        .inputs = format("%s/%s/inputs", campaign->corpus, target->name),
        .past = format("%s/%s/findings", campaign->corpus, target->name),
        .out = path_join(campaign->out, target->name),
        .entry = json_pack("{ss si sf s[]}", "name", target->name, "executions", 0, "seconds", 0.0,
                           "findings"),
    };
    make_folders(turn.inputs);
    for (size_t i = 0; i < campaign->merged.count; i++)
        merge_run(&turn, campaign->merged.items[i]);
    replay_past_findings(&turn);
    bool runs = !interrupted() && (campaign->merged.count > 0 || search(&turn, seconds));
    if (runs && !campaign->no_cmin && !interrupted())
        minimize(&turn);
    if (interrupted())
        set_trouble(&turn, "undecided", "The run was interrupted.", NULL);
    json_object_set_new(turn.entry, "corpus",
                        json_integer((json_int_t)list_folder(turn.inputs).count));
    return turn.entry;
}
