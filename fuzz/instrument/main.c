/* instrument -o OBJECT BITCODE...: links the files, adds the hooks and writes one object. An output
 * name that ends in .ll gets the IR as text instead. */
#include "fuzz/instrument/instrument.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/BitReader.h>
#include <llvm-c/Linker.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>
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

static void on_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context)
{
    (void)context;
    if (LLVMGetDiagInfoSeverity(diagnostic) != LLVMDSError)
        return;
    const char *text = LLVMGetDiagInfoDescription(diagnostic);
    if (strstr(text, "'linfuzz_adapter'"))
        refuse("more than one file has an adapter; give the files of one at a time");
    refuse("%s", text);
}

static LLVMModuleRef link_files(char **paths, int count)
{
    LLVMModuleRef whole = NULL;
    for (int i = 0; i < count; i++) {
        LLVMMemoryBufferRef buffer;
        LLVMModuleRef module;
        char *error;
        if (LLVMCreateMemoryBufferWithContentsOfFile(paths[i], &buffer, &error))
            refuse("cannot read %s: %s", paths[i], error);
        if (LLVMParseBitcode2(buffer, &module) || (whole && LLVMLinkModules2(whole, module)))
            refuse("cannot link %s", paths[i]);
        if (!whole)
            whole = module;
    }
    LLVMValueRef adapter = LLVMGetNamedGlobal(whole, "linfuzz_adapter");
    if (!adapter || LLVMIsDeclaration(adapter))
        refuse("no adapter: none of the files uses a macro such as LINFUZZ_QUEUE. "
               "`linfuzz new KIND` writes one to start from");
    return whole;
}

static LLVMTargetMachineRef create_machine(LLVMModuleRef module)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMInitializeNativeAsmParser();
    LLVMTargetRef target;
    char *error;
    if (LLVMGetTargetFromTriple(LLVMGetTarget(module), &target, &error))
        refuse("%s", error);
    return LLVMCreateTargetMachine(target, LLVMGetTarget(module), "", "", LLVMCodeGenLevelLess,
                                   LLVMRelocPIC, LLVMCodeModelDefault);
}

static void run_passes(LLVMModuleRef module, LLVMTargetMachineRef machine, const char *passes)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module, passes, machine, options);
    if (error)
        refuse("%s", LLVMGetErrorMessage(error));
    LLVMDisposePassBuilderOptions(options);
}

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
    if (LLVMGetNamedFunction(module, "llvm.instrprof.increment"))
        run_passes(module, machine, "instrprof");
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
    LLVMContextSetDiagnosticHandler(LLVMGetGlobalContext(), on_diagnostic, NULL);
    LLVMModuleRef module = link_files(argv + 3, argc - 3);
    LLVMTargetMachineRef machine = create_machine(module);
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

    const char *output = argv[2], *ending = strrchr(output, '.');
    char *error;
    if (ending && strcmp(ending, ".ll") == 0
            ? LLVMPrintModuleToFile(module, output, &error)
            : LLVMTargetMachineEmitToFile(machine, module, output, LLVMObjectFile, &error))
        refuse("cannot write %s: %s", output, error);
    return 0;
}
