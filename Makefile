# Each folder's rules.mk adds its own rules and appends to the lists below.

VERSION := 0.1.0
LLVM := 19
CC := clang-$(LLVM)
BUILD := build
LIB := $(BUILD)/lib/linfuzz

CPPFLAGS += -I. -Iinclude -D_GNU_SOURCE
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion $(if $(WERROR),-Werror)
COMPILE = $(CC) -std=gnu11 $(CPPFLAGS) $(CFLAGS) $(WARNINGS) -MMD -MP

# What `make` builds, what `make test` and `make bench` run.
PRODUCTS :=
TEST_PROGRAMS :=
BENCHMARKS :=
# Definitions that only some files are compiled with, for `make lint`.
LINT_FLAGS :=

# Ahead of the rules, some of which ask the installed tools for their flags.
GOALS := $(or $(MAKECMDGOALS),all)
ifneq ($(filter-out clean dist uninstall,$(GOALS)),)
$(shell ci/install-packages.sh build $(filter test lint bench,$(GOALS)))
ifneq ($(.SHELLSTATUS),0)
$(error Packages are missing)
endif
endif

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

ORACLES := $(BUILD)/liboracles.a
$(ORACLES): $(call objects,$(wildcard oracles/*.c oracles/*/*.c))
	@rm -f $@
	$(AR) rcs $@ $^

-include $(addsuffix /rules.mk,report fuzz stress cli tests bench packaging)
-include $(wildcard tests/*/rules.mk bench/*/rules.mk)

.PHONY: all test test-programs bench fuzz corpora lint format clean
all: $(PRODUCTS)

# `make test ONLY=cli` and `make bench ONLY=relacy` run the programs whose path holds that word.
selected = $(foreach program,$(sort $(1)),$(if $(findstring $(or $(ONLY),/),$(program)),$(program)))

test-programs: $(call selected,$(TEST_PROGRAMS))
test: all test-programs
	@tests/run.sh $(BUILD) $(call selected,$(TEST_PROGRAMS))

# One at a time, so that none disturbs another.
bench: export LINFUZZ = $(abspath $(BUILD)/linfuzz)
bench: all $(call selected,$(BENCHMARKS))
	@for benchmark in $(call selected,$(BENCHMARKS)); do \
		printf '\n== %s\n' "$$benchmark" && "$$benchmark" || exit; \
	done

# The correct tree must pass, and the textbook's error must be found: exit status 1.
fuzz: all
	$(BUILD)/linfuzz fuzz efrb_bst --time 5 --out $(BUILD)/findings
	$(BUILD)/linfuzz fuzz efrb_bst:delete-true-after-backtrack --time 60 --out $(BUILD)/findings; \
		test $$? = 1

corpora: all
	@ci/refresh-corpora.sh $(BUILD)/linfuzz $(ONLY)

lint:
	@ci/lint.sh $(LLVM) -std=gnu11 $(CPPFLAGS) $(LINT_FLAGS)

format:
	@ci/lint.sh $(LLVM) --format

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD) -name cache -prune -o -name '*.d' -print 2>/dev/null)
