#include "fuzz/runtime/statics.h"

#include "fuzz/abi.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define THREAD_LOCALS_BASE UINT64_C(0x19000000000)
#define PRISTINE_BASE UINT64_C(0x1a000000000)
#define PAGE_LIST_BASE UINT64_C(0x1b000000000)

/* Above COPY_LIMIT the pages are write-protected, and only those ever written are restored. */
enum { PAGE = 4096, COPY_LIMIT = 8 * PAGE };

extern char linfuzz_statics_start[], linfuzz_statics_end[], linfuzz_tls_start[], linfuzz_tls_end[];

intptr_t linfuzz_tls_offset;

static struct {
    size_t size, tls_size, tls_span;
    char *pristine;
    size_t *written_offsets, written_count;
} statics;

static size_t whole_pages(size_t size) { return (size / PAGE + 1) * PAGE; }

void statics_init(void)
{
    statics.size = (size_t)(linfuzz_statics_end - linfuzz_statics_start);
    statics.tls_size = (size_t)(linfuzz_tls_end - linfuzz_tls_start);
    statics.tls_span = whole_pages(statics.tls_size);
    map_fixed(THREAD_LOCALS_BASE, MAX_FIBERS * statics.tls_span, PROT_READ | PROT_WRITE);
    for (unsigned id = 0; id < MAX_FIBERS; id++)
        fibers[id].tls_offset =
            (intptr_t)(THREAD_LOCALS_BASE + id * statics.tls_span - (uintptr_t)linfuzz_tls_start);

    statics.pristine = map_fixed(PRISTINE_BASE, whole_pages(statics.size), PROT_READ | PROT_WRITE);
    if (statics.size <= COPY_LIMIT) {
        memcpy(statics.pristine, linfuzz_statics_start, statics.size);
        return;
    }
    size_t list_size = whole_pages(whole_pages(statics.size) / PAGE * sizeof(size_t));
    statics.written_offsets = map_fixed(PAGE_LIST_BASE, list_size, PROT_READ | PROT_WRITE);
    mprotect(linfuzz_statics_start, statics.size, PROT_READ);
}

const void *statics_region(size_t *size)
{
    *size = statics.size;
    return linfuzz_statics_start;
}

bool statics_note_write(const void *address)
{
    size_t offset = ((uintptr_t)address - (uintptr_t)linfuzz_statics_start) / PAGE * PAGE;
    if (!statics.written_offsets || offset >= statics.size)
        return false;
    for (size_t i = 0; i < statics.written_count; i++)
        if (statics.written_offsets[i] == offset)
            return false;
    memcpy(statics.pristine + offset, linfuzz_statics_start + offset, PAGE);
    statics.written_offsets[statics.written_count++] = offset;
    return mprotect(linfuzz_statics_start + offset, PAGE, PROT_READ | PROT_WRITE) == 0;
}

void statics_restore(void)
{
    if (!statics.written_offsets) {
        memcpy(linfuzz_statics_start, statics.pristine, statics.size);
        return;
    }
    for (size_t i = 0; i < statics.written_count; i++) {
        size_t offset = statics.written_offsets[i];
        memcpy(linfuzz_statics_start + offset, statics.pristine + offset, PAGE);
    }
}

void statics_fresh_thread_locals(struct fiber *fiber)
{
    if (statics.tls_size)
        memcpy((void *)((intptr_t)linfuzz_tls_start + fiber->tls_offset), linfuzz_tls_start,
               statics.tls_size);
}

const void *statics_thread_locals(const struct fiber *fiber, size_t *size)
{
    *size = statics.tls_size;
    return (const void *)((intptr_t)linfuzz_tls_start + fiber->tls_offset);
}

const struct variable *statics_variable_at(const void *address, size_t *offset, unsigned *owner)
{
    uintptr_t at = (uintptr_t)address;
    *owner = MAX_FIBERS;
    if (at - THREAD_LOCALS_BASE < MAX_FIBERS * statics.tls_span) {
        *owner = (unsigned)((at - THREAD_LOCALS_BASE) / statics.tls_span);
        at -= (uintptr_t)fibers[*owner].tls_offset;
    }
    for (const struct variable *variable = linfuzz_variables; variable->name; variable++) {
        *offset = at - (uintptr_t)variable->address;
        if (*offset < variable->size)
            return variable;
    }
    return NULL;
}
