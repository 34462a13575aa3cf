/* Hooks for loads, stores, atomics and fences. The runtime performs an atomic access itself; a
 * plain one stays, with a hook before it. */
#include "fuzz/instrument/instrument.h"

#include <stdio.h>
#include <string.h>

static bool is_address_arithmetic(LLVMValueRef value)
{
    return LLVMIsAGetElementPtrInst(value) ||
           (LLVMIsAConstantExpr(value) && LLVMGetConstOpcode(value) == LLVMGetElementPtr);
}

static bool escapes(LLVMValueRef address)
{
    for (LLVMUseRef use = LLVMGetFirstUse(address); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMIsALoadInst(user) || (LLVMIsAStoreInst(user) && LLVMGetOperand(user, 0) != address))
            continue;
        if (LLVMIsAGetElementPtrInst(user) && !escapes(user))
            continue;
        if (LLVMIsAIntrinsicInst(user) || is_memory_operand_only(user, address))
            continue;
        return true;
    }
    return false;
}

/* Fibers share the real thread's errno, which the scheduler saves for each, and the thread-locals
 * of prebuilt libraries. */
static bool is_native_thread_local(LLVMValueRef call)
{
    const char *name = name_of(LLVMGetCalledValue(call));
    return strcmp(name, "__errno_location") == 0 ||
           (starts_with(name, "llvm.threadlocal.address") &&
            LLVMIsAGlobalVariable(LLVMGetOperand(call, 0)) &&
            LLVMIsDeclaration(LLVMGetOperand(call, 0)));
}

bool is_private_memory(LLVMValueRef pointer)
{
    while (is_address_arithmetic(pointer))
        pointer = LLVMGetOperand(pointer, 0);
    if (LLVMIsAGlobalVariable(pointer))
        return LLVMIsGlobalConstant(pointer) || is_compiler_global(pointer);
    if (LLVMIsACallInst(pointer))
        return is_native_thread_local(pointer);
    return LLVMIsAAllocaInst(pointer) && !escapes(pointer);
}

static enum order order_of(LLVMAtomicOrdering ordering)
{
    switch (ordering) {
    case LLVMAtomicOrderingAcquire:
        return ORDER_ACQUIRE;
    case LLVMAtomicOrderingRelease:
        return ORDER_RELEASE;
    case LLVMAtomicOrderingAcquireRelease:
        return ORDER_ACQ_REL;
    case LLVMAtomicOrderingSequentiallyConsistent:
        return ORDER_SEQ_CST;
    default:
        return ORDER_RELAXED;
    }
}

static unsigned tag_of(struct unit *unit, LLVMValueRef instruction, enum order order)
{
    return add_site(unit, instruction, NULL) | (unsigned)order << TAG_ORDER_SHIFT;
}

static unsigned size_of(const struct unit *unit, LLVMTypeRef type)
{
    return (unsigned)LLVMStoreSizeOfType(unit->layout, type);
}

/* Whether the runtime has hooks that carry values of this type. */
static bool fits_hooks(const struct unit *unit, LLVMTypeRef type)
{
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    unsigned size = size_of(unit, type);
    bool scalar = kind == LLVMPointerTypeKind || kind == LLVMFloatTypeKind ||
                  kind == LLVMDoubleTypeKind ||
                  (kind == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) == size * 8);
    return scalar && size <= 16 && !(size & (size - 1));
}

static LLVMTypeRef word_type(const struct unit *unit, LLVMTypeRef type)
{
    return size_of(unit, type) == 16 ? LLVMInt128Type() : unit->i64;
}

static LLVMValueRef to_word(struct unit *unit, LLVMValueRef value)
{
    LLVMTypeRef type = LLVMTypeOf(value);
    if (LLVMGetTypeKind(type) == LLVMPointerTypeKind)
        return LLVMBuildPtrToInt(unit->builder, value, unit->i64, "");
    value = LLVMBuildBitCast(unit->builder, value, LLVMIntType(size_of(unit, type) * 8), "");
    return LLVMBuildZExtOrBitCast(unit->builder, value, word_type(unit, type), "");
}

static LLVMValueRef from_word(struct unit *unit, LLVMValueRef word, LLVMTypeRef type)
{
    if (LLVMGetTypeKind(type) == LLVMPointerTypeKind)
        return LLVMBuildIntToPtr(unit->builder, word, type, "");
    word = LLVMBuildTruncOrBitCast(unit->builder, word, LLVMIntType(size_of(unit, type) * 8), "");
    return LLVMBuildBitCast(unit->builder, word, type, "");
}

/* Valid until the next call. */
static const char *hook_name(const struct unit *unit, const char *verb, LLVMTypeRef type)
{
    static char name[32];
    snprintf(name, sizeof name, "linfuzz_hook_%s%u", verb, size_of(unit, type));
    return name;
}

void bracket_access(struct unit *unit, LLVMValueRef instruction, LLVMValueRef pointer,
                    unsigned size, enum access_kind kind)
{
    emit_before(unit, instruction);
    EMIT_CALL(unit, "linfuzz_hook_before", unit->void_type, pointer, int32(unit, size),
              int32(unit, kind), int32(unit, add_site(unit, instruction, NULL)));
    if (LLVMIsATerminatorInst(instruction))
        return;
    emit_after(unit, instruction);
    emit_call(unit, "linfuzz_hook_after", unit->void_type, NULL, 0);
}

static void emit_plain(struct unit *unit, LLVMValueRef instruction, LLVMValueRef pointer,
                       LLVMValueRef size, bool writes)
{
    EMIT_CALL(unit, writes ? "linfuzz_hook_write" : "linfuzz_hook_read", unit->void_type, pointer,
              size, int32(unit, add_site(unit, instruction, NULL)));
}

void hook_range(struct unit *unit, LLVMValueRef call, unsigned operand, bool writes)
{
    LLVMValueRef pointer = LLVMGetOperand(call, operand);
    if (is_private_memory(pointer))
        return;
    emit_before(unit, call);
    LLVMValueRef size =
        LLVMBuildZExtOrBitCast(unit->builder, LLVMGetOperand(call, 2), unit->i64, "");
    emit_plain(unit, call, pointer, size, writes);
}

/* A volatile access counts as an atomic one with the ordering that x86 gives it. */
static void hook_load_or_store(struct unit *unit, LLVMValueRef instruction, bool writes)
{
    LLVMValueRef pointer = LLVMGetOperand(instruction, writes);
    if (is_private_memory(pointer) || LLVMGetPointerAddressSpace(LLVMTypeOf(pointer)))
        return;
    LLVMValueRef value = writes ? LLVMGetOperand(instruction, 0) : instruction;
    LLVMTypeRef type = LLVMTypeOf(value);
    bool atomic = LLVMGetOrdering(instruction) != LLVMAtomicOrderingNotAtomic;
    emit_before(unit, instruction);
    if (!atomic && !LLVMGetVolatile(instruction)) {
        LLVMValueRef size = LLVMConstInt(unit->i64, size_of(unit, type), false);
        emit_plain(unit, instruction, pointer, size, writes);
        return;
    }
    if (!fits_hooks(unit, type)) {
        bracket_access(unit, instruction, pointer, size_of(unit, type),
                       writes ? ACCESS_STORE : ACCESS_LOAD);
        return;
    }
    enum order order = atomic   ? order_of(LLVMGetOrdering(instruction))
                       : writes ? ORDER_RELEASE
                                : ORDER_ACQUIRE;
    unit->has_weak_orders |= order == ORDER_RELAXED;
    LLVMValueRef tag = int32(unit, tag_of(unit, instruction, order));
    if (writes) {
        EMIT_CALL(unit, hook_name(unit, "store", type), unit->void_type, pointer,
                  to_word(unit, value), tag);
        replace_instruction(instruction, NULL);
    } else {
        LLVMValueRef word =
            EMIT_CALL(unit, hook_name(unit, "load", type), word_type(unit, type), pointer, tag);
        replace_instruction(instruction, from_word(unit, word, type));
    }
}

static int rmw_operation_of(LLVMValueRef instruction)
{
    static const LLVMAtomicRMWBinOp known[] = {
        [RMW_EXCHANGE] = LLVMAtomicRMWBinOpXchg, [RMW_ADD] = LLVMAtomicRMWBinOpAdd,
        [RMW_SUB] = LLVMAtomicRMWBinOpSub,       [RMW_AND] = LLVMAtomicRMWBinOpAnd,
        [RMW_OR] = LLVMAtomicRMWBinOpOr,         [RMW_XOR] = LLVMAtomicRMWBinOpXor,
    };
    for (int operation = RMW_EXCHANGE; operation <= RMW_XOR; operation++)
        if (known[operation] == LLVMGetAtomicRMWBinOp(instruction))
            return operation;
    return -1;
}

static void hook_rmw(struct unit *unit, LLVMValueRef instruction)
{
    LLVMValueRef pointer = LLVMGetOperand(instruction, 0);
    LLVMTypeRef type = LLVMTypeOf(instruction);
    int operation = rmw_operation_of(instruction);
    if (operation < 0 || !fits_hooks(unit, type)) {
        bracket_access(unit, instruction, pointer, size_of(unit, type), ACCESS_RMW);
        return;
    }
    enum order order = order_of(LLVMGetOrdering(instruction));
    unit->has_weak_orders |= order < ORDER_ACQ_REL;
    emit_before(unit, instruction);
    LLVMValueRef old =
        EMIT_CALL(unit, hook_name(unit, "rmw", type), word_type(unit, type), pointer,
                  to_word(unit, LLVMGetOperand(instruction, 1)), int32(unit, (unsigned)operation),
                  int32(unit, tag_of(unit, instruction, order)));
    replace_instruction(instruction, from_word(unit, old, type));
}

static void hook_cas(struct unit *unit, LLVMValueRef instruction)
{
    LLVMBuilderRef builder = unit->builder;
    LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(instruction, 1));
    enum order success = order_of(LLVMGetCmpXchgSuccessOrdering(instruction));
    enum order failure = order_of(LLVMGetCmpXchgFailureOrdering(instruction));
    bool weak = LLVMGetWeak(instruction);
    unit->has_weak_orders |= success < ORDER_ACQ_REL || failure == ORDER_RELAXED;
    unsigned tag = tag_of(unit, instruction, success) |
                   (unsigned)failure << TAG_FAILURE_ORDER_SHIFT | (weak ? TAG_WEAK : 0);

    emit_before(unit, instruction);
    LLVMValueRef expected = to_word(unit, LLVMGetOperand(instruction, 1));
    LLVMValueRef old = EMIT_CALL(unit, hook_name(unit, "cas", type), word_type(unit, type),
                                 LLVMGetOperand(instruction, 0), expected,
                                 to_word(unit, LLVMGetOperand(instruction, 2)), int32(unit, tag));
    LLVMValueRef swapped = LLVMBuildICmp(builder, LLVMIntEQ, old, expected, "");
    if (weak) {
        LLVMValueRef flag = declare_global(unit, "linfuzz_cas_spurious", unit->i8);
        LLVMValueRef spurious = LLVMBuildLoad2(builder, unit->i8, flag, "");
        swapped = LLVMBuildAnd(builder, swapped, LLVMBuildIsNull(builder, spurious, ""), "");
    }
    LLVMValueRef pair = LLVMGetPoison(LLVMTypeOf(instruction));
    pair = LLVMBuildInsertValue(builder, pair, from_word(unit, old, type), 0, "");
    replace_instruction(instruction, LLVMBuildInsertValue(builder, pair, swapped, 1, ""));
}

void emit_fence(struct unit *unit, LLVMValueRef instruction, enum order order)
{
    unit->has_fences = true;
    emit_before(unit, instruction);
    EMIT_CALL(unit, "linfuzz_hook_fence", unit->void_type,
              int32(unit, tag_of(unit, instruction, order)));
}

void hook_access(struct unit *unit, LLVMValueRef instruction)
{
    switch (LLVMGetInstructionOpcode(instruction)) {
    case LLVMLoad:
        hook_load_or_store(unit, instruction, false);
        break;
    case LLVMStore:
        hook_load_or_store(unit, instruction, true);
        break;
    case LLVMAtomicRMW:
        hook_rmw(unit, instruction);
        break;
    case LLVMAtomicCmpXchg:
        hook_cas(unit, instruction);
        break;
    case LLVMFence:
        if (!LLVMIsAtomicSingleThread(instruction)) {
            emit_fence(unit, instruction, order_of(LLVMGetOrdering(instruction)));
            replace_instruction(instruction, NULL);
        }
        break;
    default:
        break;
    }
}
