# Static, like the worker that `linfuzz record` runs.
$(LIB)/rr-probe: $(call objects,cli/debugger/probe.c)
	@mkdir -p $(@D)
	$(CC) -static -s $^ -o $@

PRODUCTS += $(LIB)/rr-probe
