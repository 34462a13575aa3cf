/* ThreadSanitizer understands atomics that carry their own ordering, and nothing else. This file
 * restates the three other ways to synchronise in those terms. Each restatement may order more than
 * the original, which can hide a race but cannot invent one. */
#include "stress/prepare/prepare.h"

#include <llvm-c/Target.h>
#include <string.h>

static bool could_be_atomic(LLVMModuleRef module, LLVMValueRef access)
{
    LLVMTypeRef type = LLVMTypeOf(LLVMIsALoadInst(access) ? access : LLVMGetOperand(access, 0));
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    if (kind != LLVMIntegerTypeKind && kind != LLVMPointerTypeKind && kind != LLVMFloatTypeKind &&
        kind != LLVMDoubleTypeKind)
        return false;
    unsigned long long bits = LLVMSizeOfTypeInBits(LLVMGetModuleDataLayout(module), type);
    return bits >= 8 && bits <= 64 && !(bits & (bits - 1)) && LLVMGetAlignment(access) >= bits / 8;
}

/* Code from before C11 counts on a volatile access being what it is on x86. */
static void order_like_x86(LLVMModuleRef module, LLVMValueRef access)
{
    if (LLVMGetOrdering(access) == LLVMAtomicOrderingNotAtomic && could_be_atomic(module, access))
        LLVMSetOrdering(access, LLVMIsALoadInst(access) ? LLVMAtomicOrderingAcquire
                                                        : LLVMAtomicOrderingRelease);
}

/* What an invisible access does to an address is unknown, so it both releases and acquires. */
static void order_around(LLVMValueRef call, LLVMValueRef address)
{
    if (LLVMGetTypeKind(LLVMTypeOf(address)) != LLVMPointerTypeKind || LLVMIsNull(address))
        return;
    call_hook(call, call, "release", &address, 1);
    call_hook(LLVMGetNextInstruction(call), call, "acquire", &address, 1);
}

static bool mentions(const char *text, size_t length, const char *word)
{
    return memmem(text, length, word, strlen(word)) != NULL;
}

/* Operands that the statement names as memory. Failing those, if it may touch any memory, the
 * pointers that it is given in registers. */
static void order_assembly(LLVMValueRef call)
{
    unsigned kind = attribute_kind("elementtype");
    unsigned count = LLVMGetNumArgOperands(call), in_memory = 0;
    for (unsigned i = 0; i < count; i++) {
        if (LLVMGetCallSiteEnumAttribute(call, i + 1, kind)) {
            order_around(call, LLVMGetOperand(call, i));
            in_memory++;
        }
    }
    size_t length, code_length;
    const char *constraints = LLVMGetInlineAsmConstraintString(LLVMGetCalledValue(call), &length);
    const char *code = LLVMGetInlineAsmAsmString(LLVMGetCalledValue(call), &code_length);
    if (!in_memory && mentions(constraints, length, "~{memory}") &&
        mentions(code, code_length, "("))
        for (unsigned i = 0; i < count; i++)
            order_around(call, LLVMGetOperand(call, i));
}

static void order_call(LLVMModuleRef module, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (LLVMIsAInlineAsm(callee)) {
        order_assembly(call);
    } else if (is_rcu_pointer_call(name_of(callee))) {
        LLVMValueRef first = LLVMGetOperand(call, 0);
        if (!strstr(name_of(callee), "dereference"))
            order_around(call, first);
        else if (LLVMIsALoadInst(first))
            order_like_x86(module, first); /* The caller does the load, as a plain one. */
    }
}

static bool is_fence(LLVMValueRef instruction)
{
    if (LLVMIsAFenceInst(instruction))
        return true;
    if (!LLVMIsACallInst(instruction))
        return false;
    LLVMValueRef callee = LLVMGetCalledValue(instruction);
    if (!LLVMIsAInlineAsm(callee))
        return starts_with(name_of(callee), "llvm.x86.") && strstr(name_of(callee), "fence");
    size_t length, code_length;
    const char *constraints = LLVMGetInlineAsmConstraintString(callee, &length);
    const char *code = LLVMGetInlineAsmAsmString(callee, &code_length);
    return mentions(constraints, length, "~{memory}") && !mentions(code, code_length, "pause") &&
           !mentions(code, code_length, "nop");
}

/* liburcu's inline fences serve its grace periods, whose ordering has hooks of its own. */
static bool has_fence(LLVMModuleRef module)
{
    EACH_FUNCTION (function, module)
        if (!rcu_call_name(name_of(function)) && !starts_with(name_of(function), "urcu_common_"))
            EACH_INSTRUCTION (instruction, function)
                if (is_fence(instruction))
                    return true;
    return false;
}

/* Returns whether it was weaker. */
static bool strengthen(LLVMValueRef access)
{
    LLVMAtomicOrdering wanted = LLVMIsALoadInst(access)    ? LLVMAtomicOrderingAcquire
                                : LLVMIsAStoreInst(access) ? LLVMAtomicOrderingRelease
                                                           : LLVMAtomicOrderingAcquireRelease;
    if (LLVMIsAAtomicCmpXchgInst(access)) {
        bool on_success = LLVMGetCmpXchgSuccessOrdering(access) < wanted;
        bool on_failure = LLVMGetCmpXchgFailureOrdering(access) < LLVMAtomicOrderingAcquire;
        if (on_success)
            LLVMSetCmpXchgSuccessOrdering(access, wanted);
        if (on_failure)
            LLVMSetCmpXchgFailureOrdering(access, LLVMAtomicOrderingAcquire);
        return on_success || on_failure;
    }
    LLVMAtomicOrdering ordering = LLVMGetOrdering(access);
    if (ordering == LLVMAtomicOrderingNotAtomic || ordering >= wanted)
        return false;
    LLVMSetOrdering(access, wanted);
    return true;
}

bool supply_orderings(LLVMModuleRef module)
{
    bool fenced = has_fence(module), strengthened = false;
    EACH_FUNCTION (function, module) {
        EACH_INSTRUCTION (instruction, function) {
            bool moves = LLVMIsALoadInst(instruction) || LLVMIsAStoreInst(instruction);
            bool updates =
                LLVMIsAAtomicRMWInst(instruction) || LLVMIsAAtomicCmpXchgInst(instruction);
            if (moves && LLVMGetVolatile(instruction))
                order_like_x86(module, instruction);
            if (fenced && (moves || updates))
                strengthened |= strengthen(instruction);
            if (LLVMIsACallInst(instruction))
                order_call(module, instruction);
        }
    }
    return strengthened;
}
