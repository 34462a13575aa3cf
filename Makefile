# Each folder's rules.mk adds its own rules and appends to the lists below.

VERSION := 0.1.0
LLVM := 19
CC := clang-$(LLVM)
BUILD := build
LIB := $(BUILD)/lib/linfuzz

CPPFLAGS += -I. -Iinclude -D_GNU_SOURCE
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion
COMPILE = $(CC) -std=gnu11 $(CPPFLAGS) $(CFLAGS) $(WARNINGS) -MMD -MP

# What `make` builds, what `make test` and `make bench` run.
PRODUCTS :=
TEST_PROGRAMS :=
BENCHMARKS :=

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

-include $(addsuffix /rules.mk,report fuzz stress cli tests bench)
-include $(wildcard tests/*/rules.mk bench/*/rules.mk)

.PHONY: all test clean
all: $(PRODUCTS)

# `make test ONLY=cli` runs the programs whose path holds that word.
SELECTED_TESTS := $(foreach program,$(sort $(TEST_PROGRAMS)),\
	$(if $(findstring $(or $(ONLY),/),$(program)),$(program)))
test: all $(SELECTED_TESTS)
	@tests/run.sh $(BUILD) $(SELECTED_TESTS)

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD) -name '*.d' -not -path '*/cache/*' 2>/dev/null)
