HISTORY_SIMULATOR := $(call objects,tests/oracles/reference.c tests/oracles/simulate.c)

$(BUILD)/tests/oracles/test_judge: $(HISTORY_SIMULATOR)
$(BUILD)/tests/oracles/test_fast_checks: $(HISTORY_SIMULATOR) $(call objects,tests/oracles/agreement.c)
