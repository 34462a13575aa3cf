# tests/AREA/test_NAME.c becomes $(BUILD)/tests/AREA/test_NAME. To link more into one, name the
# sources, objects or archives as its prerequisites in tests/AREA/rules.mk, and add to its LDLIBS.

TEST_PROGRAMS += $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
TEST_SUPPORT := $(call objects,$(wildcard tests/support/*.c))

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_SUPPORT) $(CLI) $(REPORT) $(ORACLES)
	@mkdir -p $(@D)
	$(filter-out -MMD -MP,$(COMPILE)) $(LDFLAGS) $(filter %.c %.o,$^) \
		-Wl,--start-group $(filter %.a,$^) -Wl,--end-group \
		$(CLI_LIBRARIES) -lcmocka -pthread $(LDLIBS) -o $@
