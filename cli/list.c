#include "cli/catalog.h"
#include "cli/command.h"
#include "cli/result.h"

#include <stdio.h>

extern const struct command list_command;

static int run_list(int argc, char **argv)
{
    const struct command_option options[] = {{0}};
    struct words operands = parse_options(&list_command, options, argc, argv);
    no_operands(&list_command, &operands);

    json_t *targets = json_array();
    const struct catalog *all = catalog();
    for (size_t i = 0; i < all->count; i++) {
        const struct bundled *entry = &all->entries[i];
        if (!json_wanted)
            puts(entry->name);
        json_array_append_new(targets,
                              json_pack("{ss ss*}", "name", entry->name, "kind", entry->kind));
    }
    result_print(json_pack("{so}", "targets", targets));
    return STATUS_OK;
}

const struct command list_command = {
    .name = "list",
    .summary = "name the bundled targets and their known defects",
    .examples = "linfuzz list\n"
                "linfuzz list --json",
    .run = run_list,
};
