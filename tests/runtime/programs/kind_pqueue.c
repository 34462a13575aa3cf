/* A count for each priority, scanned by a find_min that does not take the lock.
 * Expect: linearizability
 */
#include "closed.h"

enum { PRIORITIES = 4 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int counts[PRIORITIES];

static bool insert(void *self, int64_t value)
{
    (void)self;
    pthread_mutex_lock(&lock);
    counts[value]++;
    pthread_mutex_unlock(&lock);
    return true;
}

static bool scan(int64_t *value, bool locks, bool takes)
{
    if (locks)
        pthread_mutex_lock(&lock);
    for (*value = 0; *value < PRIORITIES && !counts[*value];)
        ++*value;
    if (takes && *value < PRIORITIES)
        counts[*value]--;
    if (locks)
        pthread_mutex_unlock(&lock);
    return *value < PRIORITIES;
}

static bool delete_min(void *self, int64_t *value)
{
    (void)self;
    return scan(value, true, true);
}

static bool find_min(void *self, int64_t *value)
{
    (void)self;
    return scan(value, !FAULTY, false);
}

LINFUZZ_PQUEUE(.name = "counts", .create = create_nothing, .insert = insert,
               .delete_min = delete_min, .find_min = find_min, .key_min = 0,
               .key_max = PRIORITIES - 1);
