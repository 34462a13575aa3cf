$(BUILD)/tests/explore/test_reduction: $(call objects,fuzz/input/input.c)
