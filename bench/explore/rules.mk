# It takes minutes, so `make bench` does not run it.
.PHONY: explore-defects
explore-defects: all $(BUILD)/bench/explore/defects
	$(BUILD)/bench/explore/defects

$(BUILD)/bench/explore/defects: $(call objects,bench/explore/defects.c fuzz/input/input.c \
		$(wildcard bench/support/*.c)) $(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@
