#!/usr/bin/env bash
# Usage: tests/slurm/one-node.sh COMMAND...
# Runs a command beside a private one-node Slurm on loopback, and stops the daemons afterwards.
set -eu

if ((EUID != 0)); then
    echo "$0: slurmd has to run as root" >&2
    exit 2
fi

state=$(mktemp -d)
daemons=()
stop() {
    scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
}
export SLURM_CONF=$state/slurm.conf
trap stop EXIT

# The node claims two cores whatever it has, so that two workers run side by side.
cat >"$SLURM_CONF" <<END
ClusterName=linfuzz
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=${SLURM_TEST_PORT:-16817}
SlurmdPort=$((${SLURM_TEST_PORT:-16817} + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
END

start() {
    "$@" >"$state/$1.log" 2>&1 &
    daemons+=($!)
}

await() {
    for _ in {1..100}; do
        "$@" && return
        sleep 0.2
    done
    tail -n 20 "$state"/*.log >&2
    echo "$0: Slurm did not start" >&2
    exit 1
}

node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }

chmod 755 "$state"
mungekey --create --keyfile "$state/munge.key"
start munged --foreground --socket "$state/munge.socket" --key-file "$state/munge.key" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed"
await test -S "$state/munge.socket"
start slurmctld -D
start slurmd -D -N node
await node_is_idle

"$@"
