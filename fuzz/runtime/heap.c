#include "fuzz/runtime/heap.h"

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/features.h"
#include "fuzz/runtime/progress.h"
#include "fuzz/runtime/race.h"

#include <string.h>
#include <sys/mman.h>

#define BLOCKS_BASE UINT64_C(0x12000000000)
#define BLOCK_NUMBERS_BASE UINT64_C(0x13000000000)

enum {
    PAGE = 4096,
    UNINITIALISED_BYTE = 0xa5,
    RECENTLY_FREED = 16,       /* How far back a block can be reused. */
    LARGE_BLOCK = 1 << 18,     /* From here on, fresh pages are cheaper than filling. */
    GROWING_SIZE = 1 << 21,    /* A stalled loop that has got this far will probably go on. */
    RUNAWAY_SIZE = 1 << 27,    /* A stalled loop that has allocated this much counts as hung. */
    RACE_CHECKED_CALLOC = 256, /* How much of calloc's zeroing counts as the thread's write. */
};

static uint8_t *const shadow = (uint8_t *)HEAP_SHADOW_BASE;
static struct block *const blocks = (struct block *)BLOCKS_BASE;
/* By granule. Never cleared: an entry counts only if its block points back at it. */
static uint32_t *const block_indexes = (uint32_t *)BLOCK_NUMBERS_BASE;

static struct {
    size_t top;
    uint32_t block_count, live_count;
    struct {
        uint32_t index, granules;
    } freed[RECENTLY_FREED]; /* The latest is last. */
    uint32_t freed_count;
    bool has_huge_pages;
} heap;

void heap_init(void)
{
    map_fixed(HEAP_BASE, HEAP_SIZE, PROT_READ | PROT_WRITE);
    map_fixed(HEAP_SHADOW_BASE, HEAP_SIZE / GRANULE + PAGE, PROT_READ | PROT_WRITE);
    map_fixed(BLOCKS_BASE, HEAP_SIZE / GRANULE / 2 * sizeof *blocks, PROT_READ | PROT_WRITE);
    map_fixed(BLOCK_NUMBERS_BASE, HEAP_SIZE / GRANULE * sizeof *block_indexes,
              PROT_READ | PROT_WRITE);
}

/* Page faults are most of what it costs to follow a loop that allocates as far as RUNAWAY_SIZE.
 * Large blocks that are hardly touched are cheaper without huge pages, so it does not last. */
static void use_huge_pages(bool wanted)
{
    int advice = wanted ? MADV_HUGEPAGE : MADV_NOHUGEPAGE;
    madvise((void *)HEAP_BASE, RUNAWAY_SIZE, advice);
    madvise(shadow, RUNAWAY_SIZE / GRANULE, advice);
    madvise(blocks, RUNAWAY_SIZE / GRANULE / 2 * sizeof *blocks, advice);
    madvise(block_indexes, RUNAWAY_SIZE / GRANULE * sizeof *block_indexes, advice);
    heap.has_huge_pages = wanted;
}

void heap_reset(void)
{
    if (unlikely(heap.has_huge_pages))
        use_huge_pages(false);
    memset(shadow, 0, heap.top / GRANULE);
    heap.top = heap.block_count = heap.live_count = heap.freed_count = 0;
}

size_t heap_extent(void) { return heap.top; }

static size_t round_up(size_t size, size_t unit) { return (size + unit - 1) & ~(unit - 1); }

/* Even an empty block takes a granule, so that its address is its own. */
static size_t granules_for(size_t size) { return size ? round_up(size, GRANULE) / GRANULE : 1; }

static char *address_of(const struct block *block) { return (char *)HEAP_BASE + block->offset; }

/* Most blocks are a few granules, for which a call to memset costs more than the stores. */
static void set_shadow(const struct block *block, uint8_t value)
{
    uint8_t *start = shadow + block->offset / GRANULE;
    size_t count = granules_for(block->size);
    if (count <= 4)
        start[0] = start[count / 2] = start[(count - 1) / 2] = start[count - 1] = value;
    else
        memset(start, value, count);
}

static void fill(char *start, size_t size, bool zeroed)
{
    int byte = zeroed ? 0 : UNINITIALISED_BYTE;
    if (size >= LARGE_BLOCK) {
        madvise(start, round_up(size, PAGE), MADV_DONTNEED);
    } else if (size > 4 * (size_t)GRANULE) {
        memset(start, byte, size);
    } else {
        size_t last = (granules_for(size) - 1) * GRANULE;
        memset(start, byte, GRANULE);
        memset(start + last / 3, byte, GRANULE); /* The four overlap as needed. */
        memset(start + last - last / 3, byte, GRANULE);
        memset(start + last, byte, GRANULE);
    }
}

static struct block *reused_block(size_t size, size_t alignment)
{
    unsigned fitting[RECENTLY_FREED], count = 0;
    for (unsigned i = heap.freed_count; i--;) {
        fitting[count] = i;
        count += (unsigned)(heap.freed[i].granules == granules_for(size)) &
                 (alignment <= GRANULE || blocks[heap.freed[i].index].offset % alignment == 0);
    }
    unsigned choice = count && size < LARGE_BLOCK ? scheduler_choose(CHOICE_REUSE, count + 1) : 0;
    if (!choice)
        return NULL;
    struct block *block = &blocks[heap.freed[fitting[choice - 1]].index];
    heap.freed_count--;
    for (unsigned i = fitting[choice - 1]; i < heap.freed_count; i++)
        heap.freed[i] = heap.freed[i + 1];
    race_acquire(block); /* C11 orders a free before the malloc that takes the block. */
    if (state.observers & OBSERVE_FEATURES)
        features_reuse(block);
    return block;
}

static __attribute__((noinline)) void check_growth(size_t end)
{
    if (end >= RUNAWAY_SIZE)
        progress_check_runaway_memory();
    if (end >= HEAP_SIZE)
        give_up("One execution allocated more than %d GiB, the last of it at %s.",
                (int)(HEAP_SIZE >> 30), site_text(linfuzz_site));
    if (!heap.has_huge_pages && progress_is_stalled())
        use_huge_pages(true);
}

static struct block *new_block(size_t size, size_t alignment)
{
    size_t unit = size >= LARGE_BLOCK ? PAGE : GRANULE;
    size_t offset = round_up(heap.top + GRANULE, alignment > unit ? alignment : unit);
    size_t end = offset + round_up(granules_for(size) * GRANULE, unit);
    if (unlikely(end >= GROWING_SIZE))
        check_growth(end);

    struct fiber *me = state.current;
    if (me->fresh_start + me->fresh_size != HEAP_BASE + heap.top || !me->fresh_size)
        me->fresh_start = HEAP_BASE + offset;
    me->fresh_size = HEAP_BASE + end - me->fresh_start;
    heap.top = end;
    block_indexes[offset / GRANULE] = heap.block_count;
    blocks[heap.block_count].offset = (uint32_t)offset;
    return &blocks[heap.block_count++];
}

void *heap_allocate(size_t size, size_t alignment, bool zeroed)
{
    if (unlikely(size > UINT64_C(1) << 46 || alignment >= HEAP_SIZE))
        return NULL;
    struct block *block =
        heap.freed_count && is_choice_open(CHOICE_REUSE) ? reused_block(size, alignment) : NULL;
    if (!block)
        block = new_block(size, alignment);
    *block = (struct block){.offset = block->offset,
                            .size = (uint32_t)size,
                            .malloc_site = linfuzz_site,
                            .malloc_fiber = (uint8_t)state.current->id};
    heap.live_count++;
    set_shadow(block, GRANULE);
    if (size % GRANULE || !size)
        shadow[(block->offset + size) / GRANULE] = size % GRANULE;
    char *start = address_of(block);
    fill(start, size, zeroed);
    observe(ACTION_MALLOC, start, size, 0, 0);
    if (zeroed)
        race_plain(start, size < RACE_CHECKED_CALLOC ? size : RACE_CHECKED_CALLOC, true);
    return start;
}

static struct block *block_starting_at(const void *pointer)
{
    size_t offset = (uintptr_t)pointer - HEAP_BASE;
    uint32_t index = block_indexes[offset / GRANULE];
    return index < heap.block_count && blocks[index].offset == offset ? &blocks[index] : NULL;
}

void heap_report_bad_free(void)
{
    fail(FINDING_CRASH, site_signature(linfuzz_site),
         "%s frees a pointer that malloc did not return, at %s.", fiber_name(state.current->id),
         site_text(linfuzz_site));
}

void heap_free(void *pointer)
{
    plain_point(pointer);
    struct block *block = block_starting_at(pointer);
    if (unlikely(!block))
        heap_report_bad_free();
    if (unlikely(block->freed)) {
        outcome.address = pointer;
        fail(FINDING_DOUBLE_FREE, site_signature(block->malloc_site),
             "%s frees block #%u at %s, which %s already freed at %s.",
             fiber_name(state.current->id), heap_block_number(block), site_text(linfuzz_site),
             fiber_name(block->free_fiber), site_text(block->free_site));
    }
    observe(ACTION_FREE, pointer, block->size, 0, 0);
    race_plain(pointer, block->size, true);
    race_release(block);
    block->freed = true;
    block->free_site = linfuzz_site;
    block->free_fiber = (uint8_t)state.current->id;
    heap.live_count--;
    set_shadow(block, 0);
    /* The block may be reused by another thread, whose accesses this one must see as shared. */
    state.current->fresh_size = 0;
    if (unlikely(heap.freed_count == RECENTLY_FREED)) {
        heap.freed_count = RECENTLY_FREED / 2;
        memcpy(heap.freed, heap.freed + heap.freed_count, sizeof heap.freed / 2);
    }
    heap.freed[heap.freed_count].index = (uint32_t)(block - blocks);
    heap.freed[heap.freed_count++].granules = (uint32_t)granules_for(block->size);
}

void heap_trim(struct block *block, const void *start, size_t size)
{
    memset(shadow + ((uintptr_t)start - HEAP_BASE) / GRANULE, 0, size / GRANULE);
    block->size -= (uint32_t)size;
    if (start == address_of(block)) {
        block->offset += (uint32_t)size;
        block_indexes[block->offset / GRANULE] = (uint32_t)(block - blocks);
    }
}

struct block *heap_block_at(const void *address)
{
    if (!heap_holds(address))
        return NULL;
    size_t offset = (uintptr_t)address - HEAP_BASE;
    uint32_t low = 0, high = heap.block_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (blocks[middle].offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &blocks[low - 1] : NULL;
}

unsigned heap_block_number(const struct block *block) { return (unsigned)(block - blocks) + 1; }

/* Granules between a block's first and last are whole, and a gap lies between any two blocks. */
static bool is_live_range(size_t offset, size_t size)
{
    if (size > heap.top)
        return false;
    size_t last = offset + size - 1;
    for (size_t granule = offset / GRANULE; granule < last / GRANULE; granule++)
        if (shadow[granule] != GRANULE)
            return false;
    return last % GRANULE < shadow[last / GRANULE];
}

void heap_check_closely(const void *address, size_t size, bool writes)
{
    if (!size || is_live_range((uintptr_t)address - HEAP_BASE, size))
        return;
    const struct block *block = heap_block_at(address);
    size_t offset = block ? (size_t)((const char *)address - address_of(block)) : 0;
    bool inside = block && offset < block->size;
    const char *name = fiber_name(state.current->id), *verb = writes ? "writes" : "reads";
    if (outcome.verdict == VERDICT_OK)
        outcome.address = address;
    if (inside && block->freed)
        fail(FINDING_USE_AFTER_FREE, site_signature(block->free_site),
             "%s %s byte %zu of block #%u at %s, after %s freed it at %s.", name, verb, offset,
             heap_block_number(block), site_text(linfuzz_site), fiber_name(block->free_fiber),
             site_text(block->free_site));
    if (!block)
        fail(FINDING_CRASH, site_signature(linfuzz_site),
             "%s %s before the first heap block, at %s.", name, verb, site_text(linfuzz_site));
    fail(
        FINDING_CRASH, site_signature(linfuzz_site),
        "%s %s outside the heap's blocks at %s: %zu bytes from byte %zu of block #%u, which has %u "
        "and comes from %s.",
        name, verb, site_text(linfuzz_site), size, offset, heap_block_number(block), block->size,
        site_text(block->malloc_site));
}

void heap_excuse_all(void)
{
    for (uint32_t i = 0; i < heap.block_count; i++)
        blocks[i].outlives_destroy = true;
}

/* Puts the newly excused blocks before `pending`, a list of block numbers, and returns its head. */
static uint32_t excuse_pointees(const char *bytes, size_t size, uint32_t pending)
{
    for (size_t at = 0; at + sizeof(void *) <= size; at += sizeof(void *)) {
        const void *pointer;
        memcpy(&pointer, bytes + at, sizeof pointer);
        struct block *block = heap_block_at(pointer);
        if (!block || block->freed || block->outlives_destroy ||
            (const char *)pointer > address_of(block) + block->size)
            continue;
        block->outlives_destroy = true;
        block->next_to_scan = pending;
        pending = heap_block_number(block);
    }
    return pending;
}

void heap_excuse_reachable(const void *start, size_t size)
{
    for (uint32_t pending = excuse_pointees(start, size, 0); pending;) {
        const struct block *block = &blocks[pending - 1];
        pending = excuse_pointees(address_of(block), block->size, block->next_to_scan);
    }
}

bool heap_has_live_blocks(void) { return heap.live_count; }

void heap_check_leaks(void)
{
    const struct block *first = NULL;
    unsigned count = 0;
    size_t bytes = 0;
    for (uint32_t i = 0; heap.live_count && i < heap.block_count; i++) {
        if (blocks[i].freed || blocks[i].outlives_destroy)
            continue;
        first = first ? first : &blocks[i];
        count++;
        bytes += blocks[i].size;
    }
    if (!first)
        return;
    if (outcome.verdict == VERDICT_OK)
        outcome.address = address_of(first);
    fail(FINDING_LEAK, site_signature(first->malloc_site),
         "After destroy, %zu bytes in %u block%s are still held. %s allocated block #%u at %s.",
         bytes, count, count == 1 ? "" : "s", fiber_name(first->malloc_fiber),
         heap_block_number(first), site_text(first->malloc_site));
}
