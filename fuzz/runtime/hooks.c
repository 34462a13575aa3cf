/* The functions that instrumented code calls at each access. Fibers share one processor, so an
 * ordinary load and store between two scheduling points is atomic. Every atomic passes through
 * before_atomic and after_atomic with its memory order. */
#include "fuzz/runtime/access.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/race.h"
#include "fuzz/runtime/strategy.h"
#include "fuzz/runtime/trace.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

uint8_t linfuzz_cas_spurious;

void tell_observers(enum action action, const void *address, size_t size, uint64_t before,
                    uint64_t after)
{
    if (state.observers & OBSERVE_FEATURES) {
        if (action == ACTION_READ || action == ACTION_WRITE)
            features_plain_access(address, action == ACTION_WRITE);
        else
            features_access(action, address, before, after);
    }
    if (likely(state.observers == OBSERVE_FEATURES))
        return;
    struct access access = {address, size, before, after, action};
    if (state.observers & OBSERVE_SPINNERS && action < ACTION_READ && action_writes(action) &&
        (before != after || size > sizeof after))
        progress_wake_spinners(address);
    if (state.observers & OBSERVE_TRACE)
        trace_access(&access);
    if (state.observers & OBSERVE_STRATEGY)
        strategy_running()->observe(&access);
}

INLINE bool is_fresh(const void *address)
{
    return (uintptr_t)address - state.current->fresh_start < state.current->fresh_size;
}

INLINE enum order order_of(uint32_t tag) { return tag >> TAG_ORDER_SHIFT & TAG_ORDER_MASK; }

INLINE void point_before_write(const void *address)
{
    if (unlikely(--state.writes_to_pass == -1))
        scheduler_ask_strategy();
    scheduler_point(address);
    state.current->fresh_size = 0;
}

INLINE void before_atomic(const void *address, size_t size, uint32_t tag, bool may_write)
{
    linfuzz_site = tag & TAG_SITE_MASK;
    if (is_fresh(address)) {
        if (unlikely(--state.plain_budget < 0))
            progress_plain_budget_spent();
    } else if (may_write) {
        point_before_write(address);
    } else {
        scheduler_point(address);
    }
    heap_check(address, size, may_write);
}

INLINE void after_atomic(enum action action, void *address, size_t size, enum order order,
                         __uint128_t before, __uint128_t after)
{
    if (action_writes(action))
        state.writes += before != after;
    race_atomic(address, size,
                action == ACTION_STORE  ? ACCESS_STORE
                : action_writes(action) ? ACCESS_RMW
                                        : ACCESS_LOAD,
                order);
    observe(action, address, size, (uint64_t)before, (uint64_t)after);
}

#define APPLY_RMW(operation, old, operand)                                                         \
    ((operation) == RMW_EXCHANGE ? (operand)                                                       \
     : (operation) == RMW_ADD    ? (old) + (operand)                                               \
     : (operation) == RMW_SUB    ? (old) - (operand)                                               \
     : (operation) == RMW_AND    ? (old) & (operand)                                               \
     : (operation) == RMW_OR     ? (old) | (operand)                                               \
                                 : (old) ^ (operand))

/* Passes the point if that takes nothing but counting it, which is the usual case. A hook then
 * calls no function and saves no register. */
INLINE bool pass_quietly(const void *address, size_t size, uint32_t tag, bool may_write)
{
    if (unlikely(state.observers || race_is_checking() || is_fresh(address) ||
                 state.steps + 1 >= state.next_decision || (may_write && !state.writes_to_pass) ||
                 !heap_allows(address, size)))
        return false;
    state.steps++;
    linfuzz_site = tag & TAG_SITE_MASK;
    if (may_write) {
        state.writes_to_pass--;
        state.current->fresh_size = 0;
    }
    return true;
}

#define OUTLINED static __attribute__((noinline))

/* `cell` is the type in memory, and `word` the type that carries it to and from the target. */
#define DEFINE_ATOMIC_HOOKS(size, bits, word)                                                      \
    typedef volatile unsigned _BitInt(bits) __attribute__((aligned(1), may_alias)) cell##size;     \
                                                                                                   \
    OUTLINED word load##size(void *address, uint32_t tag)                                          \
    {                                                                                              \
        before_atomic(address, size, tag, false);                                                  \
        word value = *(cell##size *)address;                                                       \
        after_atomic(ACTION_LOAD, address, size, order_of(tag), value, value);                     \
        return value;                                                                              \
    }                                                                                              \
                                                                                                   \
    word linfuzz_hook_load##size(void *address, uint32_t tag)                                      \
    {                                                                                              \
        if (!pass_quietly(address, size, tag, false))                                              \
            return load##size(address, tag);                                                       \
        return *(cell##size *)address;                                                             \
    }                                                                                              \
                                                                                                   \
    void linfuzz_hook_store##size(void *address, word value, uint32_t tag)                         \
    {                                                                                              \
        before_atomic(address, size, tag, true);                                                   \
        word old = *(cell##size *)address;                                                         \
        *(cell##size *)address = (cell##size)value;                                                \
        after_atomic(ACTION_STORE, address, size, order_of(tag), old, value);                      \
    }                                                                                              \
                                                                                                   \
    word linfuzz_hook_rmw##size(void *address, word operand, enum rmw_operation operation,         \
                                uint32_t tag)                                                      \
    {                                                                                              \
        before_atomic(address, size, tag, true);                                                   \
        word old = *(cell##size *)address;                                                         \
        word value = (cell##size)APPLY_RMW(operation, old, operand);                               \
        *(cell##size *)address = (cell##size)value;                                                \
        after_atomic(ACTION_RMW, address, size, order_of(tag), old, value);                        \
        return old;                                                                                \
    }                                                                                              \
                                                                                                   \
    OUTLINED word cas##size(void *address, word expected, word desired, uint32_t tag)              \
    {                                                                                              \
        before_atomic(address, size, tag, true);                                                   \
        word old = *(cell##size *)address;                                                         \
        bool spurious = old == expected && tag & TAG_WEAK && scheduler_choose(CHOICE_SPURIOUS, 2); \
        if (old == expected && !spurious) {                                                        \
            *(cell##size *)address = (cell##size)desired;                                          \
            after_atomic(ACTION_CAS, address, size, order_of(tag), old, desired);                  \
        } else {                                                                                   \
            after_atomic(spurious ? ACTION_CAS_SPURIOUS : ACTION_CAS_FAILED, address, size,        \
                         tag >> TAG_FAILURE_ORDER_SHIFT & TAG_ORDER_MASK, old, expected);          \
        }                                                                                          \
        linfuzz_cas_spurious = spurious;                                                           \
        return old;                                                                                \
    }                                                                                              \
                                                                                                   \
    word linfuzz_hook_cas##size(void *address, word expected, word desired, uint32_t tag)          \
    {                                                                                              \
        if (is_choice_open(CHOICE_SPURIOUS) || !pass_quietly(address, size, tag, true))            \
            return cas##size(address, expected, desired, tag);                                     \
        word old = *(cell##size *)address;                                                         \
        linfuzz_cas_spurious = false;                                                              \
        if (old == expected) {                                                                     \
            *(cell##size *)address = (cell##size)desired;                                          \
            state.writes += desired != old;                                                        \
        }                                                                                          \
        return old;                                                                                \
    }

DEFINE_ATOMIC_HOOKS(1, 8, uint64_t)
DEFINE_ATOMIC_HOOKS(2, 16, uint64_t)
DEFINE_ATOMIC_HOOKS(4, 32, uint64_t)
DEFINE_ATOMIC_HOOKS(8, 64, uint64_t)
DEFINE_ATOMIC_HOOKS(16, 128, __uint128_t)

void linfuzz_hook_fence(uint32_t tag)
{
    race_fence(order_of(tag));
    if (unlikely(state.observers & OBSERVE_TRACE)) {
        uint32_t site = linfuzz_site;
        linfuzz_site = tag & TAG_SITE_MASK;
        trace_access(&(struct access){.action = ACTION_FENCE});
        linfuzz_site = site;
    }
}

void plain_point(const void *address)
{
    struct fiber *me = state.current;
    if (state.plain_points && !is_fresh(address) && !on_stack_of(me, address)) {
        me->op_first_step++;
        scheduler_point(address);
    }
}

OUTLINED void watch_plain(const void *address, size_t size, bool writes)
{
    if (state.plain_budget < 0)
        progress_plain_budget_spent();
    bool is_point =
        state.plain_points && !on_stack_of(state.current, address) && !is_fresh(address);
    if (is_point)
        plain_point(address);
    if (is_point && writes)
        state.current->fresh_size = 0;
    if (is_point || state.observers & (OBSERVE_TRACE | OBSERVE_STRATEGY))
        observe(writes ? ACTION_WRITE : ACTION_READ, address, size, 0, 0);
    heap_check(address, size, writes);
    race_plain(address, size, writes);
}

INLINE void hook_plain(const void *address, size_t size, bool writes)
{
    if (unlikely(--state.plain_budget < 0 || state.plain_points ||
                 state.observers & (OBSERVE_TRACE | OBSERVE_STRATEGY) ||
                 !heap_allows(address, size)))
        watch_plain(address, size, writes);
    else
        race_plain(address, size, writes);
}

void plain_access(const void *address, size_t size, bool writes)
{
    hook_plain(address, size, writes);
}

void linfuzz_hook_read(const void *address, size_t size, uint32_t site)
{
    linfuzz_site = site;
    hook_plain(address, size, false);
}

void linfuzz_hook_write(const void *address, size_t size, uint32_t site)
{
    linfuzz_site = site;
    hook_plain(address, size, true);
}

void linfuzz_hook_loop(uint32_t site)
{
    if (unlikely(--state.plain_budget < 0)) {
        linfuzz_site = site;
        progress_plain_budget_spent();
    }
}

void linfuzz_hook_pause(uint32_t site)
{
    linfuzz_site = site;
    progress_yield();
}

void call_resumed(const void *object)
{
    heap_check(object, 1, true);
    observe(ACTION_CALL, object, 1, 0, 0);
}

void call_point(const void *object)
{
    point_before_write(object);
    call_resumed(object);
}

/* An atomic access that runs natively, between linfuzz_hook_before and linfuzz_hook_after. No
 * switch comes between the two. */
static struct {
    void *address;
    size_t size;
    enum access_kind kind;
    __uint128_t before;
} native;

static __uint128_t peek(const void *address, size_t size)
{
    __uint128_t value = 0;
    memcpy(&value, address, size < sizeof value ? size : sizeof value);
    return value;
}

/* Assembly lies outside C11's rules, so it orders as x86 does and never counts as racing. A size of
 * 0 is unknown; the aligned word around the address then tells whether anything changed. */
void linfuzz_hook_before(void *address, uint32_t size, enum access_kind kind, uint32_t site)
{
    before_atomic(address, 1, site, kind != ACCESS_LOAD);
    native.size = size ? size : (uintptr_t)address % 8 ? 8 - (uintptr_t)address % 8 : 8;
    native.address = address;
    native.kind = kind;
    native.before = peek(address, native.size);
    race_order_only(address, native.size, kind);
}

void linfuzz_hook_after(void)
{
    static const enum action actions[] = {ACTION_LOAD, ACTION_STORE, ACTION_RMW};
    __uint128_t after = peek(native.address, native.size);
    state.writes += after != native.before;
    observe(actions[native.kind], native.address, native.size, (uint64_t)native.before,
            (uint64_t)after);
}

/* libatomic's calls for objects of any size. */

void linfuzz_model_atomic_load(size_t size, void *address, void *result, enum order order)
{
    before_atomic(address, size, linfuzz_site, false);
    memcpy(result, address, size);
    after_atomic(ACTION_LOAD, address, size, order, peek(result, size), peek(result, size));
}

static void replace_bytes(enum action action, size_t size, void *address, const void *value,
                          enum order order)
{
    __uint128_t before = peek(address, size);
    memcpy(address, value, size);
    after_atomic(action, address, size, order, before, peek(address, size));
}

void linfuzz_model_atomic_store(size_t size, void *address, void *value, enum order order)
{
    before_atomic(address, size, linfuzz_site, true);
    replace_bytes(ACTION_STORE, size, address, value, order);
}

void linfuzz_model_atomic_exchange(size_t size, void *address, void *value, void *old,
                                   enum order order)
{
    before_atomic(address, size, linfuzz_site, true);
    char held[size]; /* `value` and `old` may be one object. */
    memcpy(held, address, size);
    replace_bytes(ACTION_RMW, size, address, value, order);
    memcpy(old, held, size);
}

bool linfuzz_model_atomic_compare_exchange(size_t size, void *address, void *expected,
                                           void *desired, enum order success, enum order failure)
{
    before_atomic(address, size, linfuzz_site, true);
    if (memcmp(address, expected, size) == 0) {
        replace_bytes(ACTION_CAS, size, address, desired, success);
        return true;
    }
    after_atomic(ACTION_CAS_FAILED, address, size, failure, peek(address, size),
                 peek(expected, size));
    memcpy(expected, address, size);
    return false;
}

bool linfuzz_model_atomic_is_lock_free(size_t size, const void *address)
{
    return size <= 16 && !(size & (size - 1)) && (uintptr_t)address % size == 0;
}
