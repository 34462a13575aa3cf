#include "cli/triage.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"

#include <stdlib.h>
#include <unistd.h>

static const char *unsaved_input;

/* With the disk full, standard error is the one place left for it. */
static void print_unsaved_input(void)
{
    size_t size;
    char *bytes = unsaved_input ? try_read_file(unsaved_input, &size) : NULL;
    if (!bytes)
        return;
    fputs("The failing input could not be saved. This command writes it:\n  printf '", stderr);
    for (size_t i = 0; i < size; i++)
        fprintf(stderr, "\\%03o", (unsigned char)bytes[i]);
    fputs("' > failing-input\n", stderr);
    free(bytes);
}

static void guard_input(const char *input)
{
    static bool registered;
    if (!registered) {
        scratch_path(""); /* Its removal is registered first, and so comes after our handler. */
        registered = atexit(print_unsaved_input) == 0;
    }
    unsaved_input = input;
}

/* A switch at a plain access usually means a data race, which is then the cause. */
static bool race_explains(const struct worker *worker, const struct outcome *outcome,
                          const char *input, struct outcome *race)
{
    if (!equal(worker->sanitizer, "none") ||
        !json_is_true(json_object_get(outcome->report, "plain_switches")))
        return false;
    *race = worker_run(&(struct worker){worker->build, "thread"}, input);
    return race->kind == FINDING_DATA_RACE;
}

/* Shrinks in place; false if nothing that fails in the same way came back. */
static bool shrink_input(const struct worker *worker, enum finding_kind kind, double seconds,
                         const char **input, struct outcome *outcome)
{
    const char *smaller = worker_shrink(worker, *input, seconds);
    struct outcome shrunk = smaller ? worker_run(worker, smaller) : (struct outcome){0};
    if (shrunk.kind != kind)
        return false;
    *input = smaller;
    *outcome = shrunk;
    return true;
}

bool shrink_finding(struct finding *finding, const struct build *build, double seconds,
                    bool may_use_tsan)
{
    double deadline = seconds_now() + seconds;
    struct worker worker = {build, finding->sanitizer};
    const char *input = finding->input;
    struct outcome outcome, race;
    if (!shrink_input(&worker, finding->kind, seconds, &input, &outcome))
        return false;
    if (may_use_tsan && race_explains(&worker, &outcome, input, &race)) {
        outcome = race;
        worker.sanitizer = "thread";
        shrink_input(&worker, race.kind, deadline - seconds_now(), &input, &outcome);
    }
    finding_improve(finding, &(struct finding_draft){outcome.report, build, .input = input});
    return true;
}

static void shrink_within_budget(struct triage *triage, struct finding *finding,
                                 const struct build *build)
{
    if (finding->shrunk || triage->shrink_seconds <= 0 || interrupted())
        return;
    double start = seconds_now();
    if (shrink_finding(finding, build, triage->shrink_seconds, triage->may_use_tsan))
        finding_rename(finding);
    else
        note("Shrinking did not finish; the finding is as it was found.");
    triage->shrink_seconds -= seconds_now() - start;
}

static bool is_listed(const struct triage *triage, const struct finding *finding)
{
    for (size_t i = 0; i < triage->count; i++)
        if (equal(triage->findings[i].folder, finding->folder))
            return true;
    return false;
}

static void add_finding(struct triage *triage, const struct worker *worker,
                        const struct outcome *outcome, const char *input)
{
    make_folders(triage->out);
    int lock = lock_folder(triage->out); /* Another run may have found the same. */
    struct finding finding = finding_save(
        triage->out, &(struct finding_draft){outcome->report, worker->build, .input = input});
    guard_input(NULL);
    if (!outcome->killed)
        shrink_within_budget(triage, &finding, worker->build);
    json_t *report = finding_report(&finding);
    close(lock);

    words_add(&triage->signatures, outcome->signature);
    words_add(&triage->folders, finding.folder);
    if (is_listed(triage, &finding))
        return;
    triage->findings = allocated(reallocarray(triage->findings, triage->count + 1, sizeof finding));
    triage->findings[triage->count++] = finding;
    finding_explain(&finding, report, REPORT_TRACE_SHORT);
}

static bool add_to_known(const struct triage *triage, const struct outcome *outcome,
                         const char *input)
{
    for (size_t i = 0; i < triage->signatures.count; i++) {
        if (equal(triage->signatures.items[i], outcome->signature)) {
            finding_keep_input(&(struct finding){.folder = triage->folders.items[i]}, input);
            return true;
        }
    }
    return false;
}

struct outcome triage_input(struct triage *triage, const struct worker *worker, const char *input)
{
    guard_input(input);
    struct outcome outcome = worker_run(worker, input);
    if (outcome.verdict == VERDICT_UNKNOWN)
        triage->undecided = outcome.message;
    if (outcome.verdict == VERDICT_FINDING && !add_to_known(triage, &outcome, input))
        add_finding(triage, worker, &outcome, input);
    guard_input(NULL);
    return outcome;
}

void triage_conclude(const struct triage *triage, struct result *result)
{
    if (!triage->count) {
        result->verdict = triage->undecided ? VERDICT_UNKNOWN : VERDICT_OK;
        result->message = triage->undecided;
        return;
    }
    result->verdict = VERDICT_FINDING;
    result->kind = triage->findings[0].kind;
    result->finding = triage->findings[0].folder;
    json_t *all = json_array();
    for (size_t i = 0; i < triage->count; i++) {
        const struct finding *finding = &triage->findings[i];
        json_array_append_new(all, json_pack("{ss ss so}", "kind", finding_kind_name(finding->kind),
                                             "signature", finding->signature, "finding",
                                             report_string(finding->folder)));
    }
    if (!result->extra)
        result->extra = json_object();
    json_object_set_new(result->extra, "signature", json_string(triage->findings[0].signature));
    json_object_set_new(result->extra, "findings", all);
}
