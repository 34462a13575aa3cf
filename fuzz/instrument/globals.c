/* Moves the target's state to where the runtime can restore it: statics into sections of their
 * own, thread-locals into a template, and constructors into a list run for each execution. */
#include "fuzz/instrument/instrument.h"

#include <llvm-c/Comdat.h>
#include <stdlib.h>
#include <string.h>

bool is_compiler_global(LLVMValueRef global)
{
    const char *name = name_of(global);
    return starts_with(name, "llvm.") || starts_with(name, "__llvm") ||
           starts_with(name, "__prof") || starts_with(name, "__covrec");
}

static void hide(LLVMValueRef symbol)
{
    LLVMLinkage linkage = LLVMGetLinkage(symbol);
    if (LLVMIsDeclaration(symbol) || is_compiler_global(symbol) || linkage == LLVMPrivateLinkage ||
        linkage == LLVMAvailableExternallyLinkage ||
        strcmp(name_of(symbol), "linfuzz_adapter") == 0)
        return;
    LLVMSetLinkage(symbol, LLVMInternalLinkage);
    LLVMSetComdat(symbol, NULL);
}

/* With only the adapter left visible, no name of the user's can clash with a library's, and a
 * `main` of theirs is dropped with whatever else is unused. */
void hide_symbols(struct unit *unit)
{
    for (LLVMValueRef f = LLVMGetFirstFunction(unit->module); f; f = LLVMGetNextFunction(f))
        hide(f);
    for (LLVMValueRef g = LLVMGetFirstGlobal(unit->module); g; g = LLVMGetNextGlobal(g))
        hide(g);
}

static unsigned long long priority_of(LLVMValueRef entry)
{
    return LLVMConstIntGetZExtValue(LLVMGetOperand(entry, 0));
}

void gather_constructors(struct unit *unit)
{
    struct value_list list = {0};
    LLVMValueRef table = LLVMGetNamedGlobal(unit->module, "llvm.global_ctors");
    int count = table ? LLVMGetNumOperands(LLVMGetInitializer(table)) : 0;
    for (int i = 0; i < count; i++) {
        LLVMValueRef entry = LLVMGetOperand(LLVMGetInitializer(table), (unsigned)i);
        list_add(&list, entry);
        unsigned at = list.count - 1;
        for (; at && priority_of(list.items[at - 1]) > priority_of(entry); at--)
            list.items[at] = list.items[at - 1];
        list.items[at] = entry;
    }
    for (unsigned i = 0; i < list.count; i++)
        list.items[i] = LLVMGetOperand(list.items[i], 1);
    list_add(&list, LLVMConstNull(unit->pointer));
    define_constant(unit, "linfuzz_constructors",
                    LLVMConstArray2(unit->pointer, list.items, list.count));
    free((void *)list.items);
    if (table)
        LLVMDeleteGlobal(table);

    /* An execution ends without an exit, so destructors never run. */
    table = LLVMGetNamedGlobal(unit->module, "llvm.global_dtors");
    if (table)
        LLVMDeleteGlobal(table);
}

static void lower_thread_local(struct unit *unit, LLVMValueRef global)
{
    struct value_list uses = {0};
    for (LLVMUseRef use = LLVMGetFirstUse(global); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (LLVMIsACallInst(user) &&
            starts_with(name_of(LLVMGetCalledValue(user)), "llvm.threadlocal.address"))
            list_add(&uses, user);
    }
    LLVMSetThreadLocal(global, false);
    for (unsigned i = 0; i < uses.count; i++) {
        emit_before(unit, uses.items[i]);
        LLVMValueRef offset = LLVMBuildLoad2(
            unit->builder, unit->i64, declare_global(unit, "linfuzz_tls_offset", unit->i64), "");
        /* By way of an integer, so that LLVM does not take the result for the template. */
        LLVMValueRef sum =
            LLVMBuildAdd(unit->builder, offset, LLVMConstPtrToInt(global, unit->i64), "");
        replace_instruction(uses.items[i],
                            LLVMBuildIntToPtr(unit->builder, sum, unit->pointer, ""));
    }
    free((void *)uses.items);
}

static LLVMValueRef variable_row(struct unit *unit, LLVMValueRef global)
{
    uint64_t size = LLVMABISizeOfType(unit->layout, LLVMGlobalGetValueType(global));
    LLVMValueRef fields[] = {shared_text(unit, name_of(global)), global,
                             LLVMConstInt(unit->i64, size, false)};
    return LLVMConstStruct(fields, sizeof fields / sizeof(LLVMValueRef), false);
}

/* fuzz/runtime/statics.ld places these sections. */
void gather_statics(struct unit *unit)
{
    struct value_list rows = {0};
    for (LLVMValueRef g = LLVMGetFirstGlobal(unit->module); g; g = LLVMGetNextGlobal(g)) {
        if (LLVMIsDeclaration(g) || is_compiler_global(g))
            continue;
        if (LLVMIsThreadLocal(g)) {
            lower_thread_local(unit, g);
            LLVMSetGlobalConstant(g, false);
            LLVMSetSection(g, ".data.linfuzz_tls");
        } else if (LLVMIsGlobalConstant(g)) {
            continue;
        } else {
            LLVMSetSection(g, LLVMIsNull(LLVMGetInitializer(g)) ? ".bss.linfuzz" : ".data.linfuzz");
        }
        list_add(&rows, variable_row(unit, g));
    }
    LLVMTypeRef row =
        LLVMStructType((LLVMTypeRef[]){unit->pointer, unit->pointer, unit->i64}, 3, false);
    list_add(&rows, LLVMConstNull(row));
    define_constant(unit, "linfuzz_variables", LLVMConstArray2(row, rows.items, rows.count));
    free((void *)rows.items);
}
