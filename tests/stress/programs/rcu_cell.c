/* One thread replaces a block while two read it, under the flavour of liburcu that -DFLAVOUR names.
 * The old block is freed after a grace period, or with -DHASTY at once. */
#ifndef FLAVOUR
#define FLAVOUR memb
#endif

#include <assert.h>
#include <linfuzz.h>
#include <stdlib.h>

#define QUOTE(path) #path
// clang-format off
#define HEADER_OF(flavour) QUOTE(urcu/urcu-flavour.h)
// clang-format on
#include HEADER_OF(FLAVOUR)

#define JOIN(flavour, call) urcu_##flavour##_##call
#define CALL_OF(flavour, call) JOIN(flavour, call)
#define RCU(call) CALL_OF(FLAVOUR, call)

enum { TURNS = 6, MAGIC = 42 };

struct block {
    struct rcu_head head;
    int magic;
};

static struct block *current;

static struct block *new_block(void)
{
    struct block *block = malloc(sizeof *block);
    block->magic = MAGIC;
    return block;
}

static void free_block(struct rcu_head *head) { free(head); }

static void replace(int turn)
{
    struct block *old = rcu_xchg_pointer(&current, new_block());
    if (turn % 2) {
        RCU(call_rcu)(&old->head, free_block);
        return;
    }
#ifndef HASTY
    RCU(synchronize_rcu)();
#endif
    free(old);
}

static void run(void *self, unsigned thread)
{
    (void)self;
    for (int turn = 0; turn < TURNS; turn++) {
        if (thread == 0) {
            replace(turn);
        } else {
            RCU(read_lock)();
            assert(rcu_dereference(current)->magic == MAGIC);
            RCU(read_unlock)();
        }
    }
}

static void enter(void *self, unsigned thread)
{
    (void)self, (void)thread;
    RCU(register_thread)();
}

static void leave(void *self, unsigned thread)
{
    (void)self, (void)thread;
    RCU(unregister_thread)();
}

static void *create(void) { return current = new_block(); }

static void destroy(void *self)
{
    (void)self;
    free(current);
}

LINFUZZ_PROGRAM(.name = "rcu_cell", .create = create, .destroy = destroy, .thread_enter = enter,
                .thread_leave = leave, .threads = 3, .run = run);
