# It stands beside linfuzz so as to find the same library folder.
COVERAGE := $(BUILD)/coverage-report

$(BUILD)/obj/tests/coverage/%.o: CPPFLAGS += $(CLI_DEFINES)

$(COVERAGE): $(call objects,$(wildcard tests/coverage/*.c)) $(CLI) $(REPORT) $(ORACLES)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) $(LDLIBS) -o $@

# `make coverage ONLY=flag_heap` covers one structure.
.PHONY: coverage
coverage: all $(COVERAGE)
	@$(COVERAGE) corpus $(BUILD)/coverage $(ONLY)
