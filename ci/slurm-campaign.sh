#!/usr/bin/env bash
# Usage: ci/slurm-campaign.sh [--wait] WORKERS OUT [ARGUMENT]...
#
# Submits WORKERS runs of `linfuzz continuous ARGUMENT...` as a Slurm job array, and a job that
# merges them into the new folder OUT. With --wait, the exit status is the merge's.
# LINFUZZ names the command, and CPUS the cores of each job. sbatch reads SBATCH_PARTITION,
# SBATCH_TIMELIMIT and the like. docs/continuous.md has the rest.
set -eu

refuse() {
    echo "$0: $1" >&2
    exit 2
}

# Slurm runs a copy of this script for each job, with one of these words first.
case ${1-} in
--as-worker)
    linfuzz=$2 out=$3
    shift 3
    exec "$linfuzz" continuous "$@" --out "$out/workers/$SLURM_ARRAY_TASK_ID" --no-cmin \
        --jobs "$SLURM_CPUS_PER_TASK" --seed $((SLURM_ARRAY_JOB_ID * 1000 + SLURM_ARRAY_TASK_ID))
    ;;
--as-merge)
    linfuzz=$2 out=$3 workers=$4 runs=()
    shift 4
    for ((worker = 1; worker <= workers; worker++)); do
        runs+=(--merge "$out/workers/$worker")
    done
    exec "$linfuzz" continuous "$@" --out "$out" "${runs[@]}"
    ;;
esac

waiting=()
if [[ ${1-} == --wait ]]; then
    waiting=(--wait)
    shift
fi
[[ $# -ge 2 && $1 =~ ^[1-9][0-9]{0,2}$ ]] ||
    refuse "usage: [--wait] WORKERS OUT [ARGUMENT]..., with WORKERS from 1 to 999"
workers=$1 out=$(realpath -m -- "$2")
shift 2

command -v sbatch >/dev/null || refuse "there is no sbatch on PATH"
linfuzz=$(command -v "${LINFUZZ:-linfuzz}") || refuse "cannot find ${LINFUZZ:-linfuzz}; set LINFUZZ"
linfuzz=$(realpath -s -- "$linfuzz")
[[ ! -e $out/workers ]] || refuse "$out holds an earlier campaign; name a new folder"

# A mistake in the arguments should show now, not after a wait in the queue.
"$linfuzz" continuous "$@" --dry-run >&2
mkdir -p "$out/workers" || refuse "cannot make $out"

logs=${out//%/%%}
submit=(sbatch --parsable --cpus-per-task "${CPUS:-1}" --signal B:TERM@120)
array=$("${submit[@]}" --job-name linfuzz --array "1-$workers" --output "$logs/workers/%a.log" \
    "$0" --as-worker "$linfuzz" "$out" "$@") || refuse "Slurm refused the workers"
echo "The workers are job ${array%%;*}. The merge will write $out/summary.md." >&2

# afterany: a worker that finds a bug exits with 1, and one that is lost must be reported.
exec "${submit[@]}" "${waiting[@]}" --job-name linfuzz-merge --dependency "afterany:${array%%;*}" \
    --output "$logs/merge.log" "$0" --as-merge "$linfuzz" "$out" "$workers" "$@"
