# Static, like the worker that `linfuzz record` runs.
$(LIB)/rr-probe: $(call objects,cli/debugger/probe.c)
	@mkdir -p $(@D)
	$(CC) -static -s $^ -o $@

$(LIB)/fibers.py: cli/debugger/fibers.py
	install -D -m 644 $< $@

PRODUCTS += $(LIB)/rr-probe $(LIB)/fibers.py
