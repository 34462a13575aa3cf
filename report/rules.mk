# Link with $(REPORT) $(ORACLES) -ljansson, in that order.
REPORT := $(BUILD)/libreport.a

$(REPORT): $(call objects,$(wildcard report/*.c))
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) rcs $@ $^

$(call objects,report/symbolize.c): CPPFLAGS += -DSYMBOLIZER='"llvm-symbolizer-$(LLVM)"'

# The page's parts are compiled in with .incbin, which dependency files do not record.
$(call objects,report/html.c): $(wildcard report/page/*)
