/* For programs whose state is static. Each has one fault, of the kind that its Expect line names,
 * and none with -DFIXED. */
#ifndef TESTS_RUNTIME_PROGRAMS_CLOSED_H
#define TESTS_RUNTIME_PROGRAMS_CLOSED_H

#include <assert.h>
#include <errno.h>
#include <linfuzz.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifdef FIXED
enum { FAULTY = 0 };
#else
enum { FAULTY = 1 };
#endif

static inline void *create_nothing(void) { return NULL; }

/* With a destroy, memory still held is a leak. */
static inline void destroy_nothing(void *self) { (void)self; }

#define CLOSED(count, body, ...)                                                                   \
    static void run(void *self, unsigned thread)                                                   \
    {                                                                                              \
        (void)self;                                                                                \
        body(thread);                                                                              \
    }                                                                                              \
    LINFUZZ_PROGRAM(.name = #body, .create = create_nothing, .destroy = destroy_nothing,           \
                    .threads = (count), .run = run, __VA_ARGS__)

#endif
