/* The IR step of a stress build. It leaves the target's own accesses and their hardware ordering as
 * they are in a native build, and calls into stress/life from beside them. */
#ifndef STRESS_PREPARE_PREPARE_H
#define STRESS_PREPARE_PREPARE_H

#include "fuzz/instrument/instrument.h"

#define EACH_FUNCTION(function, module)                                                            \
    for (LLVMValueRef function = LLVMGetFirstFunction(module); function;                           \
         (function) = LLVMGetNextFunction(function))

#define EACH_INSTRUCTION(instruction, function)                                                    \
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;                        \
         block = LLVMGetNextBasicBlock(block))                                                     \
        for (LLVMValueRef instruction = LLVMGetFirstInstruction(block); instruction;               \
             (instruction) = LLVMGetNextInstruction(instruction))

/* calls.c */
/* Calls linfuzz_stress_HOOK before `position`, with the source line of `origin`. */
void call_hook(LLVMValueRef position, LLVMValueRef origin, const char *hook,
               LLVMValueRef *arguments, unsigned count);
/* A function of a prebuilt library whose ordering nobody supplies, or "". */
const char *find_opaque_call(LLVMModuleRef module);
void redirect_library_calls(LLVMModuleRef module);
void add_delay_points(LLVMModuleRef module);

/* rcu.c */
/* For urcu_memb_read_lock, or its inline form, "read_lock". NULL outside liburcu's flavours. */
const char *rcu_call_name(const char *function);
/* rcu_set_pointer_sym and its kin, which stand for one atomic access each. */
bool is_rcu_pointer_call(const char *function);
void wrap_rcu_calls(LLVMModuleRef module);

/* orderings.c: what ThreadSanitizer must be told, or it reports races that are not there. */
/* Before inlining. Returns true if there were both fences and relaxed atomics. */
bool supply_orderings(LLVMModuleRef module);

#endif
