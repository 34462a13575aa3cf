# These take about 50 and 10 minutes of one core, so `make bench` runs neither.
.PHONY: soak defect-seeds

soak: all
	bench/soak/soak.sh $(BUILD) $(ONLY)

defect-seeds: all
	bench/soak/defect-seeds.sh $(BUILD) $(ONLY)
