# Takes about twenty minutes of one core, so `make bench` does not run it.
.PHONY: trees-soak

trees-soak: all
	bench/trees/soak.sh $(BUILD)
