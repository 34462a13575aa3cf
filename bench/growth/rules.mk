# Directly in bench/, from where the command's builder finds the library folder.
$(BUILD)/bench/cost_of_growth: $(call objects,bench/growth/growth.c $(wildcard bench/support/*.c)) \
		$(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@

BENCHMARKS += $(BUILD)/bench/cost_of_growth
