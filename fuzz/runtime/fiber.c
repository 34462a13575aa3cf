#include "fuzz/runtime/fiber.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Stacks start at different cache sets, or their hottest lines would evict each other. */
enum { STACK_STAGGER = 1088, NAME_SIZE = 8 };

struct fiber fibers[MAX_FIBERS];
static char names[MAX_FIBERS][NAME_SIZE];

void *map_fixed(uintptr_t address, size_t size, int protection)
{
    void *mapped = mmap((void *)address, size, protection,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
    if (mapped != (void *)address) {
        fprintf(stderr,
                "linfuzz: cannot reserve %zu MiB of address space: %s. Is `ulimit -v` set?\n",
                size >> 20, strerror(errno));
        exit(STATUS_BAD_INPUT);
    }
    return mapped;
}

static uintptr_t stack_end(const struct fiber *fiber)
{
    return STACKS_BASE + (fiber->id + 1) * FIBER_SPAN;
}

void fibers_init(void)
{
    for (unsigned id = 0; id < MAX_FIBERS; id++) {
        fibers[id].id = id;
        map_fixed(stack_end(&fibers[id]) - STACK_SIZE, STACK_SIZE, PROT_READ | PROT_WRITE);
        if (id < MAX_THREADS)
            snprintf(names[id], NAME_SIZE, "T%u", id);
        else if (id >= FIRST_SPAWNED_FIBER)
            snprintf(names[id], NAME_SIZE, "S%u", id - FIRST_SPAWNED_FIBER + 1);
        else
            snprintf(names[id], NAME_SIZE, "%s", id == MAIN_FIBER ? "main" : "rcu");
    }
}

const char *fiber_name(unsigned id) { return names[id]; }

void fiber_prepare(struct fiber *fiber, void (*entry)(void))
{
    /* `entry` finds a null return address at an odd multiple of 8, as after a call. */
    uintptr_t *top = (uintptr_t *)(stack_end(fiber) - (uintptr_t)fiber->id * STACK_STAGGER) - 1;
    *top = 0;
    fiber->saved = (struct saved_registers *)top - 1;
    fiber->saved->rbp = 0;
    fiber->saved->rip = (uintptr_t)entry;
}

__attribute__((naked, noinline)) void fiber_switch(struct saved_registers **from,
                                                   struct saved_registers *to)
{
    __asm__("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
            "mov %rsp, (%rdi); mov %rsi, %rsp\n"
            "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret");
}

void fiber_backtrace(const struct fiber *fiber, uintptr_t frame, struct backtrace *backtrace)
{
    uintptr_t end = stack_end(fiber) - 2 * sizeof frame;
    while (backtrace->count < MAX_FRAMES && frame >= stack_end(fiber) - STACK_SIZE &&
           frame <= end && frame % sizeof frame == 0) {
        const uintptr_t *words = (const uintptr_t *)frame;
        if (!words[1])
            break;
        backtrace->addresses[backtrace->count++] = words[1] - 1; /* Inside the call. */
        if (words[0] <= frame)
            break;
        frame = words[0];
    }
}
