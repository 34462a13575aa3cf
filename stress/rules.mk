$(LIB)/stress-prepare: $(call objects,$(wildcard stress/prepare/*.c) \
		fuzz/instrument/emit.c fuzz/instrument/module.c)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(LLVM_LIBRARIES) -o $@

# One object, Jansson included, in which only the names that are ours to use stay global: so no
# name in a target can clash with one in here. The shape checks are for adapters to call.
$(LIB)/stress.o: $(call objects,$(wildcard stress/*.c stress/life/*.c oracles/shapes/*.c) \
		fuzz/input/input.c) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	ld.lld-$(LLVM) -r $^ $(shell $(CC) -print-file-name=libjansson.a) -o $@
	llvm-objcopy-$(LLVM) --wildcard --keep-global-symbol='linfuzz_*' \
		--keep-global-symbol='__tsan_*' --keep-global-symbol=main $@

PRODUCTS += $(LIB)/stress-prepare $(LIB)/stress.o
