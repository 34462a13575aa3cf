TREE_TESTS := $(BUILD)/tests/trees
COUNTED_HEAP := tests/trees/counted_heap.c -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free

$(TREE_TESTS)/test_efrb_bst: $(call objects,$(wildcard targets/efrb_bst/*.c)) tests/trees/counted_heap.h
$(TREE_TESTS)/test_efrb_bst: LDLIBS += $(COUNTED_HEAP) -lurcu-memb

# The programs below are built once for each variant of rp_rbtree, from its line in targets.list.
RP := targets/rp_rbtree
RP_VARIANTS := $(shell awk '/^[a-z]/ { print $$1 }' $(RP)/targets.list)
rp_words = $(foreach word,$(shell sed -n 's/^$(1) //p' $(RP)/targets.list), \
	$(if $(filter %.c,$(word)),$(RP)/)$(word))
RP_TEST_NEEDS := $(wildcard $(RP)/*.[ch] tests/trees/*.[ch]) $(RP)/targets.list \
	$(TEST_SUPPORT) $(CLI) $(REPORT) $(ORACLES)
RP_TEST_LINK = mkdir -p $(@D) && $(filter-out -MMD -MP,$(COMPILE)) $(LDFLAGS) $< \
	$(call rp_words,$*) $(TEST_SUPPORT) -Wl,--start-group $(filter %.a,$^) -Wl,--end-group \
	$(CLI_LIBRARIES) -lcmocka -pthread -o $@

TEST_PROGRAMS += $(RP_VARIANTS:%=$(TREE_TESTS)/sequential_%)
$(TREE_TESTS)/sequential_%: tests/trees/rp_sequential.c $(RP_TEST_NEEDS)
	$(RP_TEST_LINK) $(COUNTED_HEAP)

# The shallow walk makes the O(N) traversal overflow its stack and recover.
TEST_PROGRAMS += $(addprefix $(TREE_TESTS)/interleavings_,rp_rbtree rp_rbtree_linear)
$(TREE_TESTS)/interleavings_%: tests/trees/rp_interleavings.c $(RP_TEST_NEEDS)
	$(RP_TEST_LINK) -include tests/trees/timeline.h tests/trees/timeline.c \
		$(if $(findstring linear,$*),-DCOPYING_UPDATES -DRP_WALK_DEPTH=2) \
		-Wl,--wrap=rp_diag,--wrap=rp_zig,--wrap=rp_remove_interior
