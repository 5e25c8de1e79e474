#!/bin/bash
# Runs examples/slurm on a Slurm of its own, whose GPU is the emulator. Tasks are
# cancelled, requeued and submitted again, and each merge must give the files of an
# unsharded run. `make test-slurm` builds the programs and runs it.
#
# That Slurm has no authentication: for the minute that it lives, any user of
# this machine could run jobs as you.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
export PATH=$root/bin:$PATH:/usr/sbin SLURM_CONF=$scratch/slurm.conf
job=(relax --k 0.004 --v "0.1,0.2,0.3" --checkpoint-every 50ms)
daemons=()

fail() {
	echo "test-slurm: $*" >&2
	exit 1
}

# poll SECONDS COMMAND... repeats the command until it succeeds.
poll() {
	local deadline=$((SECONDS + $1))
	shift
	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.05
	done
}
await() { poll 120 "$@" || fail "gave up waiting for: $*"; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
node_is_idle() { [[ $(sinfo --noheader --partition=cpu --format=%t) == idle ]]; }
is_in_state() { [[ $(squeue --noheader --jobs="$1" --format=%T) == "$2" ]]; }
is_midway() { compgen -G "sweep/shard-$1/checkpoint/*[3-9]-state.ckpt" >/dev/null; }
says() { grep -qs "$2" "$1"; }
port_is_free() { [[ -z $(ss --no-header --tcp --all --numeric "sport = :$1") ]]; }

clean_up() {
	local status=$?
	set +e
	if ((${#daemons[@]})); then
		timeout 10 scancel --me
		poll 20 queue_is_empty
		kill "${daemons[@]}"
		wait
	fi
	((status == 0)) || tail -n 20 "$scratch"/*.log "$scratch"/*/*.log >&2
	rm -rf "$scratch"
}

start_slurm() {
	# With NoInAddrAny the daemons listen on the address of the host's name.
	local host address port
	host=$(hostname)
	address=$(getent -s files ahostsv4 "$host" | awk 'NR == 1 { print $1 }') || true
	[[ $address == 127.* ]] || fail "/etc/hosts must give $host a loopback address"
	port=$((20000 + RANDOM % 10000))
	until port_is_free $port && port_is_free $((port + 1)); do port=$((port + 2)); done
	mkdir state spool
	echo "Name=gpu File=/dev/null" >gres.conf # a stand-in, so that --gres can be asked for
	cat >slurm.conf <<-END
		ClusterName=membrane
		SlurmctldHost=${host%%.*}($address)
		SlurmctldPort=$port
		SlurmdPort=$((port + 1))
		CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
		AuthType=auth/none
		CredType=cred/none
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		MailProg=/bin/true
		SlurmUser=$(id -un)
		SlurmdUser=$(id -un)
		StateSaveLocation=$scratch/state
		SlurmdSpoolDir=$scratch/spool
		SlurmctldPidFile=$scratch/slurmctld.pid
		SlurmdPidFile=$scratch/slurmd.pid
		# A requeued job waits for its old credential to expire.
		AuthInfo=cred_expire=10
		KillWait=5
		SchedulerParameters=batch_sched_delay=0,sched_interval=1
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU_Memory
		SlurmdParameters=config_overrides
		GresTypes=gpu
		NodeName=node NodeHostname=${host%%.*} NodeAddr=$address CPUs=32 RealMemory=65536 Gres=gpu:1
		PartitionName=cpu Nodes=node Default=YES
		PartitionName=gpu Nodes=node
	END
	slurmctld -D >slurmctld.log 2>&1 &
	daemons+=($!)
	slurmd -D -N node >slurmd.log 2>&1 &
	daemons+=($!)
	await node_is_idle
}

# freeze_midway TASK stops the task's solver once it has saved some work, so that
# what follows does not race with its end, and prints its process id.
freeze_midway() {
	local pid
	await is_midway "$1"
	pid=$(pgrep --full "^[^ ]*/membrane relax .*$scratch/sweep/shard-$1\$")
	kill -STOP "$pid"
	[[ ! -e sweep/shard-$1/results.csv ]] || fail "task $1 finished too soon: make the job larger"
	echo "$pid"
}

submit() { examples/slurm/submit.sh "$1" "$2" "$scratch/sweep" "${job[@]}" "${@:3}"; }

# merged_equals OUT COMMAND... compares a merge with an unsharded run on the CPU.
merged_equals() {
	local out=$1 file
	shift
	rm -rf whole
	membrane "$@" --quiet --out whole >/dev/null
	for file in whole/*.csv whole/*.npy whole/*.png; do
		cmp "$file" "$out/merged/${file#whole/}"
	done
}

# requests JOB FIELD... checks what a job asked of Slurm.
requests() {
	local field shown
	shown=$(scontrol show job "$1")
	for field in "${@:2}"; do
		[[ $shown == *"$field"* ]] || fail "job $1 did not ask for $field: $shown"
	done
}

trap clean_up EXIT
trap 'exit 1' INT TERM
cd "$scratch"
ln -s "$root/examples" .
start_slurm

echo "an array that starts at 1 and has a stride: tasks 1, 3 and 5"
submit cpu 1-5:2 >ids
read -r array merge <ids
requests "${array}_5" MinMemoryNode=8G TimeLimit=04:00:00
requests "$merge" MinMemoryNode=16G TimeLimit=01:00:00
freeze_midway 3 >/dev/null &
freezing=$!
limited=$(freeze_midway 5)
wait $freezing

echo "task 3 is cancelled midway"
scancel "${array}_3"

echo "task 5 nears its time limit, and requeues itself"
scontrol update JobId="${array}_5" TimeLimit=2
await says sweep/task-5.log "near the time limit"
kill -CONT "$limited"
await is_in_state "${array}_5" PENDING
scontrol update JobId="${array}_5" TimeLimit=60
await queue_is_empty
says sweep/task-5.log resuming || fail "task 5 did not resume"
says sweep/shard-1/run.json '"starts": 1' || fail "the requeue of task 5 repeated task 1"
says sweep/shard-3/run.json '"status": "interrupted"' || fail "task 3 wrote no checkpoint when cancelled"
says sweep/merge.log "unfinished: shard 1/3" || fail "merge did not name the cancelled shard"
[[ ! -e sweep/merged ]] || fail "merge wrote a result without task 3"

echo "task 3 alone is submitted again"
submit cpu 3 >ids
await queue_is_empty
says sweep/task-3.log resuming || fail "task 3 did not resume"
merged_equals sweep "${job[@]}"

echo "the manual's line for GPUs, with fewer replicas"
line=$(grep '^examples/slurm/submit.sh gpu 1-4 cone ' "$root/docs/long-runs.md") || fail "docs/long-runs.md lacks the line"
read -ra line <<<"${line% --replicas *} --replicas 8192"
MEMBRANE_EMULATOR_COUNT=1 "${line[@]}" >ids
read -r array _ <ids
requests "${array}_4" MinMemoryNode=8G TimeLimit=04:00:00 gpu:1
await queue_is_empty
for task in 1 2 3 4; do
	says cone/shard-$task/run.json '"emulated": true' || fail "task $task did not open the GPU"
	says cone/task-$task.log '^emulator: .*strings' || fail "task $task launched no kernel"
done
merged_equals cone "${line[@]:4}"

echo "a comma list, one task of which never starts and is then sent in alone"
small=(strings --t "1,2" --replicas 8192)
scontrol update PartitionName=cpu State=DOWN
examples/slurm/submit.sh cpu 0,2,4,6 "ada's list" "${small[@]}" >ids
read -r array _ <ids
scancel "${array}_4"
scontrol update PartitionName=cpu State=UP
await queue_is_empty
says "ada's list/merge.log" "missing: shard 2/4" || fail "merge did not name the missing shard"
examples/slurm/submit.sh cpu 4 "ada's list" "${small[@]}" >ids
await queue_is_empty
merged_equals "ada's list" "${small[@]}"

echo "a larger job in three shards, unevenly numbered, is merged into the same folder"
rm -r "ada's list"/shard-*
large=(strings --t "1,2" --replicas 50000)
examples/slurm/submit.sh cpu 0,1,5 "ada's list" "${large[@]}" --shard slurm:0,1,5 >ids
await queue_is_empty
merged_equals "ada's list" "${large[@]}"
! says "ada's list/merge.log" "merge computes" || fail "merge did the shards' work again"
echo "ok: the merged files are those of unsharded runs"
