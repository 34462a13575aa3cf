/* Inline x86-64 assembly. A statement runs natively, as one step. Its constraints and its text
 * tell which memory it touches, or that it is a fence, a pause or a reading of the clock. */
#include "fuzz/instrument/instrument.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPERANDS = 64 };

struct operand {
    const char *constraint;
    LLVMValueRef argument; /* NULL for an output that comes back as the statement's value. */
    LLVMTypeRef memory;    /* What the argument points to, for a memory operand. */
};

struct statement {
    LLVMValueRef call;
    char *text, *constraints;
    struct operand operands[MAX_OPERANDS];
    unsigned count;
    bool clobbers_memory;
};

static LLVMTypeRef pointee_type(LLVMValueRef call, unsigned argument)
{
    LLVMAttributeRef attribute =
        LLVMGetCallSiteEnumAttribute(call, argument + 1, attribute_kind("elementtype"));
    return attribute ? LLVMGetTypeAttributeValue(attribute) : NULL;
}

bool is_memory_operand_only(LLVMValueRef user, LLVMValueRef address)
{
    if (!LLVMIsACallInst(user) || !LLVMIsAInlineAsm(LLVMGetCalledValue(user)))
        return false;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(user); i++)
        if (LLVMGetOperand(user, i) == address && !pointee_type(user, i))
            return false;
    return true;
}

static void parse(struct statement *statement, LLVMValueRef call)
{
    LLVMValueRef assembly = LLVMGetCalledValue(call);
    size_t length;
    const char *text = LLVMGetInlineAsmAsmString(assembly, &length);
    *statement = (struct statement){.call = call, .text = strndup(text, length)};
    text = LLVMGetInlineAsmConstraintString(assembly, &length);
    statement->constraints = strndup(text, length);
    if (!statement->text || !statement->constraints)
        refuse("out of memory");

    unsigned argument = 0;
    char *rest = statement->constraints;
    for (char *word; (word = strsep(&rest, ",")) && statement->count < MAX_OPERANDS;) {
        statement->clobbers_memory |= strcmp(word, "~{memory}") == 0;
        if (!*word || *word == '~' || *word == '!')
            continue;
        struct operand *operand = &statement->operands[statement->count++];
        operand->constraint = word;
        if (*word != '=' || strchr(word, '*')) {
            operand->memory = pointee_type(call, argument);
            operand->argument = LLVMGetOperand(call, argument++);
        }
    }
}

static bool mentions(const struct statement *statement, const char *word)
{
    return strcasestr(statement->text, word) != NULL;
}

/* The number of the operand that a reference such as $3 or ${3:q} names, or -1. */
static int operand_number(const struct statement *statement, const char *reference)
{
    if (!reference || *reference != '$')
        return -1;
    reference += reference[1] == '{' ? 2 : 1;
    if (!isdigit((unsigned char)*reference))
        return -1;
    unsigned long number = strtoul(reference, NULL, 10);
    return number < statement->count ? (int)number : -1;
}

/* Libraries often declare a load's operand as "+m", so a lone move is told by its destination. */
static enum access_kind kind_of(const struct statement *statement, bool declared_output)
{
    const char *comma = strchr(statement->text, ',');
    if (!mentions(statement, "mov") || !comma || strchr(comma + 1, ','))
        return declared_output || mentions(statement, "lock") || mentions(statement, "xchg")
                   ? ACCESS_RMW
                   : ACCESS_LOAD;
    int destination = operand_number(statement, strchr(comma, '$'));
    bool stores =
        strchr(comma, '(') || (destination >= 0 && statement->operands[destination].memory);
    return stores ? ACCESS_STORE : ACCESS_LOAD;
}

/* The width that the suffix of the instruction ending at `end` states, as in "lock xaddq", or 0. */
static unsigned stated_width(const char *text, const char *end)
{
    static const char *const stems[] = {"mov", "xchg", "add", "sub", "and", "or", "inc",
                                        "dec", "neg",  "not", "bts", "btr", "btc"};
    static const char suffixes[] = "bwlq";
    const char *at = end;
    while (at > text && !strchr(";\n", at[-1]))
        at--;
    for (; at < end; at++) {
        for (size_t i = 0; i < sizeof stems / sizeof *stems; i++) {
            const char *suffix = at + strlen(stems[i]);
            if (starts_with(at, stems[i]) && suffix < end && strchr(suffixes, *suffix) &&
                isblank((unsigned char)suffix[1]))
                return 1U << (strchr(suffixes, *suffix) - suffixes);
        }
    }
    return 0;
}

/* Libraries cast an operand to char so that it may alias anything; the instruction then tells. */
static unsigned size_of(const struct unit *unit, const struct statement *statement, unsigned number)
{
    if (mentions(statement, "cmpxchg16b"))
        return 16;
    unsigned size = (unsigned)LLVMStoreSizeOfType(unit->layout, statement->operands[number].memory);
    for (const char *at = statement->text; (at = strchr(at, '$')); at++) {
        if (operand_number(statement, at) != (int)number)
            continue;
        unsigned width = stated_width(statement->text, at);
        size = width > size ? width : size;
    }
    return size;
}

static bool hook_memory_operand(struct unit *unit, const struct statement *statement)
{
    for (unsigned i = 0; i < statement->count; i++) {
        const struct operand *operand = &statement->operands[i];
        if (!operand->memory || is_private_memory(operand->argument))
            continue;
        bracket_access(unit, statement->call, operand->argument, size_of(unit, statement, i),
                       kind_of(statement, operand->constraint[0] == '='));
        return true;
    }
    return false;
}

/* An address that comes in a register, as in "lock xaddl %0, 8(%1)". */
static bool hook_register_address(struct unit *unit, const struct statement *statement)
{
    for (const char *open = statement->text; (open = strchr(open, '(')); open++) {
        int number = operand_number(statement, open + 1);
        LLVMValueRef base = number < 0 ? NULL : statement->operands[number].argument;
        if (!base)
            continue;
        const char *start = open;
        while (start > statement->text && (isalnum((unsigned char)start[-1]) || start[-1] == '-'))
            start--;
        LLVMValueRef offset = LLVMConstInt(unit->i64, (uint64_t)strtoll(start, NULL, 0), true);
        emit_before(unit, statement->call);
        if (LLVMGetTypeKind(LLVMTypeOf(base)) == LLVMIntegerTypeKind)
            base = LLVMBuildIntToPtr(unit->builder, base, unit->pointer, "");
        LLVMValueRef address = LLVMBuildGEP2(unit->builder, unit->i8, base, &offset, 1, "");
        unsigned size = mentions(statement, "cmpxchg16b") ? 16 : 0;
        bracket_access(unit, statement->call, address, size,
                       kind_of(statement, statement->clobbers_memory));
        return true;
    }
    return false;
}

static void replace_cycle_counter(struct unit *unit, const struct statement *statement)
{
    LLVMBuilderRef builder = unit->builder;
    LLVMTypeRef type = LLVMTypeOf(statement->call);
    emit_before(unit, statement->call);
    LLVMValueRef cycles = emit_call(unit, "linfuzz_hook_cycles", unit->i64, NULL, 0);
    if (LLVMGetTypeKind(type) == LLVMIntegerTypeKind) {
        replace_instruction(statement->call, LLVMBuildIntCast2(builder, cycles, type, false, ""));
        return;
    }
    LLVMValueRef result = LLVMConstNull(type);
    for (unsigned i = 0, field = 0; i < statement->count; i++) {
        const struct operand *operand = &statement->operands[i];
        if (operand->argument)
            continue;
        bool high = strstr(operand->constraint, "dx");
        if (high || strstr(operand->constraint, "ax")) {
            LLVMValueRef half =
                LLVMBuildLShr(builder, cycles, LLVMConstInt(unit->i64, high ? 32 : 0, false), "");
            half = LLVMBuildTrunc(builder, half, unit->i32, "");
            half =
                LLVMBuildIntCast2(builder, half, LLVMStructGetTypeAtIndex(type, field), false, "");
            result = LLVMBuildInsertValue(builder, result, half, field, "");
        }
        field++;
    }
    replace_instruction(statement->call, result);
}

static void hook_statement(struct unit *unit, const struct statement *statement)
{
    LLVMValueRef call = statement->call;
    if (mentions(statement, "syscall") || mentions(statement, "sysenter")) {
        emit_unsupported(unit, call, "a system call in inline assembly");
        return;
    }
    if (mentions(statement, "rdtsc") && LLVMTypeOf(call) != unit->void_type) {
        replace_cycle_counter(unit, statement);
        return;
    }
    if (mentions(statement, "prefetch") || starts_with(statement->text, "lea"))
        return;
    bool has_code = statement->text[strspn(statement->text, " \t\n")] != '\0';
    if (has_code &&
        (hook_memory_operand(unit, statement) || hook_register_address(unit, statement)))
        return;
    /* On x86 a bare compiler barrier is how per-processor code writes acquire and release. */
    if (statement->clobbers_memory || mentions(statement, "fence"))
        emit_fence(unit, call, ORDER_ACQ_REL);
    if (mentions(statement, "pause") ||
        (mentions(statement, "rep") && mentions(statement, "nop"))) {
        emit_before(unit, call);
        EMIT_CALL(unit, "linfuzz_hook_pause", unit->void_type,
                  int32(unit, add_site(unit, call, NULL)));
        if (!statement->count && LLVMIsACallInst(call))
            replace_instruction(call, NULL);
    }
}

void hook_assembly(struct unit *unit, LLVMValueRef call)
{
    struct statement statement;
    parse(&statement, call);
    hook_statement(unit, &statement);
    free(statement.text);
    free(statement.constraints);
}
