#!/usr/bin/env bash
# Tells Snakemake how a job stands, so that one killed by Slurm for its time or memory is not awaited forever.
job=${1%%;*}

if ! state=$(squeue --noheader --states=all --jobs="$job" --format=%T 2>&1); then
	# A controller that does not answer says nothing about the job.
	[[ $state == *"Invalid job id"* ]] || exec echo running
	state=
fi
# The controller forgets a job some minutes after its end.
[[ -n $state ]] || state=$(sacct --noheader --allocations --parsable2 --jobs="$job" --format=State 2>/dev/null)

case $state in
COMPLETED) echo success ;;
"" | BOOT_FAIL | CANCELLED* | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
*) echo running ;;
esac
