#!/usr/bin/env bash
# Usage: bench/stress/soak.sh [SECONDS]
# Stresses the four structures natively and under TSan, all at once, and tabulates the operations
# judged and the peak memory of each half of each run. Fails unless every run passes.
set -eu

seconds=${1:-600}
logs=build/bench/soak
table=${BENCH_OUT:-build/bench/results}/stress_soak.md
mkdir -p "$logs" "${table%/*}"
exec > >(tee "$table")

runs=() pids=()
for target in efrb_bst rp_rbtree nlp_rbtree flag_heap; do
    for sanitizer in none thread; do
        build/linfuzz stress "$target" --sanitizer "$sanitizer" --time "$seconds" --out "$logs" \
            2>"$logs/$target-$sanitizer.log" &
        runs+=("$target-$sanitizer") pids+=($!)
    done
done

echo "| Run | Exit status | Operations | Checker MiB, by half | Target MiB, by half |"
echo "| --- | ---: | ---: | ---: | ---: |"
worst=0
for i in "${!runs[@]}"; do
    status=0
    wait "${pids[i]}" || status=$?
    ((status == 0)) || worst=1
    awk -v run="${runs[i]}" -v status="$status" -v seconds="$seconds" '
        / memory: / {
            half = $1 > seconds / 2
            checker[half] = $11
            if ($14 > target[half]) target[half] = $14
        }
        / after .* operations / { sub(/.* after /, ""); operations = $1 }
        END {
            printf "| %s | %d | %s | %d, %d | %d, %d |\n", run, status, operations,
                checker[0], checker[1], target[0], target[1]
        }' "$logs/${runs[i]}.log"
done
exit "$worst"
