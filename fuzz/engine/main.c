/* A built target's entry point; docs/worker.md lists the modes. */
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/runtime/runtime.h"
#include "report/report.h"

#include <stdio.h>
#include <string.h>

static int mode_describe(void)
{
    runtime_init();
    json_t *description = json_pack("{s:o, s:s}", "name", report_string(linfuzz_adapter.any.name),
                                    "kind", adapter_kind_name(linfuzz_adapter.any.kind));
    json_dumpf(description, stdout, 0);
    putchar('\n');
    json_decref(description);
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    static const char prefix[] = "linfuzz:";
    static const struct {
        const char *name;
        int (*run)(void);
        bool needs_operand, needs_output;
    } modes[] = {
        {"describe", mode_describe, false, false},   {"run", mode_run, true, false},
        {"search", mode_search, false, false},       {"shrink", mode_shrink, true, true},
        {"reschedule", mode_reschedule, true, true}, {"features", mode_features, true, true},
        {"salvage", mode_salvage, true, true},       {"explore", mode_explore, false, false},
        {"digests", mode_digests, true, true},
    };
    if (argc < 2 || strncmp(argv[1], prefix, strlen(prefix)) != 0)
        return engine_main(argc, argv);
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        if (strcmp(argv[1] + strlen(prefix), modes[i].name) != 0)
            continue;
        options_parse(argc - 1, argv + 1);
        if ((modes[i].needs_operand && !options.operand) ||
            (modes[i].needs_output && !options.output))
            refuse("%s lacks a file name", argv[1]);
        return modes[i].run();
    }
    refuse("there is no mode %s", argv[1]);
}
