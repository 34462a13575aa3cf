/* The IR step: turns a target's bitcode into an object that calls the runtime's hooks.
 *
 * Hooks go in after inlining and before any other optimisation, so the accesses that are scheduled
 * are the ones that the source has. */
#ifndef FUZZ_INSTRUMENT_INSTRUMENT_H
#define FUZZ_INSTRUMENT_INSTRUMENT_H

#include "fuzz/abi.h"

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>
#include <stdbool.h>

struct value_list {
    LLVMValueRef *items;
    unsigned count, capacity;
};

struct unit {
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTargetDataRef layout;
    LLVMTypeRef void_type, pointer, i8, i32, i64;
    struct value_list sites;
    unsigned edge_count;
    bool has_fences, has_weak_orders, calls_libraries;
};

/* emit.c: small tools for writing IR. */
_Noreturn void refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));
void list_add(struct value_list *list, LLVMValueRef value);
const char *name_of(LLVMValueRef value);
bool starts_with(const char *text, const char *prefix);
unsigned attribute_kind(const char *name);
LLVMValueRef int32(const struct unit *unit, unsigned value);
LLVMValueRef declare_function(struct unit *unit, const char *name, LLVMTypeRef type);
LLVMValueRef declare_global(struct unit *unit, const char *name, LLVMTypeRef type);
void define_constant(struct unit *unit, const char *name, LLVMValueRef value);
/* New instructions go before, or after, `instruction`, and take its source line. */
void emit_before(struct unit *unit, LLVMValueRef instruction);
void emit_after(struct unit *unit, LLVMValueRef instruction);
LLVMValueRef emit_call(struct unit *unit, const char *name, LLVMTypeRef result,
                       LLVMValueRef *arguments, unsigned count);
#define EMIT_CALL(unit, name, result, ...)                                                         \
    emit_call(unit, name, result, (LLVMValueRef[]){__VA_ARGS__},                                   \
              sizeof((LLVMValueRef[]){__VA_ARGS__}) / sizeof(LLVMValueRef))
void replace_instruction(LLVMValueRef instruction, LLVMValueRef with);

/* sites.c */
LLVMValueRef shared_text(struct unit *unit, const char *text);
unsigned add_site(struct unit *unit, LLVMValueRef instruction, const char *callee);
void define_site_table(struct unit *unit);

/* globals.c */
void hide_symbols(struct unit *unit);
void gather_constructors(struct unit *unit);
void gather_statics(struct unit *unit);
bool is_compiler_global(LLVMValueRef global);

/* accesses.c */
bool is_private_memory(LLVMValueRef pointer);
void hook_access(struct unit *unit, LLVMValueRef instruction);
void hook_range(struct unit *unit, LLVMValueRef call, unsigned operand, bool writes);
void emit_fence(struct unit *unit, LLVMValueRef instruction, enum order order);
/* For an atomic access that has to run natively. */
void bracket_access(struct unit *unit, LLVMValueRef instruction, LLVMValueRef pointer,
                    unsigned size, enum access_kind kind);

/* assembly.c */
void hook_assembly(struct unit *unit, LLVMValueRef call);
/* Whether `user` is assembly that works on the memory at `address` but never sees the address. */
bool is_memory_operand_only(LLVMValueRef user, LLVMValueRef address);

/* calls.c */
void redirect_modelled_functions(struct unit *unit);
void hook_call(struct unit *unit, LLVMValueRef call);
void emit_unsupported(struct unit *unit, LLVMValueRef instruction, const char *what);

/* functions.c: what is known about functions outside the target. */
const char *modelled_name(const char *name, bool defined, char *buffer, size_t size);
enum outside_function { OUTSIDE_HARMLESS, OUTSIDE_LIBRARY, OUTSIDE_UNSUPPORTED };
enum outside_function classify_function(const char *name);

/* flow.c */
void hook_silent_loops(struct unit *unit, LLVMValueRef function);
void mark_edges(struct unit *unit, LLVMValueRef function);

#endif
