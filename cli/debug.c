#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "cli/recording.h"
#include "cli/result.h"
#include "cli/rr.h"
#include "cli/watchpoints.h"

extern const struct command debug_command;

struct session {
    struct words commands; /* The user's, for gdb to run at the failure. */
    bool batch, no_rr;
};

/* The program names its sources by where they were when it was built, and a finding may move. */
static void add_source_folders(struct words *options, const struct finding *finding)
{
    struct words files = list_files(path_join(finding->folder, "sources")), folders = {0};
    for (size_t i = 0; i < files.count; i++) {
        const char *folder = path_absolute(path_folder(files.items[i]));
        if (!words_contain(&folders, folder)) {
            words_add(&folders, folder);
            WORDS_ADD(options, "-d", folder);
        }
    }
}

/* `start` sets the program going. rr connects gdb to the replay just before a "continue". */
static struct words gdb_options(const struct session *session, const struct finding *finding,
                                const char *const *start)
{
    struct words options = {0};
    WORDS_ADD(&options, "-q", "-x", library_file("fibers.py"));
    add_source_folders(&options, finding);
    if (session->batch)
        words_add(&options, "-batch");
    if (hardware_watchpoints_are_dead()) {
        note("Hardware watchpoints never trigger on this machine, so gdb will watch by single "
             "steps. That is slow: first get near the write with a breakpoint.");
        WORDS_ADD(&options, "-ex", "set can-use-hw-watchpoints 0");
    }
    for (; *start; start++)
        WORDS_ADD(&options, "-ex", *start);
    for (size_t i = 0; i < session->commands.count; i++)
        WORDS_ADD(&options, "-ex", session->commands.items[i]);
    return options;
}

static struct words under_rr(const struct session *session, const struct finding *finding,
                             const struct recording *recording)
{
    struct words options = {0};
    if (recording->process)
        WORDS_ADD(&options, "--onfork", format("%d", recording->process));
    struct words argv = rr_replay_command(recording->trace, options.items);
    const char *stop = recording->shows_finding ? "break-at-failure" : "break-at-accesses";
    words_add(&argv, "--");
    words_add_all(&argv,
                  gdb_options(session, finding, LIST(stop, "continue", "target-frame")).items);
    return argv;
}

static struct words in_plain_gdb(const struct session *session, const struct finding *finding,
                                 const struct subject *subject)
{
    struct words argv = {0};
    words_add(&argv, "gdb");
    words_add_all(
        &argv,
        gdb_options(session, finding, LIST("break-at-failure", "run", "target-frame")).items);
    words_add(&argv, "--args");
    words_add_all(&argv, subject_command(subject, finding).items);
    return argv;
}

static bool can_use_rr(const struct session *session)
{
    if (session->no_rr)
        return false;
    const struct rr *rr = rr_probe();
    if (rr->problem)
        note("Using plain gdb, since %s\n%s", rr->problem, rr->advice);
    return !rr->problem;
}

static struct words debugger_command(const struct session *session, const struct finding *finding)
{
    bool use_rr = can_use_rr(session);
    struct recording recording = use_rr ? recording_of(finding) : (struct recording){0};
    if (recording.trace)
        return under_rr(session, finding, &recording);
    struct subject subject = subject_of(finding);
    if (!use_rr || subject.hangs)
        return in_plain_gdb(session, finding, &subject);
    note("Recording %s first.", finding->folder);
    recording = recording_make(finding, &subject);
    return under_rr(session, finding, &recording);
}

static int run_debug(int argc, char **argv)
{
    struct session session = {0};
    const struct command_option options[] = {
        {"no-rr", NULL, "use plain gdb even where rr works", .flag = &session.no_rr},
        {"ex", "COMMAND", "have gdb run this at the failure; may be repeated",
         .list = &session.commands},
        {"batch", NULL, "leave gdb after those commands", .flag = &session.batch},
        {0},
    };
    struct words operands = parse_options(&debug_command, options, argc, argv);
    struct finding finding = finding_open(only_operand(&debug_command, &operands));
    if (json_wanted)
        die("debug has no --json: standard output is gdb's");
    if (!program_exists("gdb"))
        die("there is no gdb on PATH. Install it with `sudo apt-get install gdb`");

    struct words command = debugger_command(&session, &finding);
    const char *report = path_absolute(path_join(finding.folder, "report.json"));
    int status =
        process_run(&(struct process){.argv = command.items,
                                      .environment = LIST(format("LINFUZZ_REPORT=%s", report)),
                                      .interactive = true});
    if (status != 0)
        die("%s ended with %s", command.items[0], process_status_text(status));
    return STATUS_OK;
}

const struct command debug_command = {
    .name = "debug",
    .operands = "FINDING",
    .summary = "open a finding in gdb at the failure",
    .description = "Open the failing run in gdb, stopped at the failure. With rr it can run\n"
                   "backwards, and it is recorded first if need be. In gdb, `fibers` lists the\n"
                   "threads, and `fiber NAME` turns to one's stack.",
    .examples = "linfuzz debug linfuzz-out/use-after-free-3fa91c\n"
                "linfuzz debug linfuzz-out/deadlock-77d01e --batch --ex 'fibers bt'",
    .run = run_debug,
};
