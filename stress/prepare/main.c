/* stress-prepare -o OBJECT BITCODE...: links unoptimised bitcode, adds the stress hooks, optimises
 * as -O2 does and writes one object. Files compiled with -fsanitize=thread get that too. */
#include "fuzz/instrument/module.h"
#include "stress/prepare/prepare.h"

#include <llvm-c/Analysis.h>
#include <string.h>

static bool wants_thread_sanitizer(LLVMModuleRef module)
{
    EACH_FUNCTION (function, module)
        if (LLVMGetEnumAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                        attribute_kind("sanitize_thread")))
            return true;
    return false;
}

static void prepare(LLVMModuleRef module, LLVMTargetMachineRef machine)
{
    LLVMValueRef own_main = LLVMGetNamedFunction(module, "main");
    if (own_main && !LLVMIsDeclaration(own_main))
        LLVMSetLinkage(own_main, LLVMInternalLinkage);
    run_passes(module, machine, "globaldce");

    struct unit unit = {.module = module};
    const char *opaque_call = find_opaque_call(module);
    define_constant(&unit, "linfuzz_stress_opaque_call",
                    LLVMConstString(opaque_call, (unsigned)strlen(opaque_call), false));
    bool sanitized = wants_thread_sanitizer(module);
    define_constant(&unit, "linfuzz_stress_strengthened",
                    LLVMConstInt(LLVMInt8Type(), sanitized && supply_orderings(module), false));
    wrap_rcu_calls(module);
    redirect_library_calls(module);

    /* The delay points come last, so that they hinder no optimisation that could expose a fault. */
    run_passes(module, machine, "default<O2>");
    add_delay_points(module);
    if (sanitized)
        run_passes(module, machine, "tsan-module,function(tsan)");
    char *error;
    if (LLVMVerifyModule(module, LLVMReturnStatusAction, &error))
        refuse("preparing gave invalid code, which is a fault in linfuzz: %s", error);
}

int main(int argc, char **argv)
{
    if (argc < 4 || strcmp(argv[1], "-o") != 0)
        refuse("usage: stress-prepare -o OBJECT BITCODE...");
    LLVMModuleRef module = link_files(argv + 3, argc - 3);
    LLVMTargetMachineRef machine = create_machine(module, LLVMCodeGenLevelDefault);
    prepare(module, machine);
    write_module(module, machine, argv[2]);
    return 0;
}
