/* The heap as a library, on real threads and the real liburcu. */
#include "targets/flag_heap/flag_heap.h"
#include "targets/flag_heap/slots.h"

#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include <cmocka.h>

enum { VALUES = 100000, THREADS = 4, SHARE = VALUES / THREADS, ROUNDS = 10000 };

static int64_t values[VALUES];

static int compare_values(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* From a range narrow enough for zeros and many duplicates. */
static void draw_values(unsigned seed)
{
    for (size_t i = 0; i < VALUES; i++)
        values[i] = rand_r(&seed) % (VALUES / 4) - VALUES / 8;
}

static void assert_at_rest_in_order(struct flag_heap *heap, size_t size)
{
    assert_int_equal(heap->slots[SIZE_SLOT].node->value, size);
    for (size_t index = ROOT_SLOT; index <= size; index++) {
        const struct node *node = heap->slots[index].node;
        assert_false(is_flagged(heap->slots[index].info));
        assert_int_equal(node->status, DONE);
        assert_true(index == ROOT_SLOT || heap->slots[index / 2].node->value <= node->value);
    }
}

static void assert_drains_to(struct flag_heap *heap, int64_t *expected, size_t count)
{
    qsort(expected, count, sizeof *expected, compare_values);
    int64_t found, taken;
    for (size_t i = 0; i < count; i++) {
        assert_true(flag_heap_find_min(heap, &found));
        assert_true(flag_heap_delete_min(heap, &taken));
        assert_int_equal(found, expected[i]);
        assert_int_equal(taken, expected[i]);
    }
    assert_false(flag_heap_find_min(heap, &found));
    assert_false(flag_heap_delete_min(heap, &taken));
}

static void random_values_leave_the_heap_in_order(void **state)
{
    (void)state;
    draw_values(1);
    struct flag_heap *heap = flag_heap_create(VALUES);
    for (size_t i = 0; i < VALUES; i++)
        assert_true(flag_heap_insert(heap, values[i]));
    assert_at_rest_in_order(heap, VALUES);
    assert_drains_to(heap, values, VALUES);
    flag_heap_destroy(heap);
}

struct worker {
    pthread_t thread;
    struct flag_heap *heap;
    const int64_t *share;
    size_t failures;
};

/* Inserts its share, and now and then takes the minimum out and puts it back. */
static void *insert_and_churn(void *argument)
{
    struct worker *worker = argument;
    urcu_memb_register_thread();
    for (size_t i = 0; i < SHARE; i++) {
        int64_t minimum;
        if (!flag_heap_insert(worker->heap, worker->share[i]))
            worker->failures++;
        if (i % 4 == 0 && !(flag_heap_delete_min(worker->heap, &minimum) &&
                            flag_heap_insert(worker->heap, minimum)))
            worker->failures++;
    }
    urcu_memb_unregister_thread();
    return NULL;
}

static void threads_lose_no_value(void **state)
{
    (void)state;
    draw_values(2);
    struct flag_heap *heap = flag_heap_create(VALUES);
    struct worker workers[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        workers[i] = (struct worker){.heap = heap, .share = &values[i * SHARE]};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, insert_and_churn, &workers[i]),
                         0);
    }
    for (size_t i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_join(workers[i].thread, NULL), 0);
        assert_int_equal(workers[i].failures, 0);
    }
    assert_at_rest_in_order(heap, VALUES);
    assert_drains_to(heap, values, VALUES);
    flag_heap_destroy(heap);
}

static void a_refused_insert_loses_nothing(void **state)
{
    (void)state;
    int64_t held[] = {INT64_MAX, 0, INT64_MIN, 0, 7};
    for (size_t capacity = 1; capacity <= sizeof held / sizeof *held; capacity++) {
        struct flag_heap *heap = flag_heap_create(capacity);
        for (size_t i = 0; i < capacity; i++)
            assert_true(flag_heap_insert(heap, held[i]));
        assert_false(flag_heap_insert(heap, -1));
        assert_drains_to(heap, held, capacity);
        assert_true(flag_heap_insert(heap, -1));
        flag_heap_destroy(heap);
    }
}

static void memory_is_freed_while_it_runs(void **state)
{
    (void)state;
    struct flag_heap *heap = flag_heap_create(8);
    for (int64_t value = 0; value < 7; value++)
        assert_true(flag_heap_insert(heap, value));
    urcu_memb_barrier();
    size_t before = mallinfo2().uordblks;
    for (int64_t round = 0, minimum; round < ROUNDS; round++) {
        assert_true(flag_heap_insert(heap, round % 11));
        assert_true(flag_heap_delete_min(heap, &minimum));
    }
    urcu_memb_barrier();
    /* A leak of the smallest block in each round would be many times this. */
    assert_true(mallinfo2().uordblks < before + 4 * (size_t)ROUNDS);
    flag_heap_destroy(heap);
}

static void capacity_out_of_range_is_refused(void **state)
{
    (void)state;
    const size_t capacities[] = {0, FLAG_HEAP_MAX_CAPACITY + 1, SIZE_MAX};
    for (size_t i = 0; i < sizeof capacities / sizeof *capacities; i++) {
        errno = 0;
        assert_null(flag_heap_create(capacities[i]));
        assert_int_equal(errno, EINVAL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_values_leave_the_heap_in_order),
        cmocka_unit_test(threads_lose_no_value),
        cmocka_unit_test(a_refused_insert_loses_nothing),
        cmocka_unit_test(memory_is_freed_while_it_runs),
        cmocka_unit_test(capacity_out_of_range_is_refused),
    };
    urcu_memb_register_thread();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    urcu_memb_unregister_thread();
    return failures;
}
