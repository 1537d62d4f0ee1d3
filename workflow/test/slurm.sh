#!/usr/bin/env bash
# Starts a one-node Slurm, runs the workflow through it, and compares its results with direct joins.
# Needs root, Go, and Debian's snakemake, slurm-wlm, munge and iproute2.
set -euo pipefail
source "$(dirname "$0")/common.sh"

# The cluster gets namespaces of its own. Its only network is their loopback, and when their first
# process ends, however it does, the kernel ends every daemon and job.
launch() {
	((EUID == 0)) || fail "run this as root, which slurmd and the namespaces need"
	for program in go snakemake slurmctld slurmd sbatch munged mungekey unshare ip; do
		command -v "$program" >/dev/null || fail "$program is missing: install Go, snakemake, slurm-wlm, munge and iproute2"
	done
	scratch=$(mktemp -d)
	trap clean_up EXIT
	trap "exit 1" INT TERM HUP
	chmod 755 "$scratch" # munged wants its socket to be reachable by all
	mkdir "$scratch/my work"
	cd "$scratch/my work"
	prepare
	unshare --net --pid --fork --kill-child --mount-proc bash "$repo/workflow/test/slurm.sh" --inside &
	wait $!
}

fail() {
	echo "slurm.sh: $1" >&2
	exit 1
}

clean_up() {
	local status=$? cluster
	for cluster in $(jobs -pr); do
		kill -KILL "$cluster" # unshare ignores gentler signals
	done
	wait
	((status == 0)) || tail -n 20 "$scratch"/{cluster,"my work/slurm-logs"}/*.log >&2 2>/dev/null || true
	rm -rf "$scratch"
}

start_cluster() {
	local dir=${PWD%/*}/cluster
	mkdir -m 755 "$dir" "$dir/state" "$dir/spool"
	ip link set lo up
	ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo tells Slurm that there is no IPv4

	mungekey --create --keyfile="$dir/munge.key"
	munged --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
		--seed-file="$dir/munge.seed" --log-file="$dir/munged.log"

	export SLURM_CONF=$dir/slurm.conf
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=seqjoin
		SlurmctldHost=$(hostname -s)(127.0.0.1)
		SlurmUser=root
		AuthInfo=socket=$dir/munge.socket
		StateSaveLocation=$dir/state
		SlurmdSpoolDir=$dir/spool
		SlurmctldPidFile=$dir/slurmctld.pid
		SlurmdPidFile=$dir/slurmd.pid
		SlurmctldLogFile=$dir/slurmctld.log
		SlurmdLogFile=$dir/slurmd.log
		MailProg=/bin/true
		ProctrackType=proctrack/linuxproc
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU_Memory
		SchedulerParameters=batch_sched_delay=0
		SlurmdParameters=config_overrides
		NodeName=node NodeAddr=127.0.0.1 CPUs=2 RealMemory=1024
		PartitionName=main Nodes=node Default=YES State=UP
	EOF
	slurmctld
	slurmd -N node
	for _ in {1..30}; do
		[[ $(sinfo --noheader --format=%T) == idle ]] && return
		sleep 1
	done
	fail "the node did not come up"
}

check_cluster() {
	start_cluster
	check_all_pairs --profile "$repo/workflow/slurm"
	# Three indexes, and two shards and a merge for each of three pairs, each with the configured resources.
	local completed
	completed=$(squeue --noheader --states=COMPLETED --format='%c %m' | grep -c '^1 384M$' || true)
	((completed == 12)) || fail "Slurm completed $completed jobs of 1 CPU and 384M, not 12"
	echo "ok: Slurm completed $completed jobs"
}

if [[ ${1-} == --inside && $$ == 1 ]]; then
	check_cluster
else
	launch
fi
