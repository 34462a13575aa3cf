/* From bitcode files to one module, and from that to an object. A failure ends the program. */
#ifndef FUZZ_INSTRUMENT_MODULE_H
#define FUZZ_INSTRUMENT_MODULE_H

#include <llvm-c/TargetMachine.h>

/* Exactly one of the files must have an adapter. */
LLVMModuleRef link_files(char **paths, int count);
LLVMTargetMachineRef create_machine(LLVMModuleRef module, LLVMCodeGenOptLevel level);
void run_passes(LLVMModuleRef module, LLVMTargetMachineRef machine, const char *passes);
/* A name that ends in .ll gets the IR as text. */
void write_module(LLVMModuleRef module, LLVMTargetMachineRef machine, const char *output);

#endif
