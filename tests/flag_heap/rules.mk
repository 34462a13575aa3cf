$(BUILD)/tests/flag_heap/test_flag_heap: $(call objects,$(addprefix targets/flag_heap/,flag_heap.c slots.c))
$(BUILD)/tests/flag_heap/test_flag_heap: LDLIBS += -lurcu-memb
