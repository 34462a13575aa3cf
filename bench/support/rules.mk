# The helpers use the command's own, so link a benchmark with
# $(BENCH_SUPPORT) $(CLI) $(REPORT) $(ORACLES) $(CLI_LIBRARIES).
BENCH_SUPPORT := $(call objects,$(wildcard bench/support/*.c))
