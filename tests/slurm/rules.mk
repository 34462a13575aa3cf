# Not part of `make test`: it needs root and starts daemons.
.PHONY: test-slurm
test-slurm: all $(BUILD)/tests/slurm/campaign
	@ci/install-packages.sh slurm
	@tests/slurm/one-node.sh tests/run.sh $(BUILD) $(BUILD)/tests/slurm/campaign
