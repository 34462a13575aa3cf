/* instrument -o OBJECT BITCODE...: links the files, adds the hooks and writes one object. An output
 * name that ends in .ll gets the IR as text instead. */
#include "fuzz/instrument/instrument.h"
#include "fuzz/instrument/module.h"

#include <llvm-c/Analysis.h>
#include <stdlib.h>
#include <string.h>

/* Locals become registers and small functions are inlined, but no shared access is added, moved
 * across a synchronising one, or dropped for having undefined behaviour. */
static const char passes_before_hooks[] =
    "globaldce,function(lower-expect,sroa,early-cse,simplifycfg),always-inline,"
    "cgscc(inline,function(sroa,early-cse,instsimplify,simplifycfg)),"
    "function(lower-constant-intrinsics,instsimplify,simplifycfg,break-crit-edges),"
    "elim-avail-extern,globaldce";
static const char passes_after_hooks[] = "function(instcombine<no-verify-fixpoint>,simplifycfg)";

static void prepare_function(LLVMValueRef function)
{
    const LLVMAttributeIndex whole = (LLVMAttributeIndex)LLVMAttributeFunctionIndex;
    /* With this attribute LLVM speculates no load, which would look like a race. */
    LLVMAddAttributeAtIndex(
        function, whole,
        LLVMCreateEnumAttribute(LLVMGetGlobalContext(), attribute_kind("sanitize_thread"), 0));
    LLVMAddTargetDependentFunctionAttr(function, "disable-tail-calls", "true");
    /* Probes make a huge frame hit the guard pages instead of another fiber's stack. */
    LLVMAddTargetDependentFunctionAttr(function, "probe-stack", "inline-asm");
    LLVMRemoveEnumAttributeAtIndex(function, whole, attribute_kind("memory"));
}

static void hook_function(struct unit *unit, LLVMValueRef function)
{
    struct value_list original = {0};
    for (LLVMBasicBlockRef b = LLVMGetFirstBasicBlock(function); b; b = LLVMGetNextBasicBlock(b))
        for (LLVMValueRef i = LLVMGetFirstInstruction(b); i; i = LLVMGetNextInstruction(i))
            list_add(&original, i);
    for (unsigned i = 0; i < original.count; i++) {
        LLVMValueRef instruction = original.items[i];
        LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
        if (opcode == LLVMCall || opcode == LLVMCallBr || opcode == LLVMInvoke)
            hook_call(unit, instruction);
        else
            hook_access(unit, instruction);
    }
    free((void *)original.items);
    hook_silent_loops(unit, function);
    mark_edges(unit, function);
}

static void instrument(struct unit *unit, LLVMTargetMachineRef machine)
{
    LLVMModuleRef module = unit->module;
    redirect_modelled_functions(unit);
    hide_symbols(unit);
    gather_constructors(unit);
    for (LLVMValueRef f = LLVMGetFirstFunction(module); f; f = LLVMGetNextFunction(f))
        if (!LLVMIsDeclaration(f))
            prepare_function(f);
    run_passes(module, machine, passes_before_hooks);

    for (LLVMValueRef f = LLVMGetFirstFunction(module); f; f = LLVMGetNextFunction(f))
        if (!LLVMIsDeclaration(f) && !is_compiler_global(f))
            hook_function(unit, f);
    gather_statics(unit);
    define_site_table(unit);
    define_constant(unit, "linfuzz_edge_count",
                    int32(unit, unit->edge_count < MAX_EDGES ? unit->edge_count : MAX_EDGES));
    define_constant(unit, "linfuzz_needs_fences",
                    int32(unit, unit->has_fences && unit->has_weak_orders));
    define_constant(unit, "linfuzz_calls_libraries", int32(unit, unit->calls_libraries));

    char *error;
    if (LLVMVerifyModule(module, LLVMReturnStatusAction, &error))
        refuse("instrumenting gave invalid code, which is a fault in linfuzz: %s", error);
    run_passes(module, machine, passes_after_hooks);
}

int main(int argc, char **argv)
{
    if (argc < 4 || strcmp(argv[1], "-o") != 0)
        refuse("usage: instrument -o OBJECT BITCODE...");
    LLVMModuleRef module = link_files(argv + 3, argc - 3);
    LLVMTargetMachineRef machine = create_machine(module, LLVMCodeGenLevelLess);
    struct unit unit = {
        .module = module,
        .builder = LLVMCreateBuilder(),
        .layout = LLVMGetModuleDataLayout(module),
        .void_type = LLVMVoidType(),
        .pointer = LLVMPointerTypeInContext(LLVMGetGlobalContext(), 0),
        .i8 = LLVMInt8Type(),
        .i32 = LLVMInt32Type(),
        .i64 = LLVMInt64Type(),
    };
    instrument(&unit, machine);

    write_module(module, machine, argv[2]);
    return 0;
}
