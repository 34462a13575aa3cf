$(BUILD)/tests/runtime/test_input $(BUILD)/tests/runtime/test_determinism: \
	$(call objects,$(INPUT_SOURCES))
