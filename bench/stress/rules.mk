# It takes ten minutes, so `make bench` does not run it.
.PHONY: stress-soak

stress-soak: all
	bench/stress/soak.sh
