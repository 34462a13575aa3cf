/* Control flow: edge coverage, and a hook in loops that would otherwise never reach the runtime. */
#include "fuzz/instrument/instrument.h"

#include <stdlib.h>

static bool counts_work(LLVMBasicBlockRef block)
{
    static const char *const hooks[] = {
        "linfuzz_hook_load", "linfuzz_hook_store", "linfuzz_hook_rmw",   "linfuzz_hook_cas",
        "linfuzz_hook_read", "linfuzz_hook_write", "linfuzz_hook_before"};
    for (LLVMValueRef i = LLVMGetFirstInstruction(block); i; i = LLVMGetNextInstruction(i))
        for (size_t h = 0; LLVMIsACallInst(i) && h < sizeof hooks / sizeof(const char *); h++)
            if (starts_with(name_of(LLVMGetCalledValue(i)), hooks[h]))
                return true;
    return false;
}

static bool holds(const struct value_list *blocks, LLVMBasicBlockRef block)
{
    for (unsigned i = blocks->count; i--;)
        if (blocks->items[i] == LLVMBasicBlockAsValue(block))
            return true;
    return false;
}

/* Every cycle has a jump backwards in the order of blocks. Where neither end of that jump has a
 * hook, it gets one, so the runtime sees every endless loop and needs no timer. */
void hook_silent_loops(struct unit *unit, LLVMValueRef function)
{
    struct value_list silent = {0};
    for (LLVMBasicBlockRef b = LLVMGetFirstBasicBlock(function); b; b = LLVMGetNextBasicBlock(b)) {
        if (counts_work(b))
            continue;
        list_add(&silent, LLVMBasicBlockAsValue(b));
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(b);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++) {
            if (holds(&silent, LLVMGetSuccessor(jump, i))) {
                emit_before(unit, jump);
                EMIT_CALL(unit, "linfuzz_hook_loop", unit->void_type,
                          int32(unit, add_site(unit, jump, NULL)));
                break;
            }
        }
    }
    free((void *)silent.items);
}

/* Critical edges have been split, so such a block stands for one edge out of a branch. */
static bool follows_branch(LLVMBasicBlockRef block)
{
    LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block));
    if (!use)
        return true; /* The entry. */
    LLVMValueRef jump = LLVMGetUser(use);
    return LLVMIsATerminatorInst(jump) && LLVMGetNumSuccessors(jump) > 1;
}

void mark_edges(struct unit *unit, LLVMValueRef function)
{
    LLVMValueRef edges = declare_global(unit, "linfuzz_edges", LLVMArrayType2(unit->i8, MAX_EDGES));
    for (LLVMBasicBlockRef b = LLVMGetFirstBasicBlock(function); b; b = LLVMGetNextBasicBlock(b)) {
        if (!follows_branch(b))
            continue;
        LLVMValueRef first = LLVMGetFirstInstruction(b);
        while (LLVMIsAPHINode(first) || LLVMIsAAllocaInst(first) || LLVMIsALandingPadInst(first))
            first = LLVMGetNextInstruction(first);
        emit_before(unit, first);
        LLVMValueRef index = int32(unit, unit->edge_count++ % MAX_EDGES);
        LLVMBuildStore(unit->builder, LLVMConstInt(unit->i8, 1, false),
                       LLVMConstGEP2(unit->i8, edges, &index, 1));
    }
}
