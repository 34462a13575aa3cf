/* Thread 0 hands a plain value to thread 1 by the means that -DPUBLISH and -DAWAIT name. Plain
 * ThreadSanitizer sees no ordering in any of them. */
#include <assert.h>
#include <linfuzz.h>
#include <stdatomic.h>

#ifndef PUBLISH
#define PUBLISH publish_relaxed
#define AWAIT await_relaxed
#endif

static int message, flag;
static atomic_int atomic_signal;

static inline void publish_relaxed(void)
{
    atomic_store_explicit(&atomic_signal, 1, memory_order_relaxed);
}

static inline void await_relaxed(void)
{
    while (!atomic_load_explicit(&atomic_signal, memory_order_relaxed))
        continue;
}

static inline void publish_fenced(void)
{
    atomic_thread_fence(memory_order_release);
    publish_relaxed();
}

static inline void await_fenced(void)
{
    await_relaxed();
    atomic_thread_fence(memory_order_acquire);
}

static inline void publish_volatile(void)
{
    __asm__ volatile("" ::: "memory");
    *(volatile int *)&flag = 1;
}

static inline void await_volatile(void)
{
    while (!*(volatile int *)&flag)
        continue;
    __asm__ volatile("" ::: "memory");
}

static inline void publish_assembly(void)
{
    __asm__ volatile("movl $1, %0" : "=m"(flag)::"memory");
}

static inline void await_assembly(void)
{
    for (int seen = 0; !seen;)
        __asm__ volatile("movl (%1), %0" : "=r"(seen) : "r"(&flag) : "memory");
}

/* For a prebuilt library to supply. */
void library_publish(void);
void library_await(void);

static void run(void *self, unsigned thread)
{
    (void)self;
    if (thread == 0) {
        message = 42;
        PUBLISH();
    } else {
        AWAIT();
        assert(message == 42);
    }
}

static void *create(void) { return &message; }

LINFUZZ_PROGRAM(.name = "handover", .create = create, .threads = 2, .run = run);
