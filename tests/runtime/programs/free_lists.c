/* Thread-local free lists that a key's destructor empties. The thread that runs create has one too,
 * and never ends; that excuses its list, but not a node that it drops.
 * Expect: leak
 */
#include "closed.h"

static pthread_key_t key;
static _Thread_local struct node {
    struct node *next;
} *spare;

static void empty_list(void *unused)
{
    (void)unused;
    for (struct node *next; spare; spare = next) {
        next = spare->next;
        free(spare);
    }
}

static void fill_list(void *self, unsigned thread)
{
    (void)self, (void)thread;
    pthread_setspecific(key, &spare);
    for (int i = 0; i < 3; i++) {
        struct node *node = malloc(sizeof *node);
        node->next = spare;
        spare = node;
    }
}

static void *create(void)
{
    pthread_key_create(&key, empty_list);
    fill_list(NULL, 0);
    if (FAULTY)
        spare = spare->next;
    return NULL;
}

LINFUZZ_PROGRAM(.name = "free_lists", .create = create, .destroy = destroy_nothing, .threads = 2,
                .run = fill_list);
