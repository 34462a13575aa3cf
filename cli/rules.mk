CLI_DEFINES := -DLINFUZZ_VERSION='"$(VERSION)"' -DLINFUZZ_LLVM='"$(LLVM)"'
CLI_LIBRARIES := -ljansson -lxxhash -lm
LIB_FOLDERS := include targets corpus cli/templates cli/probes

$(BUILD)/obj/cli/%.o: CPPFLAGS += $(CLI_DEFINES)
LINT_FLAGS += $(CLI_DEFINES)

# All but main, so that tests and benchmarks can use the same helpers.
CLI := $(BUILD)/libcli.a
$(CLI): $(call objects,$(filter-out cli/main.c,$(wildcard cli/*.c)))
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/linfuzz: $(call objects,cli/main.c) $(CLI) $(REPORT) $(ORACLES) | library-links
	$(CC) $(LDFLAGS) $^ $(CLI_LIBRARIES) $(LDLIBS) -o $@

# `make install` puts copies where a checkout has these links.
.PHONY: library-links
library-links:
	@mkdir -p $(LIB)
	@for folder in $(LIB_FOLDERS); do \
		link=$(LIB)/$${folder##*/}; [ -e "$$link" ] || ln -sfnr "$$folder" "$$link"; \
	done

PRODUCTS += $(BUILD)/linfuzz

include cli/debugger/rules.mk
