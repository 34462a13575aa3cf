/* The malloc family and anonymous mappings, on the execution's heap. */
#include "fuzz/runtime/heap.h"
#include "fuzz/runtime/models/models.h"
#include "fuzz/runtime/statics.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE = 4096 };

static void *allocate(size_t size, size_t alignment, bool zeroed)
{
    void *block = heap_allocate(size, alignment, zeroed);
    if (unlikely(!block))
        errno = ENOMEM;
    return block;
}

static size_t product(size_t count, size_t size)
{
    return __builtin_mul_overflow(count, size, &size) ? SIZE_MAX : size;
}

void *linfuzz_model_malloc(size_t size) { return allocate(size, GRANULE, false); }

void *linfuzz_model_calloc(size_t count, size_t size)
{
    return allocate(product(count, size), GRANULE, true);
}

/* Whatever is not ours came from the C library or a prebuilt one, unless it plainly cannot have. */
static void check_foreign(const void *pointer)
{
    size_t offset;
    unsigned owner;
    if ((uintptr_t)pointer % GRANULE ||
        (uintptr_t)pointer - STACKS_BASE < MAX_FIBERS * FIBER_SPAN ||
        statics_variable_at(pointer, &offset, &owner))
        heap_report_bad_free();
}

void linfuzz_model_free(void *pointer)
{
    if (likely(heap_holds(pointer))) {
        heap_free(pointer);
    } else if (pointer) {
        check_foreign(pointer);
        free(pointer);
    }
}

size_t linfuzz_model_malloc_usable_size(void *pointer)
{
    const struct block *block = heap_block_at(pointer);
    return block ? block->size : malloc_usable_size(pointer);
}

/* It always moves the block, so that a stale pointer shows. */
void *linfuzz_model_realloc(void *old, size_t size)
{
    void *new = NULL;
    if (size || !old) {
        new = allocate(size, GRANULE, false);
        if (!new)
            return NULL;
    }
    if (new && old) {
        size_t old_size = linfuzz_model_malloc_usable_size(old);
        size_t kept = old_size < size ? old_size : size;
        plain_access(old, kept, false);
        plain_access(new, kept, true);
        memcpy(new, old, kept);
    }
    linfuzz_model_free(old);
    return new;
}

void *linfuzz_model_reallocarray(void *old, size_t count, size_t size)
{
    return linfuzz_model_realloc(old, product(count, size));
}

void *linfuzz_model_memalign(size_t alignment, size_t size)
{
    if (alignment & (alignment - 1)) {
        errno = EINVAL;
        return NULL;
    }
    return allocate(size, alignment < GRANULE ? GRANULE : alignment, false);
}

void *linfuzz_model_aligned_alloc(size_t alignment, size_t size)
{
    return linfuzz_model_memalign(alignment, size);
}

int linfuzz_model_posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || alignment & (alignment - 1))
        return EINVAL;
    void *block = linfuzz_model_memalign(alignment, size);
    if (block)
        *result = block;
    return block ? 0 : ENOMEM;
}

static size_t whole_pages(size_t size) { return product(size / PAGE + (size % PAGE != 0), PAGE); }

void *linfuzz_model_valloc(size_t size) { return allocate(size, PAGE, false); }

void *linfuzz_model_pvalloc(size_t size) { return allocate(whole_pages(size), PAGE, false); }

char *linfuzz_model_strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    plain_access(text, length, false);
    char *copy = allocate(length + 1, GRANULE, true);
    return memcpy(copy, text, length);
}

char *linfuzz_model_strdup(const char *text) { return linfuzz_model_strndup(text, SIZE_MAX); }

void *linfuzz_model_mmap(void *hint, size_t size, int protection, int flags, int file, off_t offset)
{
    (void)hint, (void)protection, (void)file, (void)offset;
    if (!(flags & MAP_ANONYMOUS) || flags & MAP_FIXED)
        give_up("Cannot model mmap of a file or at a fixed address, called at %s.",
                site_text(linfuzz_site));
    void *block = allocate(whole_pages(size), PAGE, true);
    return block ? block : MAP_FAILED;
}

/* Allocators map more than they need, and cut off both ends to get an aligned region. */
int linfuzz_model_munmap(void *start, size_t size)
{
    if (!size || (uintptr_t)start % PAGE)
        return fail_with_errno(EINVAL);
    size = whole_pages(size);
    struct block *block = heap_block_at(start);
    size_t before = block ? (uintptr_t)start - HEAP_BASE - block->offset : 0;
    if (block && !before && size == block->size)
        heap_free(start);
    else if (block && !block->freed && size < block->size &&
             (!before || before + size == block->size))
        heap_trim(block, start, size);
    else
        give_up("Cannot model munmap of anything but a mapping or one of its ends, called at %s.",
                site_text(linfuzz_site));
    return 0;
}
