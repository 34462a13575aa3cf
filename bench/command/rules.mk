COSTS_BENCHMARK := $(BUILD)/bench/command/costs

$(COSTS_BENCHMARK): $(call objects,bench/command/costs.c $(wildcard bench/support/*.c)) \
		$(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@

BENCHMARKS += $(COSTS_BENCHMARK)
