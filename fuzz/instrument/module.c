#include "fuzz/instrument/module.h"

#include "fuzz/instrument/instrument.h"

#include <llvm-c/BitReader.h>
#include <llvm-c/Linker.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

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

LLVMModuleRef link_files(char **paths, int count)
{
    LLVMContextSetDiagnosticHandler(LLVMGetGlobalContext(), on_diagnostic, NULL);
    LLVMModuleRef whole = NULL;
    for (int i = 0; i < count; i++) {
        LLVMMemoryBufferRef buffer;
        LLVMModuleRef module;
        char *error;
        if (LLVMCreateMemoryBufferWithContentsOfFile(paths[i], &buffer, &error))
            refuse("cannot read %s: %s", paths[i], error);
        if (LLVMParseBitcode2(buffer, &module))
            refuse("cannot link %s", paths[i]);
        /* Before linking, which renames all but one file's list of unused functions. */
        if (LLVMGetNamedFunction(module, "llvm.instrprof.increment"))
            run_passes(module, NULL, "instrprof");
        if (whole && LLVMLinkModules2(whole, module))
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

LLVMTargetMachineRef create_machine(LLVMModuleRef module, LLVMCodeGenOptLevel level)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMInitializeNativeAsmParser();
    LLVMTargetRef target;
    char *error;
    if (LLVMGetTargetFromTriple(LLVMGetTarget(module), &target, &error))
        refuse("%s", error);
    return LLVMCreateTargetMachine(target, LLVMGetTarget(module), "", "", level, LLVMRelocPIC,
                                   LLVMCodeModelDefault);
}

void run_passes(LLVMModuleRef module, LLVMTargetMachineRef machine, const char *passes)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module, passes, machine, options);
    if (error)
        refuse("%s", LLVMGetErrorMessage(error));
    LLVMDisposePassBuilderOptions(options);
}

void write_module(LLVMModuleRef module, LLVMTargetMachineRef machine, const char *output)
{
    const char *ending = strrchr(output, '.');
    char *error;
    if (ending && strcmp(ending, ".ll") == 0
            ? LLVMPrintModuleToFile(module, output, &error)
            : LLVMTargetMachineEmitToFile(machine, module, output, LLVMObjectFile, &error))
        refuse("cannot write %s: %s", output, error);
}
