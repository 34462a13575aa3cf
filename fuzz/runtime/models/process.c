/* Randomness, output, and the ways in which a process ends. */
#include "fuzz/input/random.h"
#include "fuzz/runtime/models/models.h"

#include <string.h>
#include <unistd.h>

/* Random numbers follow the input's seed, so the search varies them, unless the target seeds them
 * itself. */
static struct {
    struct random random;
    bool seeded;
} source;

void randomness_reset(void) { source.seeded = false; }

void linfuzz_model_srand48(long seed)
{
    source.random.state = (uint64_t)seed;
    source.seeded = true;
    if (state.observers & OBSERVE_STRATEGY)
        observe(ACTION_CALL, &source, sizeof source, 0, 0);
}

void linfuzz_model_srand(unsigned seed) { linfuzz_model_srand48(seed); }

void linfuzz_model_srandom(unsigned seed) { linfuzz_model_srand48(seed); }

static uint64_t draw(void)
{
    if (!source.seeded)
        linfuzz_model_srand48((long)scramble(state.settings->seed));
    if (state.observers & OBSERVE_STRATEGY)
        observe(ACTION_CALL, &source, sizeof source, 0, 0);
    return random_next(&source.random);
}

long linfuzz_model_random(void) { return (long)(draw() >> 33); }

int linfuzz_model_rand(void) { return (int)linfuzz_model_random(); }

long linfuzz_model_lrand48(void) { return linfuzz_model_random(); }

long linfuzz_model_mrand48(void) { return (int32_t)draw(); }

double linfuzz_model_drand48(void) { return (double)(draw() >> 11) * 0x1p-53; }

uint32_t linfuzz_model_arc4random(void) { return (uint32_t)draw(); }

uint32_t linfuzz_model_arc4random_uniform(uint32_t bound)
{
    return (uint32_t)((draw() >> 32) * bound >> 32);
}

ssize_t linfuzz_model_getrandom(uint8_t *buffer, size_t size, unsigned flags)
{
    (void)flags;
    plain_access(buffer, size, true);
    for (size_t i = 0; i < size; i++)
        buffer[i] = (uint8_t)draw();
    return (ssize_t)size;
}

int linfuzz_model_getentropy(uint8_t *buffer, size_t size)
{
    linfuzz_model_getrandom(buffer, size, 0);
    return 0;
}

void linfuzz_model_arc4random_buf(uint8_t *buffer, size_t size)
{
    linfuzz_model_getrandom(buffer, size, 0);
}

ssize_t linfuzz_model_write(int file, const void *buffer, size_t size)
{
    if (file != STDOUT_FILENO && file != STDERR_FILENO)
        give_up("Cannot model write to anything but standard output and error, called at %s.",
                site_text(linfuzz_site));
    return write(STDOUT_FILENO, buffer, size);
}

void linfuzz_model_assert_fail(const char *condition, const char *file, unsigned line,
                               const char *function)
{
    (void)function;
    fail(FINDING_ASSERTION, text_signature(condition), "%s failed the assertion `%.300s` at %s:%u.",
         fiber_name(state.current->id), condition, basename(file), line);
}

void linfuzz_model_abort(void)
{
    fail(FINDING_CRASH, site_signature(linfuzz_site), "%s called abort at %s.",
         fiber_name(state.current->id), site_text(linfuzz_site));
}

void linfuzz_model_exit(int status)
{
    fail(FINDING_CRASH, site_signature(linfuzz_site), "%s ended the process with status %d at %s.",
         fiber_name(state.current->id), status, site_text(linfuzz_site));
}

void linfuzz_model_err(int status) { linfuzz_model_exit(status); }

void linfuzz_model_errx(int status) { linfuzz_model_exit(status); }

void linfuzz_model__exit(int status) { linfuzz_model_exit(status); }

void linfuzz_model__Exit(int status) { linfuzz_model_exit(status); }
