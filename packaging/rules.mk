PREFIX ?= /usr/local
SHARE := $(BUILD)/share
DIST := linfuzz-$(VERSION)

$(SHARE)/linfuzz.1: packaging/man-page.sh packaging/linfuzz.1.in $(BUILD)/linfuzz
	@mkdir -p $(@D)
	packaging/man-page.sh $(BUILD)/linfuzz >$@

# The script reads these from the environment, so that any character may be in a path.
install uninstall: export INSTALL_PREFIX = $(PREFIX)
install uninstall: export INSTALL_DESTDIR = $(DESTDIR)

.PHONY: install uninstall dist
install: all $(SHARE)/linfuzz.1
	@packaging/install.sh install $(BUILD)

uninstall:
	@packaging/install.sh uninstall

dist:
	@packaging/dist.sh $(DIST) $(or $(DIST_FOLDER),.)/$(DIST).tar.gz

# Two whole builds, so it is no part of `make test`.
.PHONY: distcheck
distcheck:
	@packaging/distcheck.sh
