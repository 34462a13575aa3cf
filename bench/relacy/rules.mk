RELACY_BENCHMARK := $(BUILD)/bench/relacy/beside_relacy
RELACY_PROGRAMS := $(patsubst %.cpp,$(BUILD)/%,$(wildcard bench/relacy/*.cpp))

# Fortified longjmp would refuse the jumps between Relacy's fibers.
$(RELACY_PROGRAMS): $(BUILD)/%: %.cpp bench/relacy/harness.hpp
	@mkdir -p $(@D)
	clang++-$(LLVM) -std=c++14 -I. -O2 -DNDEBUG -U_FORTIFY_SOURCE -Wall -Wextra $< -o $@

$(RELACY_BENCHMARK): $(call objects,bench/relacy/beside_relacy.c $(wildcard bench/support/*.c)) \
		$(CLI) $(REPORT) $(ORACLES) | $(RELACY_PROGRAMS)
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) -o $@

BENCHMARKS += $(RELACY_BENCHMARK)
