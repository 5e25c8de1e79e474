# Needs Debian's slurmctld, slurmd, slurm-client, iproute2 and procps, and what `make cuda emulator` needs.
.PHONY: test-slurm
test-slurm: build cuda emulator ## run examples/slurm on a private Slurm on the loopback address
	$(EMULATOR_ENV) bash make/test-slurm.sh
