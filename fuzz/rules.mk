# The IR step, and for each variant of docs/worker.md one runtime object and its link flags.

LLVM_HOME := /usr/lib/llvm-$(LLVM)
LLVM_CPPFLAGS := -isystem $(LLVM_HOME)/include
LLVM_LIBRARIES := -L$(LLVM_HOME)/lib -lLLVM-$(LLVM)
CPPFLAGS += $(LLVM_CPPFLAGS)

$(LIB)/instrument: $(call objects,$(wildcard fuzz/instrument/*.c))
	@mkdir -p $(@D)
	$(CC) -fuse-ld=lld $^ $(LLVM_LIBRARIES) -o $@

INPUT_SOURCES := $(wildcard fuzz/input/*.c)

$(LIB)/afl-mutator.so: fuzz/engine/afl_mutator.c $(INPUT_SOURCES) $(wildcard fuzz/input/*.h)
	@mkdir -p $(@D)
	$(filter-out -MMD -MP,$(COMPILE)) -shared -fPIC -fvisibility=hidden \
		$(filter-out %/plan.c,$(filter %.c,$^)) -o $@

# The hooks run at every step, so the runtime is optimised as a whole. Its frame pointers let a
# backtrace pass through it into the target.
ENGINE_FILES := $(addprefix fuzz/engine/,libfuzzer.c afl.c no_engine.c afl_mutator.c)
WORKER_SOURCES := $(INPUT_SOURCES) oracles/adapter.c \
	$(filter-out $(ENGINE_FILES),$(wildcard fuzz/engine/*.c fuzz/engine/*/*.c))
RUNTIME_SOURCES := $(wildcard fuzz/runtime/*.c fuzz/runtime/models/*.c)
WORKER_FLAGS := -flto -fno-pic -fno-omit-frame-pointer -momit-leaf-frame-pointer -mcx16 -mpopcnt

$(BUILD)/worker/none/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(WORKER_FLAGS) -c $< -o $@
$(BUILD)/worker/thread/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(WORKER_FLAGS) -DWITH_THREAD_SANITIZER -c $< -o $@

LINT_FLAGS += -DWITH_THREAD_SANITIZER

worker_objects = $(patsubst %.c,$(BUILD)/worker/$(1)/%.o,$(2))

# Everything in one object, with all names still visible. Tests link these.
$(BUILD)/worker/none.o: $(call worker_objects,none,$(filter-out %/race_thread.c,$(RUNTIME_SOURCES)))
$(BUILD)/worker/thread.o: $(call worker_objects,thread,$(RUNTIME_SOURCES))
$(BUILD)/worker/none.o $(BUILD)/worker/thread.o: $(call worker_objects,none,$(WORKER_SOURCES))
	ld.lld-$(LLVM) -r -mllvm -relocation-model=static $^ -o $@

# Then with an engine and the libraries, and with only linfuzz's names and the entry points visible.
VISIBLE := linfuzz_* main LLVMFuzzer* __afl_* __tsan_default_options _ZN6__tsan8OnReport*

SHAPE_CHECKS := $(wildcard oracles/shapes/*.c)

define worker_variant # name, runtime, engine, link flags
$(LIB)/runtime-$(1).o: $(BUILD)/worker/$(2).o $(call objects,fuzz/engine/$(3).c $(SHAPE_CHECKS)) \
		$(REPORT) $(ORACLES)
	@mkdir -p $$(@D)
	ld.lld-$(LLVM) -r $$^ -o $$@
	llvm-objcopy-$(LLVM) --wildcard $(foreach name,$(VISIBLE),--keep-global-symbol='$(name)') $$@
$(LIB)/$(1).link: fuzz/rules.mk
	@mkdir -p $$(@D)
	echo '-no-pie -Wl,-T,statics.ld -l:runtime-$(1).o $(4) -l:libjansson.a -lm -pthread' >$$@
PRODUCTS += $(LIB)/runtime-$(1).o $(LIB)/$(1).link
endef

LIBFUZZER := $(shell $(CC) --print-file-name=libclang_rt.fuzzer_no_main-x86_64.a) -lstdc++
AFL_RUNTIME := /usr/lib/afl/afl-compiler-rt.o
$(eval $(call worker_variant,none,none,libfuzzer,$(LIBFUZZER)))
$(eval $(call worker_variant,thread,thread,libfuzzer,-fsanitize=thread $(LIBFUZZER)))
$(eval $(call worker_variant,afl-none,none,afl,$(AFL_RUNTIME)))
$(eval $(call worker_variant,afl-thread,thread,afl,-fsanitize=thread $(AFL_RUNTIME)))
$(eval $(call worker_variant,static,none,no_engine,-static))

$(LIB)/statics.ld: fuzz/runtime/statics.ld
	@mkdir -p $(@D)
	cp $< $@

PRODUCTS += $(LIB)/instrument $(LIB)/afl-mutator.so $(LIB)/statics.ld
