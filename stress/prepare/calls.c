#include "stress/prepare/prepare.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <string.h>

enum { MOST_HOOK_ARGUMENTS = 3, HOOK_NAME_SIZE = 64 };

static LLVMValueRef declare_hook(LLVMModuleRef module, const char *hook, LLVMTypeRef type)
{
    char name[HOOK_NAME_SIZE];
    snprintf(name, sizeof name, "linfuzz_stress_%s", hook);
    return LLVMGetNamedFunction(module, name) ?: LLVMAddFunction(module, name, type);
}

void call_hook(LLVMValueRef position, LLVMValueRef origin, const char *hook,
               LLVMValueRef *arguments, unsigned count)
{
    LLVMValueRef function = LLVMGetBasicBlockParent(LLVMGetInstructionParent(position));
    LLVMTypeRef types[MOST_HOOK_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidType(), types, count, false);
    LLVMBuilderRef builder = LLVMCreateBuilder();
    LLVMPositionBuilderBefore(builder, position);
    LLVMSetCurrentDebugLocation2(builder, LLVMInstructionGetDebugLoc(origin));
    LLVMBuildCall2(builder, type, declare_hook(LLVMGetGlobalParent(function), hook, type),
                   arguments, count, "");
    LLVMDisposeBuilder(builder);
}

static bool is_understood(const char *name)
{
    static const char *const prefixes[] = {"llvm.", "linfuzz_", "pthread_", "atexit"};
    static const char *const libraries[] = {LIBC_SO, LIBM_SO};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (starts_with(name, prefixes[i]))
            return true;
    if (rcu_call_name(name))
        return !starts_with(rcu_call_name(name), "defer_");
    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
        void *library = dlopen(libraries[i], RTLD_LAZY);
        if (library && dlsym(library, name))
            return true;
    }
    return is_rcu_pointer_call(name) || starts_with(name, "compat_futex_");
}

const char *find_opaque_call(LLVMModuleRef module)
{
    EACH_FUNCTION (function, module)
        if (LLVMIsDeclaration(function) && LLVMGetFirstUse(function) &&
            !is_understood(name_of(function)))
            return name_of(function);
    return "";
}

/* A target that brings its own allocator keeps it. */
void redirect_library_calls(LLVMModuleRef module)
{
    static const struct {
        const char *name, *hook;
    } redirects[] = {
        {"malloc", "malloc"},
        {"calloc", "calloc"},
        {"realloc", "realloc"},
        {"reallocarray", "reallocarray"},
        {"aligned_alloc", "aligned_alloc"},
        {"memalign", "aligned_alloc"},
        {"posix_memalign", "posix_memalign"},
        {"free", "free"},
        {"__assert_fail", "assert_fail"},
    };
    for (size_t i = 0; i < sizeof redirects / sizeof *redirects; i++) {
        LLVMValueRef function = LLVMGetNamedFunction(module, redirects[i].name);
        if (function && LLVMIsDeclaration(function))
            LLVMReplaceAllUsesWith(function, declare_hook(module, redirects[i].hook,
                                                          LLVMGlobalGetValueType(function)));
    }
}

static bool is_on_stack(LLVMValueRef pointer)
{
    while (LLVMIsAGetElementPtrInst(pointer))
        pointer = LLVMGetOperand(pointer, 0);
    return LLVMIsAAllocaInst(pointer);
}

static bool is_delay_point(LLVMValueRef instruction)
{
    switch (LLVMGetInstructionOpcode(instruction)) {
    case LLVMAtomicCmpXchg:
    case LLVMAtomicRMW:
        return true;
    case LLVMLoad:
        return (LLVMGetOrdering(instruction) != LLVMAtomicOrderingNotAtomic ||
                LLVMGetVolatile(instruction)) &&
               !is_on_stack(LLVMGetOperand(instruction, 0));
    case LLVMStore:
        return !is_on_stack(LLVMGetOperand(instruction, 1));
    case LLVMCall: {
        LLVMValueRef callee = LLVMGetCalledValue(instruction);
        if (LLVMIsAInlineAsm(callee))
            return LLVMGetNumArgOperands(instruction) > 0;
        return LLVMIsAFunction(callee) && LLVMIsDeclaration(callee) &&
               !starts_with(name_of(callee), "llvm.") && !starts_with(name_of(callee), "linfuzz_");
    }
    default:
        return false;
    }
}

void add_delay_points(LLVMModuleRef module)
{
    EACH_FUNCTION (function, module)
        EACH_INSTRUCTION (instruction, function)
            if (is_delay_point(instruction))
                call_hook(instruction, instruction, "point", NULL, 0);
}
