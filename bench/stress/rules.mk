# Each takes about ten minutes, so `make bench` runs neither.
.PHONY: stress-soak stress-defects

stress-soak: all
	bench/stress/soak.sh

stress-defects: all $(BUILD)/bench/stress/defects
	$(BUILD)/bench/stress/defects

$(BUILD)/bench/stress/defects: $(call objects,bench/stress/defects.c $(wildcard bench/support/*.c)) \
		$(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@
