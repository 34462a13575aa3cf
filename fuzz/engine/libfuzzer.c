/* libFuzzer's entry points. libFuzzer keeps the corpus in memory and picks the input to work on;
 * the features reach it as extra counters. */
#include "fuzz/engine/corpus.h"
#include "fuzz/engine/explain.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/search.h"
#include "fuzz/engine/session.h"
#include "fuzz/runtime/features.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerRunDriver(int *argc, char ***argv, int (*test)(const uint8_t *, size_t));
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

__attribute__((used, retain,
               section("__libfuzzer_extra_counters"))) static uint8_t counters[FEATURE_COUNT];

static struct input parent;
static uint8_t buffer[MAX_INPUT_SIZE];
static bool next_is_new; /* The input that libFuzzer runs next is not on disk yet. */

static int test_one_input(const uint8_t *data, size_t size)
{
    if (!session.input)
        session_begin(); /* After libFuzzer has set its handlers, so that ours come first. */
    /* A batch has failed, and libFuzzer was handed that input: it saves what it is running. */
    if (!session.has_failed) {
        input_decode(session.input, data, size);
        session_plan();
        features_begin_list();
        session_execute(options.no_features ? 0 : WITH_FEATURES);
        const uint16_t *features;
        for (unsigned count = features_end_list(&features); count--;)
            counters[features[count]] = 1;
    }
    if (session.has_failed)
        abort();
    bool novel = features_take_novelty();
    if (next_is_new || (novel && options.no_mutator))
        corpus_add(data, size);
    next_is_new = false;
    session_publish(corpus_size());
    return 0;
}

static size_t hand_over(uint8_t *data, size_t most, size_t size)
{
    size = size < most ? size : most;
    memcpy(data, buffer, size);
    return size;
}

static size_t search_from_parent(uint8_t *data, size_t most)
{
    next_is_new = search_around(&parent);
    if (!next_is_new)
        input_decode(session.input, NULL,
                     0); /* libFuzzer has to run something; this is quickest. */
    return hand_over(data, most, input_encode(session.input, buffer));
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    corpus_poll();
    ssize_t unread = corpus_next_unread(buffer);
    if (unread >= 0)
        return hand_over(data, most, (size_t)unread);
    if (options.no_mutator)
        return LLVMFuzzerMutate(data, size, most);
    session.mutator.random.state ^= seed;
    input_decode(&parent, data, size);
    return search_from_parent(data, most);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *data, size_t most, unsigned seed)
{
    static struct input other;
    /* libFuzzer crosses every other time, which is more than pays; 0 makes it draw again. */
    if (options.no_mutator || seed % 4)
        return 0;
    input_decode(&parent, first, first_size);
    input_decode(&other, second, second_size);
    cross_inputs(&session.mutator, &parent, &other);
    return search_from_parent(data, most);
}

int engine_main(int argc, char **argv) { return LLVMFuzzerRunDriver(&argc, &argv, test_one_input); }

int engine_search(void)
{
    char seed[32], length[32];
    snprintf(seed, sizeof seed, "-seed=%u", (unsigned)scramble(options.seed) | 1);
    snprintf(length, sizeof length, "-max_len=%d", options.no_mutator ? 256 : MAX_INPUT_SIZE);
    /* The runtime handles crashes and hangs, and the command handles the rest. libFuzzer sees too
     * few of the executions to tell which features are rare, so search.c does that. */
    char *arguments[] = {"linfuzz",
                         seed,
                         length,
                         "-verbosity=0",
                         "-len_control=0",
                         "-timeout=0",
                         "-rss_limit_mb=0",
                         "-malloc_limit_mb=0",
                         "-detect_leaks=0",
                         "-handle_segv=0",
                         "-handle_bus=0",
                         "-handle_abrt=0",
                         "-handle_ill=0",
                         "-handle_fpe=0",
                         "-handle_int=0",
                         "-handle_term=0",
                         "-handle_xfsz=0",
                         "-mutate_depth=1",
                         "-entropic=0",
                         "-report_slow_units=86400",
                         "-purge_allocator_interval=-1",
                         NULL};
    return engine_main(sizeof arguments / sizeof(char *) - 1, arguments);
}
