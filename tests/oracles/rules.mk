HISTORY_SIMULATOR := $(call objects,tests/oracles/reference.c tests/oracles/simulate.c)

$(BUILD)/tests/oracles/test_judge: $(HISTORY_SIMULATOR)
$(BUILD)/tests/oracles/test_fast_checks: $(HISTORY_SIMULATOR) $(call objects,tests/oracles/agreement.c)
$(BUILD)/tests/oracles/test_read: $(HISTORY_SIMULATOR)
$(BUILD)/tests/oracles/test_explain: $(HISTORY_SIMULATOR)

PARSER_FUZZER := $(BUILD)/tests/oracles/fuzz_parsers
PARSER_FUZZ_SECONDS ?= 60

$(PARSER_FUZZER): tests/oracles/fuzz_parsers.c $(wildcard oracles/*.[ch] oracles/*/*.[ch])
	@mkdir -p $(@D)
	$(CC) -std=gnu11 $(CPPFLAGS) -O1 -g -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all $(filter-out oracles/shapes/%,$(filter %.c,$^)) -ljansson -o $@

.PHONY: fuzz-parsers
fuzz-parsers: $(PARSER_FUZZER)
	@mkdir -p $<-corpus
	$< -max_total_time=$(PARSER_FUZZ_SECONDS) -max_len=2048 -timeout=10 -artifact_prefix=$<- \
		$<-corpus tests/oracles/parser_seeds
