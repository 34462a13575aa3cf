#include "fuzz/instrument/instrument.h"
#include "oracles/verdict.h"

#include <llvm-c/DebugInfo.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_HOOK_ARGUMENTS = 4 };

void refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("linfuzz: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(STATUS_BAD_INPUT);
}

void list_add(struct value_list *list, LLVMValueRef value)
{
    if (list->count == list->capacity) {
        list->capacity = list->capacity * 2 + 16;
        void *grown = reallocarray((void *)list->items, list->capacity, sizeof(LLVMValueRef));
        if (!grown)
            refuse("out of memory");
        list->items = (LLVMValueRef *)grown;
    }
    list->items[list->count++] = value;
}

const char *name_of(LLVMValueRef value)
{
    size_t length;
    return LLVMGetValueName2(value, &length);
}

bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

unsigned attribute_kind(const char *name)
{
    return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

LLVMValueRef int32(const struct unit *unit, unsigned value)
{
    return LLVMConstInt(unit->i32, value, false);
}

LLVMValueRef declare_function(struct unit *unit, const char *name, LLVMTypeRef type)
{
    LLVMValueRef function = LLVMGetNamedFunction(unit->module, name);
    return function ? function : LLVMAddFunction(unit->module, name, type);
}

LLVMValueRef declare_global(struct unit *unit, const char *name, LLVMTypeRef type)
{
    LLVMValueRef global = LLVMGetNamedGlobal(unit->module, name);
    if (!global) {
        global = LLVMAddGlobal(unit->module, type, name);
        LLVMSetVisibility(global, LLVMHiddenVisibility); /* So that it is reached with no GOT. */
    }
    return global;
}

void define_constant(struct unit *unit, const char *name, LLVMValueRef value)
{
    LLVMValueRef global = LLVMAddGlobal(unit->module, LLVMTypeOf(value), name);
    LLVMSetInitializer(global, value);
    LLVMSetGlobalConstant(global, true);
}

void emit_before(struct unit *unit, LLVMValueRef instruction)
{
    LLVMPositionBuilderBefore(unit->builder, instruction);
    LLVMSetCurrentDebugLocation2(unit->builder, LLVMInstructionGetDebugLoc(instruction));
}

void emit_after(struct unit *unit, LLVMValueRef instruction)
{
    LLVMPositionBuilderBefore(unit->builder, LLVMGetNextInstruction(instruction));
    LLVMSetCurrentDebugLocation2(unit->builder, LLVMInstructionGetDebugLoc(instruction));
}

LLVMValueRef emit_call(struct unit *unit, const char *name, LLVMTypeRef result,
                       LLVMValueRef *arguments, unsigned count)
{
    LLVMTypeRef parameters[MAX_HOOK_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        parameters[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef type = LLVMFunctionType(result, parameters, count, false);
    return LLVMBuildCall2(unit->builder, type, declare_function(unit, name, type), arguments, count,
                          "");
}

void replace_instruction(LLVMValueRef instruction, LLVMValueRef with)
{
    if (with)
        LLVMReplaceAllUsesWith(instruction, with);
    LLVMInstructionEraseFromParent(instruction);
}
