/* The table of source positions, so that a report needs no symbolizer for its steps. */
#include "fuzz/instrument/instrument.h"

#include <limits.h>
#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where LLVM keeps a scope's parent and a subprogram's name; its C API has no getters for them. */
enum { SCOPE_PARENT_OPERAND = 1, SUBPROGRAM_NAME_OPERAND = 2, MAX_SCOPE_OPERANDS = 32 };

LLVMValueRef shared_text(struct unit *unit, const char *text)
{
    if (!text)
        return LLVMConstNull(unit->pointer);
    char name[PATH_MAX + 16];
    snprintf(name, sizeof name, "linfuzz.text.%s", text);
    LLVMValueRef global = LLVMGetNamedGlobal(unit->module, name);
    if (!global) {
        define_constant(unit, name, LLVMConstString(text, (unsigned)strlen(text), false));
        global = LLVMGetNamedGlobal(unit->module, name);
        LLVMSetLinkage(global, LLVMPrivateLinkage);
    }
    return global;
}

static LLVMValueRef scope_operand(LLVMMetadataRef scope, unsigned index)
{
    LLVMValueRef node = LLVMMetadataAsValue(LLVMGetGlobalContext(), scope);
    LLVMValueRef operands[MAX_SCOPE_OPERANDS];
    unsigned count = LLVMGetMDNodeNumOperands(node);
    if (count <= index || count > MAX_SCOPE_OPERANDS)
        return NULL;
    LLVMGetMDNodeOperands(node, operands);
    return operands[index];
}

static LLVMValueRef function_text(struct unit *unit, LLVMMetadataRef scope)
{
    while (LLVMGetMetadataKind(scope) != LLVMDISubprogramMetadataKind)
        scope = LLVMValueAsMetadata(scope_operand(scope, SCOPE_PARENT_OPERAND));
    LLVMValueRef name = scope_operand(scope, SUBPROGRAM_NAME_OPERAND);
    unsigned length = 0;
    const char *start = name ? LLVMGetMDString(name, &length) : "";
    char text[NAME_MAX];
    snprintf(text, sizeof text, "%.*s", (int)length, start);
    return shared_text(unit, text);
}

static LLVMValueRef file_text(struct unit *unit, LLVMMetadataRef scope)
{
    LLVMMetadataRef file = LLVMDIScopeGetFile(scope);
    unsigned name_length, folder_length;
    const char *name = LLVMDIFileGetFilename(file, &name_length);
    const char *folder = LLVMDIFileGetDirectory(file, &folder_length);
    char path[PATH_MAX];
    if (!folder_length || (name_length && name[0] == '/'))
        snprintf(path, sizeof path, "%.*s", (int)name_length, name);
    else
        snprintf(path, sizeof path, "%.*s/%.*s", (int)folder_length, folder, (int)name_length,
                 name);
    return shared_text(unit, path);
}

static unsigned add_row(struct unit *unit, LLVMValueRef file, LLVMValueRef function,
                        const char *callee, unsigned line, unsigned inlined_at)
{
    if (unit->sites.count > TAG_SITE_MASK)
        refuse("the target has more than %d places that touch memory", TAG_SITE_MASK);
    LLVMValueRef fields[] = {file, function, shared_text(unit, callee), int32(unit, line),
                             int32(unit, inlined_at)};
    list_add(&unit->sites, LLVMConstStruct(fields, sizeof fields / sizeof(LLVMValueRef), false));
    return unit->sites.count - 1;
}

static unsigned add_location(struct unit *unit, LLVMMetadataRef location, const char *callee)
{
    LLVMMetadataRef caller = LLVMDILocationGetInlinedAt(location);
    unsigned inlined_at = caller ? add_location(unit, caller, NULL) : 0;
    LLVMMetadataRef scope = LLVMDILocationGetScope(location);
    return add_row(unit, file_text(unit, scope), function_text(unit, scope), callee,
                   LLVMDILocationGetLine(location), inlined_at);
}

static void reserve_unknown_site(struct unit *unit)
{
    if (!unit->sites.count)
        add_row(unit, shared_text(unit, ""), shared_text(unit, ""), NULL, 0, 0);
}

unsigned add_site(struct unit *unit, LLVMValueRef instruction, const char *callee)
{
    reserve_unknown_site(unit);
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    if (location)
        return add_location(unit, location, callee);
    LLVMValueRef function = LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
    return add_row(unit, shared_text(unit, ""), shared_text(unit, name_of(function)), callee, 0, 0);
}

void define_site_table(struct unit *unit)
{
    reserve_unknown_site(unit);
    LLVMTypeRef row = LLVMTypeOf(unit->sites.items[0]);
    define_constant(unit, "linfuzz_sites",
                    LLVMConstArray2(row, unit->sites.items, unit->sites.count));
    define_constant(unit, "linfuzz_site_count", int32(unit, unit->sites.count));
}
