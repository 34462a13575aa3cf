/* One-time initialisation and thread-specific data. */
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/statics.h"

#include <limits.h>

enum { MAX_KEYS = 128 };
enum { ONCE_NEW, ONCE_RUNNING, ONCE_DONE };

static struct key {
    void (*destructor)(void *);
    bool deleted;
    const void *values[MAX_FIBERS];
} keys[MAX_KEYS];
static unsigned key_count;

/* Waiting here breaks no claim of progress: set-up is not part of the algorithm. */
int linfuzz_model_pthread_once(pthread_once_t *once, void (*initialise)(void))
{
    if (*once != ONCE_DONE)
        call_point(once);
    else if (state.observers & OBSERVE_STRATEGY)
        observe(ACTION_READ, once, sizeof *once, 0, 0);
    if (*once == ONCE_NEW) {
        struct fiber *me = state.current;
        uint64_t steps_before = local_step();
        *once = ONCE_RUNNING;
        initialise();
        me->op_first_step += local_step() - steps_before;
        *once = ONCE_DONE;
        observe(ACTION_CALL, once, sizeof *once, 0, 0);
        race_release(once);
        wake_all(once);
        return 0;
    }
    while (*once != ONCE_DONE)
        wait_for(once, NEVER, WAIT_EXCUSED);
    race_acquire(once);
    return 0;
}

void keys_reset(void) { key_count = 0; }

void keys_clear(const struct fiber *fiber)
{
    for (unsigned key = 0; key < key_count; key++)
        keys[key].values[fiber->id] = NULL;
}

void keys_destruct(void)
{
    bool again = key_count;
    for (unsigned round = 0; again && round < PTHREAD_DESTRUCTOR_ITERATIONS; round++) {
        again = false;
        for (struct key *key = keys; key < keys + key_count; key++) {
            void *value = (void *)key->values[state.current->id];
            if (!value || key->deleted || !key->destructor)
                continue;
            key->values[state.current->id] = NULL;
            key->destructor(value);
            again = true;
        }
    }
}

/* These fibers never end, so their destructors never run. One might free anything that its value or
 * the thread-locals lead to. */
static void excuse_destructible(const struct fiber *fiber)
{
    for (const struct key *key = keys; key < keys + key_count; key++) {
        if (!key->destructor || !key->values[fiber->id])
            continue;
        size_t size;
        const void *thread_locals = statics_thread_locals(fiber, &size);
        heap_excuse_reachable(&key->values[fiber->id], sizeof(void *));
        heap_excuse_reachable(thread_locals, size);
    }
}

void models_excuse_main_thread(void)
{
    excuse_destructible(&fibers[MAIN_FIBER]);
    if (state.started & bit_of(&fibers[RCU_FIBER]))
        excuse_destructible(&fibers[RCU_FIBER]);
}

int linfuzz_model_pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    plain_access(key, sizeof *key, true);
    unsigned slot = 0;
    while (slot < key_count && !keys[slot].deleted)
        slot++;
    if (slot == MAX_KEYS)
        give_up("Cannot model more than %d thread keys, at %s.", MAX_KEYS, site_text(linfuzz_site));
    key_count += slot == key_count;
    keys[slot] = (struct key){.destructor = destructor};
    *key = slot;
    return 0;
}

static bool exists(pthread_key_t key) { return key < key_count && !keys[key].deleted; }

int linfuzz_model_pthread_key_delete(pthread_key_t key)
{
    if (!exists(key))
        return EINVAL;
    keys[key].deleted = true;
    return 0;
}

void *linfuzz_model_pthread_getspecific(pthread_key_t key)
{
    return exists(key) ? (void *)keys[key].values[state.current->id] : NULL;
}

int linfuzz_model_pthread_setspecific(pthread_key_t key, const void *value)
{
    if (!exists(key))
        return EINVAL;
    keys[key].values[state.current->id] = value;
    return 0;
}
