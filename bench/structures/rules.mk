STRUCTURES_BENCHMARK := $(BUILD)/bench/structures/structures
STRUCTURES_MEASURED := efrb_bst nlp_rbtree flag_heap
RP_VARIANTS := rp_rbtree rp_rbtree_epoch rp_rbtree_locked rp_rbtree_linear
# As one would ship them: no asserts, and liburcu's read sections inline.
SHIPPED = $(CC) -std=gnu11 $(CPPFLAGS) $(CFLAGS) -DNDEBUG -D_LGPL_SOURCE -r

# The words of target $(2) in targets/$(1)/targets.list that make its library.
library_words = $(filter-out adapter.c -l% -DVARIANT=%,\
	$(shell sed -n 's/^$(2) //p' targets/$(1)/targets.list))
library_build = $(foreach word,$(call library_words,$(1),$(2)),\
	$(if $(filter %.c,$(word)),targets/$(1)/$(word),$(word)))

# The variants define the same functions, so each is sealed behind its one contender.
$(RP_VARIANTS:%=$(BUILD)/obj/bench/structures/%.o): $(BUILD)/obj/bench/structures/%.o: \
		bench/structures/relativistic.c bench/structures/contender.h \
		$(wildcard targets/rp_rbtree/*.*)
	@mkdir -p $(@D)
	$(SHIPPED) -DVARIANT=$* $< $(call library_build,rp_rbtree,$*) -o $@
	llvm-objcopy-$(LLVM) --keep-global-symbol=$* $@

$(STRUCTURES_MEASURED:%=$(BUILD)/obj/bench/structures/%.o): $(BUILD)/obj/bench/structures/%.o: \
		$(wildcard $(STRUCTURES_MEASURED:%=targets/%/*.*))
	@mkdir -p $(@D)
	$(SHIPPED) $(call library_build,$*,$*) -o $@

$(STRUCTURES_BENCHMARK): \
		$(call objects,$(filter-out %/relativistic.c,$(wildcard bench/structures/*.c))) \
		$(patsubst %,$(BUILD)/obj/bench/structures/%.o,$(RP_VARIANTS) $(STRUCTURES_MEASURED)) \
		$(call objects,$(wildcard bench/support/*.c)) $(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -lurcu-memb -lurcu-common -pthread -o $@

BENCHMARKS += $(STRUCTURES_BENCHMARK)
