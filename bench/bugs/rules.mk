# Directly in bench/, from where the command's builder finds the library folder.
BUG_BENCHMARK := $(BUILD)/bench/time_to_bug

$(BUG_BENCHMARK): $(call objects,$(wildcard bench/bugs/*.c bench/support/*.c)) \
		$(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@

BENCHMARKS += $(BUG_BENCHMARK)
