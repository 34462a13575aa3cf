# Link with $(REPORT) $(ORACLES) -ljansson, in that order.
REPORT := $(BUILD)/libreport.a

$(REPORT): $(call objects,$(wildcard report/*.c))
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) rcs $@ $^

# Stack frames in these files are linfuzz's own, and are dropped from reports.
OWN_FILES := $(sort $(shell find fuzz oracles stress -name '*.[chS]'))
REPORT_DEFINES := -DSYMBOLIZER='"llvm-symbolizer-$(LLVM)"' -DOWN_FILES='$(OWN_FILES:%="%",)'
$(call objects,report/symbolize.c): CPPFLAGS += $(REPORT_DEFINES)
LINT_FLAGS += $(REPORT_DEFINES)
$(call objects,report/symbolize.c): $(sort $(dir $(OWN_FILES)))

# The page's parts are compiled in with .incbin, which dependency files do not record.
$(call objects,report/html.c): $(wildcard report/page/*)
