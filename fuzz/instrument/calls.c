/* Calls that leave the target: to the runtime's models, to prebuilt libraries, or to something
 * that cannot be modelled. */
#include "fuzz/instrument/instrument.h"

#include <fnmatch.h>
#include <string.h>

static const char model_prefix[] = "linfuzz_model_";

/* Without _LGPL_SOURCE liburcu's pointer primitives are calls. They become the atomics that the
 * inline forms are. */
static void lower_rcu_pointer_call(struct unit *unit, LLVMValueRef call, const char *name)
{
    LLVMBuilderRef builder = unit->builder;
    LLVMValueRef first = LLVMGetOperand(call, 0), atomic, result;
    emit_before(unit, call);
    if (strstr(name, "_dereference_sym")) {
        /* This one is passed the value, which the caller has just loaded. */
        if (LLVMIsALoadInst(first))
            LLVMSetOrdering(first, LLVMAtomicOrderingAcquire);
        result = first;
    } else if (strstr(name, "_set_pointer_sym")) {
        result = LLVMGetOperand(call, 1);
        atomic = LLVMBuildStore(builder, result, first);
        LLVMSetOrdering(atomic, LLVMAtomicOrderingRelease);
    } else if (strstr(name, "_xchg_pointer_sym")) {
        result = LLVMBuildAtomicRMW(builder, LLVMAtomicRMWBinOpXchg, first, LLVMGetOperand(call, 1),
                                    LLVMAtomicOrderingSequentiallyConsistent, false);
    } else {
        atomic =
            LLVMBuildAtomicCmpXchg(builder, first, LLVMGetOperand(call, 1), LLVMGetOperand(call, 2),
                                   LLVMAtomicOrderingSequentiallyConsistent,
                                   LLVMAtomicOrderingSequentiallyConsistent, false);
        result = LLVMBuildExtractValue(builder, atomic, 0, "");
    }
    replace_instruction(call, result);
}

static bool is_rcu_pointer_primitive(const char *name)
{
    return fnmatch("?(urcu_bp|rcu)_@(dereference|@(set|xchg|cmpxchg)_pointer)_sym", name,
                   FNM_EXTMATCH) == 0;
}

static void lower_rcu_pointer_calls(struct unit *unit, LLVMValueRef function)
{
    for (LLVMUseRef use = LLVMGetFirstUse(function), next; use; use = next) {
        next = LLVMGetNextUse(use);
        LLVMValueRef call = LLVMGetUser(use);
        if (LLVMIsACallInst(call) && LLVMGetCalledValue(call) == function)
            lower_rcu_pointer_call(unit, call, name_of(function));
    }
}

void redirect_modelled_functions(struct unit *unit)
{
    for (LLVMValueRef f = LLVMGetFirstFunction(unit->module); f; f = LLVMGetNextFunction(f)) {
        bool defined = !LLVMIsDeclaration(f) && LLVMGetLinkage(f) != LLVMAvailableExternallyLinkage;
        char buffer[128];
        const char *name = modelled_name(name_of(f), defined, buffer, sizeof buffer);
        if (name)
            LLVMReplaceAllUsesWith(f, declare_function(unit, name, LLVMGlobalGetValueType(f)));
        else if (!defined && is_rcu_pointer_primitive(name_of(f)))
            lower_rcu_pointer_calls(unit, f);
    }
}

static void emit_site(struct unit *unit, LLVMValueRef call, const char *callee)
{
    emit_before(unit, call);
    LLVMBuildStore(unit->builder, int32(unit, add_site(unit, call, callee)),
                   declare_global(unit, "linfuzz_site", unit->i32));
}

void emit_unsupported(struct unit *unit, LLVMValueRef instruction, const char *what)
{
    emit_site(unit, instruction, what);
    emit_call(unit, "linfuzz_hook_unsupported", unit->void_type, NULL, 0);
}

static void hook_intrinsic(struct unit *unit, LLVMValueRef call, const char *name)
{
    if (starts_with(name, "llvm.memcpy") || starts_with(name, "llvm.memmove")) {
        hook_range(unit, call, 1, false);
        hook_range(unit, call, 0, true);
    } else if (starts_with(name, "llvm.memset")) {
        hook_range(unit, call, 0, true);
    } else if (starts_with(name, "llvm.x86.sse") && strstr(name, "fence")) {
        emit_fence(unit, call, ORDER_ACQ_REL);
    } else if (strcmp(name, "llvm.x86.sse2.pause") == 0) {
        emit_before(unit, call);
        EMIT_CALL(unit, "linfuzz_hook_pause", unit->void_type,
                  int32(unit, add_site(unit, call, NULL)));
        replace_instruction(call, NULL);
    } else if (strcmp(name, "llvm.x86.rdtsc") == 0 || strcmp(name, "llvm.readcyclecounter") == 0) {
        emit_before(unit, call);
        replace_instruction(call, emit_call(unit, "linfuzz_hook_cycles", unit->i64, NULL, 0));
    } else if (strcmp(name, "llvm.x86.rdtscp") == 0) {
        emit_before(unit, call);
        LLVMValueRef cycles = emit_call(unit, "linfuzz_hook_cycles", unit->i64, NULL, 0);
        LLVMValueRef on_processor_0 = LLVMConstNull(LLVMTypeOf(call));
        replace_instruction(call,
                            LLVMBuildInsertValue(unit->builder, on_processor_0, cycles, 0, ""));
    }
}

static void hook_library_call(struct unit *unit, LLVMValueRef call, const char *name)
{
    unit->calls_libraries = true;
    emit_site(unit, call, name);
    emit_call(unit, "linfuzz_hook_library_enter", unit->void_type, NULL, 0);
    emit_after(unit, call);
    emit_call(unit, "linfuzz_hook_library_leave", unit->void_type, NULL, 0);
}

void hook_call(struct unit *unit, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (LLVMIsAInlineAsm(callee)) {
        hook_assembly(unit, call);
        return;
    }
    if (!LLVMIsAFunction(callee)) {
        emit_site(unit, call, NULL); /* It may be a pointer to `free`, say. */
        return;
    }
    const char *name = name_of(callee);
    if (LLVMIsAIntrinsicInst(call)) {
        hook_intrinsic(unit, call, name);
    } else if (starts_with(name, model_prefix)) {
        /* The C library declares some of these const or pure; the models are not. */
        LLVMRemoveCallSiteEnumAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                        attribute_kind("memory"));
        emit_site(unit, call, name + strlen(model_prefix));
    } else if (LLVMIsDeclaration(callee) && !starts_with(name, "linfuzz_")) {
        enum outside_function what = classify_function(name);
        if (what == OUTSIDE_UNSUPPORTED)
            emit_unsupported(unit, call, name);
        else if (what == OUTSIDE_LIBRARY && LLVMIsACallInst(call))
            hook_library_call(unit, call, name);
    }
}
