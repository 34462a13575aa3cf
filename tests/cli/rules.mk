$(patsubst %.c,$(BUILD)/%,$(wildcard tests/cli/test_*.c)): $(call objects,tests/cli/fixture.c)
$(call objects,tests/cli/fixture.c): CPPFLAGS += $(CLI_DEFINES)
