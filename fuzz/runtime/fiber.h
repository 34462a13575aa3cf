/* Fibers: the target's threads, each a stack that runs until the scheduler leaves it. */
#ifndef FUZZ_RUNTIME_FIBER_H
#define FUZZ_RUNTIME_FIBER_H

#include "fuzz/runtime/runtime.h"

/* The same addresses in every build, and inside ThreadSanitizer's range for application memory. */
#define STACKS_BASE UINT64_C(0x18000000000)
#define FIBER_SPAN (UINT64_C(1) << 24) /* A guard, then the stack. */
#define STACK_SIZE (UINT64_C(1) << 23)

/* What a suspended fiber's stack pointer points to. A debugger unwinds from here. */
struct saved_registers {
    uintptr_t r15, r14, r13, r12, rbx, rbp, rip;
};

/* A claim of progress that covers the running operation. */
enum claim { CLAIM_NONE, CLAIM_OBSTRUCTION_FREE, CLAIM_LOCK_FREE, CLAIM_WAIT_FREE };

struct fiber {
    struct saved_registers *saved;
    void (*job)(void);
    unsigned id;
    unsigned thread; /* What linfuzz_thread() returns. */
    intptr_t tls_offset;
    int saved_errno;

    /* Where it stands: the site and the address of the step that it takes next. */
    uint32_t site;
    const void *address;

    /* The step numbered n in this segment is the global step origin + n. */
    unsigned segment;
    uint64_t origin, suspended_at;
    const struct choice *choices; /* The first listed choice not before this segment. */
    const struct choice *next_switch;
    uint16_t choice_counts[CHOICE_KINDS];

    /* Heap memory that it has allocated since its last shared write, so no other can know of. */
    uintptr_t fresh_start, fresh_size;

    int op;             /* Index into the history, or -1. */
    uint32_t op_serial; /* Differs for every operation; see features.c. */
    uint8_t op_kind;
    enum claim claim;
    unsigned step_bound;
    uint64_t op_first_step; /* In this segment's numbering, moved on by each plain point. */

    const void *waits_for;
    uint64_t deadline;
    const void *spins_on[2];
};

extern struct fiber fibers[MAX_FIBERS];

void fibers_init(void);

/* The next switch to the fiber calls `entry` on an empty stack. */
void fiber_prepare(struct fiber *fiber, void (*entry)(void));

void fiber_switch(struct saved_registers **from, struct saved_registers *to);

static inline bool on_stack_of(const struct fiber *fiber, const void *address)
{
    return (uintptr_t)address / FIBER_SPAN == STACKS_BASE / FIBER_SPAN + fiber->id;
}

/* Follows frame pointers for as long as they stay on the fiber's stack. */
void fiber_backtrace(const struct fiber *fiber, uintptr_t frame, struct backtrace *backtrace);

/* Anonymous memory at a fixed address; exits with a message if it cannot be had. */
void *map_fixed(uintptr_t address, size_t size, int protection);

/* "T0", "main", "rcu", "S1". */
const char *fiber_name(unsigned id);

#endif
