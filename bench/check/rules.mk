# `make bench` runs the first of these. The others are long, or need Porcupine.
CHECK_BENCHMARKS := $(addprefix $(BUILD)/bench/check/,judge agreement scale porcupine)

$(BUILD)/bench/check/%: $(BUILD)/obj/bench/check/%.o \
		$(call objects,$(wildcard bench/support/*.c)) $(HISTORY_SIMULATOR) $(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(CLI_LIBRARIES) -pthread -o $@

$(BUILD)/bench/check/agreement: $(call objects,tests/oracles/agreement.c)

BENCHMARKS += $(firstword $(CHECK_BENCHMARKS))

.PHONY: check-benchmarks
check-benchmarks: $(CHECK_BENCHMARKS) $(BUILD)/linfuzz
