/* A reader announces the epoch in which its section began. A writer that has unlinked a node starts
 * a new epoch; once no reader announces an older one, nobody holds the node.
 *
 * Each side stores, fences and then loads: the reader its announcement and then links, the writer
 * a link and then announcements. So the writer sees the announcement, or the reader sees the new
 * link. Listing 1 has neither fence, and without the reader's it fails even on x86.
 */
#include "rcu_epoch.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

enum { NOT_READING = 0 };

struct reader {
    _Atomic uint64_t epoch;
    unsigned nesting;
    struct reader *next;
};

/* Starts above NOT_READING, and is too wide to wrap round to it. */
static _Atomic uint64_t current_epoch = NOT_READING + 1;

static _Thread_local struct reader this_reader;

/* Guards the list of readers and the queue of deferred blocks. */
static pthread_mutex_t lists_lock = PTHREAD_MUTEX_INITIALIZER;
static struct reader *readers;
static struct rp_deferred *oldest_block, *newest_block;

void rp_register_reader(void)
{
    pthread_mutex_lock(&lists_lock);
    this_reader.next = readers;
    readers = &this_reader;
    pthread_mutex_unlock(&lists_lock);
}

void rp_unregister_reader(void)
{
    assert(this_reader.nesting == 0);
    pthread_mutex_lock(&lists_lock);
    struct reader **link = &readers;
    while (*link != &this_reader)
        link = &(*link)->next;
    *link = this_reader.next;
    pthread_mutex_unlock(&lists_lock);
}

void rp_start_read(void)
{
    if (this_reader.nesting++)
        return;
    /* Acquire: a reader of a new epoch sees what was unlinked before it. Release: a writer that
     * sees this announcement knows that the previous section is over. */
    uint64_t epoch = atomic_load_explicit(&current_epoch, memory_order_acquire);
    atomic_store_explicit(&this_reader.epoch, epoch, memory_order_release);
    atomic_thread_fence(memory_order_seq_cst);
}

void rp_end_read(void)
{
    /* Release: the section's reads come before the free that this allows. */
    if (--this_reader.nesting == 0)
        atomic_store_explicit(&this_reader.epoch, NOT_READING, memory_order_release);
}

static uint64_t start_epoch(void)
{
    uint64_t epoch = atomic_fetch_add_explicit(&current_epoch, 1, memory_order_release) + 1;
    atomic_thread_fence(memory_order_seq_cst);
    return epoch;
}

/* The epoch of the reader's open section, or UINT64_MAX. */
static uint64_t announced_by(const struct reader *reader)
{
    uint64_t epoch = atomic_load_explicit(&reader->epoch, memory_order_acquire);
    return epoch == NOT_READING ? UINT64_MAX : epoch;
}

/* These two need lists_lock. */
static void free_blocks_up_to(uint64_t epoch)
{
    while (oldest_block && oldest_block->epoch <= epoch) {
        struct rp_deferred *block = oldest_block;
        oldest_block = block->next;
        free(block);
    }
}

static uint64_t oldest_announced(void)
{
    uint64_t oldest = UINT64_MAX;
    for (const struct reader *reader = readers; reader; reader = reader->next) {
        uint64_t epoch = announced_by(reader);
        if (epoch < oldest)
            oldest = epoch;
    }
    return oldest;
}

void rp_wait_for_readers(void)
{
    assert(this_reader.nesting == 0);
    pthread_mutex_lock(&lists_lock);
    uint64_t epoch = start_epoch();
    for (const struct reader *reader = readers; reader; reader = reader->next)
        while (announced_by(reader) < epoch)
            sched_yield();
    free_blocks_up_to(epoch);
    pthread_mutex_unlock(&lists_lock);
}

void rp_defer_free(struct rp_deferred *block)
{
    pthread_mutex_lock(&lists_lock);
    *block = (struct rp_deferred){.epoch = start_epoch()};
    if (oldest_block)
        newest_block->next = block;
    else
        oldest_block = block;
    newest_block = block;
    free_blocks_up_to(oldest_announced());
    pthread_mutex_unlock(&lists_lock);
}

void rp_drain(void) { rp_wait_for_readers(); }
