/* Puts the hooks of stress/life/rcu.c around liburcu's calls. Each call gets a wrapper, so that
 * calls through a pointer are covered too. */
#include "stress/prepare/prepare.h"

#include <stdio.h>
#include <string.h>

static const struct wrapping {
    const char *call, *before, *after;
} wrappings[] = {
    {"read_lock", NULL, "read_begun"},
    {"read_unlock", "read_ending", NULL},
    {"register_thread", NULL, "read_begun"},
    {"unregister_thread", "read_ending", NULL},
    {"thread_online", NULL, "read_begun"},
    {"thread_offline", "read_ending", NULL},
    {"quiescent_state", "read_ending", "read_begun"},
    {"synchronize_rcu", "grace_beginning", "grace_ended"},
    {"barrier", "read_ending", "callbacks_ended"},
    {"call_rcu", NULL, NULL},
};

const char *rcu_call_name(const char *function)
{
    static const char *const flavours[] = {"urcu_memb_", "urcu_mb_", "urcu_signal_", "urcu_qsbr_",
                                           "urcu_bp_"};
    function += *function == '_';
    for (size_t i = 0; i < sizeof flavours / sizeof *flavours; i++)
        if (starts_with(function, flavours[i]))
            return function + strlen(flavours[i]);
    return NULL;
}

bool is_rcu_pointer_call(const char *function)
{
    const char *suffix = strrchr(function, '_');
    return (starts_with(function, "rcu_") || starts_with(function, "urcu_bp_")) &&
           strcmp(suffix, "_sym") == 0;
}

/* Linking renames the copies of a static function to NAME.1, NAME.2 and so on. */
static const struct wrapping *wrapping_of(LLVMValueRef function)
{
    const char *call = rcu_call_name(name_of(function));
    for (size_t i = 0; call && i < sizeof wrappings / sizeof *wrappings; i++)
        if (strcspn(call, ".") == strlen(wrappings[i].call) && starts_with(call, wrappings[i].call))
            return &wrappings[i];
    return NULL;
}

static void wrap(LLVMModuleRef module, LLVMValueRef real, const struct wrapping *wrapping)
{
    LLVMTypeRef type = LLVMGlobalGetValueType(real);
    bool defers = !wrapping->before && !wrapping->after;
    if (LLVMCountParams(real) != (defers ? 2 : 0) || LLVMGetReturnType(type) != LLVMVoidType())
        return;
    LLVMValueRef wrapper = LLVMAddFunction(module, "linfuzz_stress_rcu_wrapper", type);
    LLVMSetLinkage(wrapper, LLVMInternalLinkage);
    LLVMReplaceAllUsesWith(real, wrapper);

    LLVMBuilderRef builder = LLVMCreateBuilder();
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlock(wrapper, ""));
    LLVMValueRef call = defers ? NULL : LLVMBuildCall2(builder, type, real, NULL, 0, "");
    LLVMValueRef end = LLVMBuildRetVoid(builder);
    LLVMDisposeBuilder(builder);
    if (defers)
        call_hook(end, end, "call_rcu",
                  (LLVMValueRef[]){LLVMGetParam(wrapper, 0), LLVMGetParam(wrapper, 1), real}, 3);
    if (wrapping->before)
        call_hook(call, call, wrapping->before, NULL, 0);
    if (wrapping->after)
        call_hook(end, end, wrapping->after, NULL, 0);
}

void wrap_rcu_calls(LLVMModuleRef module)
{
    EACH_FUNCTION (function, module)
        if (wrapping_of(function))
            wrap(module, function, wrapping_of(function));
}
