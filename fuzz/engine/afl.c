/* AFL++'s side: a persistent loop over a shared buffer, with the features in its coverage map.
 *
 * Handing an input over costs AFL++ as much as dozens of executions. So after the input itself,
 * whose features it hears of, a batch of related inputs runs too. The batch is seeded from the
 * input's bytes and adds nothing to the map, so the target stays fully stable. */
#include "fuzz/engine/corpus.h"
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/search.h"
#include "fuzz/engine/session.h"
#include "fuzz/runtime/features.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

/* From afl-compiler-rt.o. */
extern uint8_t *__afl_area_ptr, *__afl_fuzz_ptr;
extern uint32_t *__afl_fuzz_len;
void __afl_manual_init(void);
int __afl_persistent_loop(unsigned iterations);

int __afl_sharedmem_fuzzing = 1;

/* afl-fuzz looks for these in the executable. */
__attribute__((used, retain)) static const char persistent[] = "##SIG_AFL_PERSISTENT##";
__attribute__((used, retain)) static const char deferred[] = "##SIG_AFL_DEFER_FORKSRV##";

enum { INPUTS_PER_PROCESS = 1000000 };

static uint8_t buffer[MAX_INPUT_SIZE];

static void abort_if_failed(void)
{
    if (session.has_failed)
        abort();
}

static void test_one_input(const uint8_t *bytes, size_t size)
{
    static struct input parent;
    input_decode(&parent, bytes, size);
    input_copy(session.input, &parent);
    session_plan();
    features_begin_list();
    bool passed = session_execute(WITH_FEATURES)->verdict == VERDICT_OK;
    const uint16_t *features;
    for (unsigned count = features_end_list(&features); count--;)
        __afl_area_ptr[features[count]] = 1;
    abort_if_failed();
    if (features_take_novelty() && passed)
        corpus_add(bytes, size < MAX_INPUT_SIZE ? size : MAX_INPUT_SIZE);

    /* Plain afl-fuzz saves only the input that it gave, so that input alone may fail. */
    if (options.found) {
        session.mutator.random.state = scramble(parent.schedule.settings.seed + session.executions);
        if (search_around(&parent))
            corpus_add(buffer, input_encode(session.input, buffer));
    }
    corpus_flush();
    session_publish(corpus_size());
}

static size_t read_or_refuse(const char *path)
{
    ssize_t size = read_input_bytes(path, buffer);
    if (size < 0)
        refuse("cannot read %s: %s", path, strerror(errno));
    return (size_t)size;
}

int engine_main(int argc, char **argv)
{
    options.status = getenv("LINFUZZ_STATUS");
    options.found = getenv("LINFUZZ_FOUND");
    options.corpus = getenv("LINFUZZ_CORPUS");
    options.keep_going = getenv("LINFUZZ_KEEP_GOING");
    runtime_init();
    __afl_manual_init();
    prctl(PR_SET_PDEATHSIG,
          SIGKILL); /* It is stopped between inputs, and would stay so for ever. */
    session_begin();
    while (__afl_persistent_loop(INPUTS_PER_PROCESS)) {
        if (argc < 2 && __afl_fuzz_ptr)
            test_one_input(__afl_fuzz_ptr, *__afl_fuzz_len);
        else
            test_one_input(buffer, read_or_refuse(argc < 2 ? "/dev/stdin" : argv[1]));
    }
    return STATUS_OK;
}

int engine_search(void) { refuse("this executable is for afl-fuzz, which does the searching"); }
