/* Stands between the target and the real allocator. It remembers where each held block was
 * allocated, to name leaks, and poisons freed blocks, so that a stale read goes visibly wrong. It
 * takes no lock, so it orders no threads. */
#include "stress/life/internal.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    ADDRESS_BITS = 47,
    REGION_BITS = 34,
    GRAIN_BITS = 3, /* Two blocks never start within the same 8 bytes. */
    SITES = 1024,
    LEAK_STACKS = 4,
};

void __tsan_func_entry(void *caller) __attribute__((weak));
void __tsan_func_exit(void) __attribute__((weak));

struct site {
    _Atomic uintptr_t address;
    atomic_long held;
};

typedef _Atomic uint16_t mark_t; /* A held block's index in `sites`; 0 for any other address. */

/* Relaxed throughout: the target orders the uses of one block, and sums are read at rest. */
static struct site sites[SITES];
static mark_t *_Atomic regions[1 << (ADDRESS_BITS - REGION_BITS)];
static bool tracking;
_Thread_local unsigned heap_traffic;
_Thread_local bool heap_freeing_unheld;

void heap_start_tracking(void) { tracking = true; }

/* The marks of a region take address space only; pages come as blocks do. NULL if refused. */
static mark_t *map_region(mark_t *_Atomic *slot)
{
    const size_t size = sizeof(mark_t) << (REGION_BITS - GRAIN_BITS);
    mark_t *fresh = mmap(NULL, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    mark_t *other = NULL;
    if (fresh == MAP_FAILED)
        return NULL;
    if (atomic_compare_exchange_strong(slot, &other, fresh))
        return fresh;
    munmap(fresh, size);
    return other;
}

/* Returns the mark that was there. */
static uint16_t set_mark(const void *block, uint16_t site)
{
    uintptr_t address = (uintptr_t)block;
    if (!tracking || !block || address >> ADDRESS_BITS)
        return 0;
    mark_t *_Atomic *slot = &regions[address >> REGION_BITS];
    mark_t *region = atomic_load_explicit(slot, memory_order_relaxed);
    if (!region && !(site && (region = map_region(slot))))
        return 0;
    mark_t *mark = &region[(address & ((UINT64_C(1) << REGION_BITS) - 1)) >> GRAIN_BITS];
    uint16_t before = atomic_exchange_explicit(mark, site, memory_order_relaxed);
    if (before)
        atomic_fetch_sub_explicit(&sites[before].held, 1, memory_order_relaxed);
    if (site)
        atomic_fetch_add_explicit(&sites[site].held, 1, memory_order_relaxed);
    return before;
}

/* 0, which leaves the block untracked, once the table is full. */
static uint16_t site_at(uintptr_t address)
{
    for (unsigned probe = 0; probe < SITES; probe++) {
        uint16_t index = (uint16_t)(1 + (address + probe) % (SITES - 1));
        uintptr_t seen = atomic_load_explicit(&sites[index].address, memory_order_relaxed);
        if (!seen && atomic_compare_exchange_strong(&sites[index].address, &seen, address))
            return index;
        if (seen == address)
            return index;
    }
    return 0;
}

/* Keeps the target's calling line in ThreadSanitizer's stacks. */
static void *enter(void *caller)
{
    if (__tsan_func_entry)
        __tsan_func_entry(caller);
    return caller;
}

static void leave(void)
{
    if (__tsan_func_exit)
        __tsan_func_exit();
}

static void *hold(void *block, void *caller)
{
    leave();
    heap_traffic |= HEAP_ALLOCATED;
    set_mark(block, site_at((uintptr_t)caller));
    return block;
}

void *linfuzz_stress_malloc(size_t size)
{
    void *caller = enter(__builtin_return_address(0));
    return hold(malloc(size), caller);
}

void *linfuzz_stress_calloc(size_t count, size_t size)
{
    void *caller = enter(__builtin_return_address(0));
    return hold(calloc(count, size), caller);
}

void *linfuzz_stress_aligned_alloc(size_t alignment, size_t size)
{
    void *caller = enter(__builtin_return_address(0));
    return hold(aligned_alloc(alignment, size), caller);
}

int linfuzz_stress_posix_memalign(void **block, size_t alignment, size_t size)
{
    void *caller = enter(__builtin_return_address(0));
    int error = posix_memalign(block, alignment, size);
    hold(error ? NULL : *block, caller);
    return error;
}

void *linfuzz_stress_realloc(void *block, size_t size)
{
    void *caller = enter(__builtin_return_address(0));
    uint16_t site = set_mark(block, 0);
    void *moved = realloc(block, size);
    if (!moved && size)
        set_mark(block, site);
    return hold(moved, caller);
}

void *linfuzz_stress_reallocarray(void *block, size_t count, size_t size)
{
    size_t bytes;
    return linfuzz_stress_realloc(block,
                                  __builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : bytes);
}

void linfuzz_stress_free(void *block)
{
    if (!block)
        return;
    enter(__builtin_return_address(0));
    heap_traffic |= HEAP_RELEASED;
    heap_freeing_unheld = !set_mark(block, 0);
    /* The C library would abort at this, but ThreadSanitizer's allocator lets it pass. */
    if (heap_freeing_unheld && under_thread_sanitizer() && malloc_usable_size(block) == 0) {
        failure_begin(FINDING_DOUBLE_FREE, HEAP_BAD_FREE);
        failure_add_own_stack("Freed");
        failure_end();
    }
    if (!heap_freeing_unheld && !under_thread_sanitizer()) {
        memset(block, HEAP_POISON, malloc_usable_size(block));
        __asm__ volatile("" ::: "memory"); /* Or the compiler drops the poison as a dead store. */
    }
    free(block);
    __asm__ volatile("" ::: "memory"); /* The same for the flag. */
    heap_freeing_unheld = false;
    leave();
}

void heap_fail_if_leaked(void)
{
    long held = 0;
    for (unsigned i = 1; i < SITES; i++)
        held += sites[i].held;
    if (held == 0)
        return;
    failure_begin(FINDING_LEAK, "%ld %s still held after destroy", held,
                  held == 1 ? "block is" : "blocks are");
    for (unsigned i = 1, shown = 0; i < SITES && shown < LEAK_STACKS; i++) {
        struct stack *stack = sites[i].held ? failure_add_stack("Allocated", THREAD_OTHER) : NULL;
        if (stack) {
            stack->frames[stack->depth++] = sites[i].address - 1;
            shown++;
        }
    }
    failure_end();
}
