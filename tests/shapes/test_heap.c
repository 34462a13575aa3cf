#include "linfuzz_shapes.h"
#include "oracles/shapes/picture.h"
#include "tests/support/support.h"

enum { EMPTY = -1, FLAGGED = 1000 };

static bool read_slot(const void *slots, size_t index, int64_t *key)
{
    *key = ((const int64_t *)slots)[index];
    return *key != EMPTY;
}

static const char *fault_of(const void *slots, size_t index)
{
    return ((const int64_t *)slots)[index] == FLAGGED ? "is still flagged" : NULL;
}

#define SLOTS(...) ((const int64_t[]){__VA_ARGS__})
#define CHECK(slots, ...)                                                                          \
    linfuzz_check_heap(&(struct linfuzz_heap){                                                     \
        .self = (slots), .slot = read_slot, .fault = fault_of, __VA_ARGS__})

static void sound_heaps_pass(void **state)
{
    (void)state;
    shape_picture_reset();
    assert_null(CHECK(SLOTS(EMPTY), .capacity = 1));
    assert_null(CHECK(SLOTS(0, 4, 0, 4, 5, EMPTY), .size = 5, .capacity = 6));
    assert_null(CHECK(SLOTS(FLAGGED, 1, 3, 2), .size = 3, .first_slot = 1));
    assert_null(CHECK(SLOTS(9, 3, 9), .size = 3, .largest_first = true));
    assert_null(shape_picture_json());
}

static void each_rule_fires(void **state)
{
    (void)state;
    assert_string_equal(CHECK(SLOTS(1, 5, 2, 6, 4), .size = 5),
                        "slot 4 breaks heap order: it holds 4, and its parent, slot 1, holds 5");
    assert_contains(CHECK(SLOTS(1, 2), .size = 2, .largest_first = true),
                    "slot 1 breaks heap order");
    assert_contains(CHECK(SLOTS(0, 1, EMPTY, 2), .size = 3, .first_slot = 1), "slot 2 is a hole");
    assert_contains(CHECK(SLOTS(1, EMPTY, 2), .size = 1, .capacity = 3), "slot 2 holds 2 beyond");
    assert_contains(CHECK(SLOTS(1), .size = SIZE_MAX, .capacity = 1), "exceeds its capacity");
    assert_string_equal(CHECK(SLOTS(1, FLAGGED), .size = 2), "slot 1 is still flagged");
    assert_contains(linfuzz_check_heap(&(struct linfuzz_heap){0}), "needs .slot");
}

static void a_large_heap_is_drawn_near_its_fault(void **state)
{
    (void)state;
    enum { SIZE = 100000 };
    static int64_t slots[SIZE];
    slots[SIZE - 1] = -5;
    assert_contains(CHECK(slots, .size = SIZE), "slot 99999 breaks heap order");
    json_t *picture = shape_picture_json();
    const json_t *bad =
        json_array_get(json_object_get(picture, "nodes"), (size_t)number_at(picture, "bad"));
    assert_string_equal(text_at(bad, "label"), "[99999] -5");
    json_decref(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_heaps_pass),
        cmocka_unit_test(each_rule_fires),
        cmocka_unit_test(a_large_heap_is_drawn_near_its_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
