$(BUILD)/tests/nlp_rbtree/test_nlp_rbtree: $(call objects,$(wildcard targets/nlp_rbtree/*.c))
$(BUILD)/tests/nlp_rbtree/test_nlp_rbtree: LDLIBS += -lurcu-memb
