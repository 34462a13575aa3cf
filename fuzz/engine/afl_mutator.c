/* The mutator as a library for AFL_CUSTOM_MUTATOR_LIBRARY. It runs inside afl-fuzz, and so knows
 * nothing of the adapter. */
#include "fuzz/input/mutate.h"

#include <stdlib.h>

#define EXPORTED __attribute__((visibility("default")))

enum { CROSSOVER_ODDS = 8 };

struct plugin {
    struct mutator mutator;
    struct input input, other;
    uint8_t bytes[MAX_INPUT_SIZE];
};

EXPORTED void *afl_custom_init(void *afl, unsigned seed)
{
    (void)afl;
    struct plugin *plugin = calloc(1, sizeof *plugin);
    if (plugin)
        plugin->mutator = (struct mutator){.random = {seed}, .max_threads = MAX_THREADS};
    return plugin;
}

EXPORTED size_t afl_custom_fuzz(struct plugin *plugin, const uint8_t *bytes, size_t size,
                                uint8_t **mutant, const uint8_t *other, size_t other_size,
                                size_t most)
{
    input_decode(&plugin->input, bytes, size);
    if (other && random_one_in(&plugin->mutator.random, CROSSOVER_ODDS)) {
        input_decode(&plugin->other, other, other_size);
        cross_inputs(&plugin->mutator, &plugin->input, &plugin->other);
    } else {
        mutate_input(&plugin->mutator, &plugin->input);
    }
    *mutant = plugin->bytes;
    size = input_encode(&plugin->input, plugin->bytes);
    return size < most ? size : most;
}

EXPORTED void afl_custom_deinit(struct plugin *plugin) { free(plugin); }
