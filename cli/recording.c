#include "cli/recording.h"

#include "cli/command.h"
#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/rr.h"
#include "cli/stored.h"
#include "cli/worker.h"

/* Our own file in a trace: what it is a trace of. */
#define LABEL "linfuzz.json"

enum { LABEL_FORMAT = 1, RECORD_SECONDS = 600 };

static bool try_variant(struct subject *subject, const struct finding *finding, const char *variant)
{
    struct outcome outcome = worker_run(&(struct worker){&subject->build, variant}, finding->input);
    subject->variant = variant;
    subject->speaks = !outcome.killed;
    subject->hangs = outcome.killed && outcome.kind == FINDING_LIVELOCK;
    return outcome.kind == finding->kind;
}

static const char *plainest_variant(const struct build *build)
{
    return build_links_statically(build) ? "static" : "none";
}

struct subject subject_of(const struct finding *finding)
{
    if (!finding->input)
        die("%s is a recorded history, with no schedule to run again.%s", finding->folder,
            equal(finding->source, "stress") ? " `linfuzz stress --rr` records real threads" : "");
    struct target target = finding_target(finding, SOURCES_SAVED);
    struct subject subject = {.build = build_instrumented(&target)};
    if (!try_variant(&subject, finding, plainest_variant(&subject.build)) &&
        !try_variant(&subject, finding, finding->sanitizer))
        die("%s no longer gives its %s finding, perhaps because linfuzz or the compiler has "
            "changed. `linfuzz replay --saved-sources --out DIR` searches for it again",
            finding->folder, finding_kind_name(finding->kind));
    return subject;
}

struct words subject_command(const struct subject *subject, const struct finding *finding)
{
    struct words argv = {0};
    WORDS_ADD(&argv, build_variant(&subject->build, subject->variant), "linfuzz:run",
              path_absolute(finding->input), "--trap");
    return argv;
}

static const char *input_digest(const struct finding *finding)
{
    const char *digest = finding->input ? digest_file(finding->input) : NULL;
    return digest ? digest : "";
}

struct recording recording_of(const struct finding *finding)
{
    const char *trace = path_join(finding->folder, RR_TRACE);
    const json_t *label = json_load_file(path_join(trace, LABEL), 0, NULL);
    if (json_integer_value(json_object_get(label, "format")) > LABEL_FORMAT)
        die("%s was recorded by a newer linfuzz", trace);
    const char *recorded = stored_text_at(label, "input");
    if (!recorded || !equal(recorded, input_digest(finding)))
        return (struct recording){0};
    return (struct recording){trace, json_is_true(json_object_get(label, "shows_finding")),
                              (pid_t)json_integer_value(json_object_get(label, "process"))};
}

struct recording recording_keep(const struct finding *finding, struct recording recording)
{
    stored_write(path_join(recording.trace, LABEL),
                 json_pack("{si ss sb si}", "format", LABEL_FORMAT, "input", input_digest(finding),
                           "shows_finding", recording.shows_finding, "process", recording.process));
    const char *trace = path_join(finding->folder, RR_TRACE);
    rename(trace, path_join(stage_folder(finding->folder), "old"));
    if (rename(recording.trace, trace) != 0)
        die("cannot make the folder %s: %m", trace);
    recording.trace = trace;
    return recording;
}

/* Returns NULL, or why there is no trace to trust. */
static const char *record(const struct finding *finding, const struct subject *subject,
                          struct recording *recording)
{
    recording->trace = path_join(stage_folder(finding->folder), "trace");
    struct words argv = rr_record_command(recording->trace, false);
    words_add_all(&argv, subject_command(subject, finding).items);
    int status;
    const char *output = process_capture(
        &(struct process){.argv = argv.items, .own_group = true, .timeout = RECORD_SECONDS},
        &status);

    bool prints = recording->shows_finding && subject->speaks;
    if (prints ? status != STATUS_FINDING : subject->speaks && status != STATUS_OK)
        return format("rr cannot record it: %s", rr_complaint(output, status));
    return rr_pack_and_prove(recording->trace, prints ? finding_kind_name(finding->kind) : "");
}

struct recording recording_make(const struct finding *finding, const struct subject *subject)
{
    if (subject->hangs)
        die("the run of %s never ends, so it cannot be recorded. In `%s debug --no-rr %s`, Ctrl-C "
            "stops in the loop",
            finding->folder, shell_quote(program_name), shell_quote(finding->folder));
    struct recording recording = {.shows_finding = true};
    const char *problem = record(finding, subject, &recording);
    if (problem && equal(subject->variant, "thread")) {
        note("Only ThreadSanitizer sees this finding, and %s", problem);
        note("Recording the same steps without it.");
        struct subject plain = *subject;
        plain.variant = plainest_variant(&plain.build);
        recording.shows_finding = false;
        problem = record(finding, &plain, &recording);
    }
    if (problem)
        die("%s\n`%s debug --no-rr %s` runs the same steps in plain gdb", problem,
            shell_quote(program_name), shell_quote(finding->folder));
    return recording_keep(finding, recording);
}

void recording_announce(const struct finding *finding, const struct recording *recording)
{
    struct words replay = rr_replay_command(recording->trace, LIST("-a"));
    note("Recorded %s, packed it and replayed it. %s", recording->trace,
         recording->shows_finding
             ? "The replay shows the finding."
             : "The replay has the finding's steps but prints no finding; in gdb it has a "
               "breakpoint on each access of the report.");
    note("  # Replay it\n  %s\n  # Open it in gdb, and run backwards\n  %s debug %s",
         words_quote(&replay), shell_quote(program_name), shell_quote(finding->folder));
}
