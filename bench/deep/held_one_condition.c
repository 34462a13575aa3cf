/* Bounded buffer whose producers and consumers share one condition variable. A signal meant for one
 * side can wake the other, and with enough waiters every such signal is spent in vain.
 * Expect: deadlock
 */
#include <assert.h>
#include <linfuzz.h>
#include <pthread.h>
#include <stdlib.h>

enum { CAPACITY = 2, PRODUCERS = 3, CONSUMERS = 2, PUTS = 4, TAKES = PRODUCERS * PUTS / CONSUMERS };

struct buffer {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    unsigned written, taken;
    unsigned items[CAPACITY];
};

static void announce(struct buffer *b)
{
#ifdef FIXED
    pthread_cond_broadcast(&b->changed);
#else
    pthread_cond_signal(&b->changed);
#endif
}

static void put(struct buffer *b, unsigned item)
{
    pthread_mutex_lock(&b->lock);
    while (b->written - b->taken == CAPACITY)
        pthread_cond_wait(&b->changed, &b->lock);
    b->items[b->written++ % CAPACITY] = item;
    announce(b);
    pthread_mutex_unlock(&b->lock);
}

static unsigned take(struct buffer *b)
{
    pthread_mutex_lock(&b->lock);
    while (b->written == b->taken)
        pthread_cond_wait(&b->changed, &b->lock);
    unsigned item = b->items[b->taken++ % CAPACITY];
    announce(b);
    pthread_mutex_unlock(&b->lock);
    return item;
}

static void run(void *self, unsigned thread)
{
    if (thread < PRODUCERS) {
        for (unsigned i = 0; i < PUTS; i++)
            put(self, thread);
    } else {
        for (unsigned i = 0; i < TAKES; i++) {
            unsigned item = take(self);
            assert(item < PRODUCERS);
        }
    }
}

static void *create(void)
{
    struct buffer *b = calloc(1, sizeof *b);
    pthread_mutex_init(&b->lock, NULL);
    pthread_cond_init(&b->changed, NULL);
    return b;
}

LINFUZZ_PROGRAM(.name = "one-condition", .create = create, .destroy = free,
                .threads = PRODUCERS + CONSUMERS, .run = run);
