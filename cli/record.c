#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/recording.h"
#include "cli/result.h"
#include "cli/rr.h"

extern const struct command record_command;

static int run_record(int argc, char **argv)
{
    const struct command_option options[] = {{0}};
    struct words operands = parse_options(&record_command, options, argc, argv);
    struct finding finding = finding_open(only_operand(&record_command, &operands));
    const struct rr *rr = rr_probe();
    if (rr->problem)
        die("%s\n%s\nWithout rr, `%s debug %s` runs the same steps in plain gdb, every time",
            rr->problem, rr->advice, shell_quote(program_name), shell_quote(finding.folder));
    require_writable_folder(finding.folder);

    struct subject subject = subject_of(&finding);
    struct recording recording = recording_make(&finding, &subject);
    recording_announce(&finding, &recording);
    return result_finish(&(struct result){
        .verdict = VERDICT_FINDING,
        .kind = finding.kind,
        .executions = 1,
        .finding = finding.folder,
        .extra = json_pack("{so sb}", "trace", report_string(recording.trace), "shows_finding",
                           recording.shows_finding),
    });
}

const struct command record_command = {
    .name = "record",
    .operands = "FINDING",
    .summary = "record a finding with rr",
    .description =
        "Record the failing run into FINDING/" RR_TRACE ", pack the trace, and prove it\n"
        "by replaying it. The exit status is then 1, as for any finding.",
    .examples = "linfuzz record linfuzz-out/use-after-free-3fa91c",
    .run = run_record,
};
