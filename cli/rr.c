#include "cli/rr.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"

#include <stdlib.h>
#include <string.h>

enum { PROBE_SECONDS = 60, MAX_PARANOIA = 1 };

/* An empty file that we add to a trace, since replaying it then needs -W too. */
#define SOFTWARE_MARK "software-counters"

#define SOFTWARE_ADVICE                                                                            \
    "Most virtual machines lack the hardware counters that rr needs. There, put the rr of "        \
    "https://github.com/sidkshatriya/rr.soft first on PATH: it counts in software."

static struct words rr_command(const char *action, bool software_counters)
{
    struct words argv = {0};
    WORDS_ADD(&argv, "rr", action);
    if (software_counters)
        words_add(&argv, "-W");
    return argv;
}

/* rr would take a path that starts with a dash for an option. */
static const char *as_operand(const char *path)
{
    return *path == '-' ? path_join(".", path) : path;
}

static struct words recorder(const char *trace, bool software_counters)
{
    struct words argv = rr_command("record", software_counters);
    WORDS_ADD(&argv, "-o", as_operand(trace));
    return argv;
}

struct words rr_replay_command(const char *trace, const char *const *options)
{
    struct words argv = rr_command("replay", is_file(path_join(trace, SOFTWARE_MARK)));
    words_add_all(&argv, options);
    words_add(&argv, path_absolute(trace));
    return argv;
}

const char *rr_complaint(const char *output, int status)
{
    const char *fatal = strstr(output, "[FATAL");
    struct words lines = words_split(fatal ? fatal : output, "\n");
    if (lines.count == 0)
        return process_status_text(status);
    const char *after_position = fatal ? strstr(lines.items[0], "] ") : NULL;
    if (fatal && lines.count > 2 && after_prefix(lines.items[1], " (task"))
        return lines.items[2];
    return after_position ? after_position + 2 : lines.items[0];
}

/* In a group of its own and away from the terminal: when rr fails, it may wait for a debugger. */
static char *capture(const struct words *argv, double timeout, int *status)
{
    return process_capture(
        &(struct process){.argv = argv->items, .own_group = true, .timeout = timeout}, status);
}

static const char *pack_and_prove(const char *trace, const char *proof, bool software_counters,
                                  double timeout)
{
    int status;
    struct words pack = rr_command("pack", false);
    words_add(&pack, path_absolute(trace));
    const char *output = capture(&pack, timeout, &status);
    if (status != 0)
        return format("rr cannot pack its trace: %s", rr_complaint(output, status));
    if (software_counters)
        write_text(path_join(trace, SOFTWARE_MARK), "");

    struct words replay = rr_replay_command(trace, LIST("-a"));
    output = capture(&replay, timeout, &status);
    if (status != 0)
        return format("rr records but cannot replay: %s", rr_complaint(output, status));
    return strstr(output, proof) ? NULL : "rr's replay does not print what its recording did";
}

static const char *try_counters(bool software_counters)
{
    const char *trace = scratch_path(software_counters ? "probe-software" : "probe-hardware");
    struct words record = recorder(trace, software_counters);
    words_add(&record, library_file("rr-probe"));
    int status;
    const char *output = capture(&record, PROBE_SECONDS, &status);
    const char *token = strstr(output, "rr-probe token");
    if (status != 0 || !token)
        return format("rr cannot record: %s", rr_complaint(output, status));
    return pack_and_prove(trace, words_split(token, "\n").items[0], software_counters,
                          PROBE_SECONDS);
}

static bool has_software_counters(void)
{
    struct words help = rr_command("help", false);
    words_add(&help, "record");
    return strstr(capture(&help, PROBE_SECONDS, NULL), "--software-counters") != NULL;
}

static const char *advice_for(const char *problem, bool software_counters)
{
    if (strstr(problem, "ptrace") || strstr(problem, "PTRACE"))
        return "rr needs ptrace. Start a container with --cap-add=SYS_PTRACE and "
               "--security-opt seccomp=unconfined.";
    if (strstr(problem, "perf_event_paranoid"))
        return format("Run `sudo sysctl kernel.perf_event_paranoid=%d`.", MAX_PARANOIA);
    return software_counters ? "Run `rr record -W true` and `rr replay -W -a` to see all that rr "
                               "has to say."
                             : SOFTWARE_ADVICE;
}

static struct rr probe(void)
{
    if (!program_exists("rr"))
        return (struct rr){.problem = "there is no rr on PATH",
                           .advice = "Install it with `sudo apt-get install rr`. " SOFTWARE_ADVICE};
    struct rr rr = {.problem = try_counters(false)};
    if (rr.problem && has_software_counters())
        rr = (struct rr){.problem = try_counters(true), .software_counters = true};
    if (rr.problem)
        rr.advice = advice_for(rr.problem, rr.software_counters);
    return rr;
}

const struct rr *rr_probe(void)
{
    static struct rr rr;
    static bool probed;
    if (!probed)
        rr = probe();
    probed = true;
    return &rr;
}

void rr_require(void)
{
    if (rr_probe()->problem)
        die("%s\n%s", rr_probe()->problem, rr_probe()->advice);
}

struct words rr_record_command(const char *trace, bool chaos)
{
    struct words argv = recorder(trace, rr_probe()->software_counters);
    if (chaos)
        words_add(&argv, "--chaos");
    return argv;
}

const char *rr_pack_and_prove(const char *trace, const char *proof)
{
    return pack_and_prove(trace, proof, rr_probe()->software_counters, 0);
}
