/* A heap for each execution. Blocks are laid end to end with a gap between, so addresses repeat
 * from run to run and starting afresh costs almost nothing. A shadow byte for each 16 bytes says
 * how many of them may be touched. */
#ifndef FUZZ_RUNTIME_HEAP_H
#define FUZZ_RUNTIME_HEAP_H

#include "fuzz/runtime/state.h"

#define HEAP_BASE UINT64_C(0x10000000000)
#define HEAP_SIZE (UINT64_C(1) << 32)
#define HEAP_SHADOW_BASE UINT64_C(0x11000000000)

enum { GRANULE = 16 };

struct block {
    uint32_t offset, size;
    uint32_t malloc_site, free_site;
    uint32_t next_to_scan; /* A block number, while heap_excuse_reachable is at work. */
    uint8_t malloc_fiber, free_fiber;
    bool freed, outlives_destroy;
};

void heap_init(void);
void heap_reset(void);

/* How many bytes from HEAP_BASE have been handed out. */
size_t heap_extent(void);

/* NULL only for a size that no machine could give. */
void *heap_allocate(size_t size, size_t alignment, bool zeroed);
void heap_free(void *pointer);
/* Gives back whole granules at the start or the end of a live block, but not all of it. */
void heap_trim(struct block *block, const void *start, size_t size);
_Noreturn void heap_report_bad_free(void);

static inline bool heap_holds(const void *address)
{
    return (uintptr_t)address - HEAP_BASE < HEAP_SIZE;
}

/* Fails the execution if any of the bytes is outside a live block. */
void heap_check_closely(const void *address, size_t size, bool writes);

/* False also for some good accesses: those that cross from one granule into the next. */
static inline bool heap_allows(const void *address, size_t size)
{
    uintptr_t offset = (uintptr_t)address - HEAP_BASE;
    return offset >= HEAP_SIZE ||
           offset % GRANULE + size <= ((const uint8_t *)HEAP_SHADOW_BASE)[offset / GRANULE];
}

static inline void heap_check(const void *address, size_t size, bool writes)
{
    if (unlikely(!heap_allows(address, size)))
        heap_check_closely(address, size, writes);
}

/* The last block that starts at or before the address, or NULL. Blocks are numbered from 1. */
struct block *heap_block_at(const void *address);
unsigned heap_block_number(const struct block *block);

/* Takes all that is allocated so far, or all that these bytes lead to, out of the leak check. */
void heap_excuse_all(void);
void heap_excuse_reachable(const void *start, size_t size);
bool heap_has_live_blocks(void);
void heap_check_leaks(void);

#endif
