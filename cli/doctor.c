/* Each check tries the real thing, since a tool that is installed may still not work here. */
#include "cli/command.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"
#include "cli/result.h"
#include "cli/rr.h"
#include "report/report.h"

#include <stdio.h>
#include <string.h>

#define INSTALL "sudo apt-get install "
#define TRIAL_SECONDS 120

extern const struct command doctor_command;

struct diagnosis {
    const char *problem; /* NULL if it works. */
    const char *advice;  /* In place of the check's own. Optional. */
};

struct check {
    const char *name;
    const char *needed_for; /* NULL if linfuzz is of no use without it. */
    const char *advice;
    struct diagnosis (*try)(void);
};

static const char *probe(const char *name) { return library_path(format("probes/%s.c", name)); }

static struct diagnosis failure(const char *said, int status)
{
    struct words lines = words_split(said, "\n");
    for (size_t i = 0; i < lines.count; i++)
        if (strcasestr(lines.items[i], "error") || strcasestr(lines.items[i], "fatal"))
            return (struct diagnosis){.problem = lines.items[i]};
    return (struct diagnosis){.problem = lines.count ? tool_message(lines.items[lines.count - 1])
                                                     : process_status_text(status)};
}

/* The command must end with `expected`, and print `proof`. */
static struct diagnosis try_command(const char *const *argv, int expected, const char *proof)
{
    if (!program_exists(argv[0]))
        return (struct diagnosis){.problem = format("%s is not on PATH", argv[0])};
    int status;
    const char *said =
        process_capture(&(struct process){.argv = argv, .timeout = TRIAL_SECONDS}, &status);
    return status == expected && strstr(said, proof) ? (struct diagnosis){0}
                                                     : failure(said, status);
}

static struct diagnosis try_program(const char *name, const char *flag)
{
    const char *program = scratch_path(name), *compiler = CLANG;
    struct diagnosis built =
        try_command(LIST(compiler, "-fuse-ld=lld", probe(name), flag, "-o", program), 0, "");
    return built.problem ? built : try_command(LIST(program), 0, "");
}

static struct diagnosis try_search(const char *engine, const char *sanitizer, const char *define,
                                   const char *proof)
{
    return try_command(LIST(own_path(), "fuzz", probe("lost_update"), define, "--engine", engine,
                            "--sanitizer", sanitizer, "--seed", "1", "--time", "30", "--no-shrink",
                            "--out", scratch_path("out")),
                       STATUS_FINDING, proof);
}

static struct diagnosis try_compiler(void) { return try_program("empty", "-pthread"); }
static struct diagnosis try_urcu(void) { return try_program("urcu", "-lurcu-memb"); }

static struct diagnosis try_libfuzzer(void)
{
    return try_search("libfuzzer", "none", "-URACE", "an update was lost");
}

static struct diagnosis try_tsan(void)
{
    struct diagnosis diagnosis = try_search("libfuzzer", "thread", "-DRACE", "data-race");
    if (diagnosis.problem && strstr(diagnosis.problem, "ThreadSanitizer"))
        diagnosis.advice = "If it speaks of memory mappings, run `sudo sysctl vm.mmap_rnd_bits=28`."
                           " `--sanitizer none` works without it.";
    return diagnosis;
}

static struct diagnosis try_afl(void)
{
    return try_search("afl", "none", "-URACE", "an update was lost");
}

static struct diagnosis try_symbolizer(void)
{
    const char *symbolizer = "llvm-symbolizer-" LINFUZZ_LLVM;
    return try_command(LIST(symbolizer, "--obj", own_path(), "0"), 0, "");
}

static struct diagnosis try_patch(void) { return try_command(LIST("patch", "--version"), 0, ""); }

static struct diagnosis try_gdb(void)
{
    return try_command(LIST("gdb", "-nx", "-batch", "-ex", "python print('scripted')", "-ex", "run",
                            "--args", own_path(), "--version"),
                       0, "scripted\n");
}

static struct diagnosis try_rr(void)
{
    return (struct diagnosis){rr_probe()->problem, rr_probe()->advice};
}

static const struct check checks[] = {
    {"compiler", NULL, INSTALL CLANG " lld-" LINFUZZ_LLVM, try_compiler},
    {"libFuzzer", NULL, INSTALL "libclang-rt-" LINFUZZ_LLVM "-dev libstdc++-12-dev", try_libfuzzer},
    {"ThreadSanitizer", NULL, INSTALL "libclang-rt-" LINFUZZ_LLVM "-dev", try_tsan},
    {"symbolizer", "source lines in stacks", INSTALL "llvm-" LINFUZZ_LLVM, try_symbolizer},
    {"liburcu", "the bundled structures", INSTALL "liburcu-dev", try_urcu},
    {"patch", "the bundled defects", INSTALL "patch", try_patch},
    {"AFL++", "--engine afl", INSTALL "afl++", try_afl},
    {"gdb", "linfuzz debug", INSTALL "gdb", try_gdb},
    {"rr", "linfuzz record", INSTALL "rr", try_rr},
};

static json_t *describe(const struct check *check, struct diagnosis diagnosis)
{
    FILE *out = json_wanted ? stderr : stdout;
    json_t *entry = json_pack("{ss sb sb}", "name", check->name, "works", !diagnosis.problem,
                              "required", !check->needed_for);
    if (!diagnosis.problem) {
        fprintf(out, "%-16s works\n", check->name);
    } else {
        const char *advice = diagnosis.advice ? diagnosis.advice : check->advice;
        fprintf(out, "%-16s does not work (needed for %s)\n    %s\n    To mend it: %s\n",
                check->name, check->needed_for ? check->needed_for : "fuzzing", diagnosis.problem,
                advice);
        json_object_set_new(entry, "problem", report_string(diagnosis.problem));
        json_object_set_new(entry, "advice", report_string(advice));
    }
    fflush(out);
    return entry;
}

static int run_doctor(int argc, char **argv)
{
    const struct command_option options[] = {{0}};
    struct words operands = parse_options(&doctor_command, options, argc, argv);
    no_operands(&doctor_command, &operands);

    json_t *entries = json_array();
    bool usable = true;
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
        struct diagnosis diagnosis = checks[i].try();
        usable &= !diagnosis.problem || checks[i].needed_for;
        json_array_append_new(entries, describe(&checks[i], diagnosis));
    }
    result_print(json_pack("{ss so}", "verdict",
                           verdict_name(usable ? VERDICT_OK : VERDICT_UNKNOWN), "checks", entries));
    return usable ? STATUS_OK : STATUS_BAD_INPUT;
}

const struct command doctor_command = {
    .name = "doctor",
    .summary = "say what works on this machine, and how to mend what does not",
    .description = "Try each tool that linfuzz uses, and say how to mend those that do not work.\n"
                   "The exit status is 2 if one that fuzzing needs is among them.",
    .examples = "linfuzz doctor\n"
                "linfuzz doctor --json",
    .run = run_doctor,
};
