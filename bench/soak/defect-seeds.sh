#!/usr/bin/env bash
# Usage: bench/soak/defect-seeds.sh BUILD [WORD]
# Runs plain `linfuzz fuzz` on every bundled defect, from an empty corpus, on ten seeds. Each run
# must end in a kind that the patch names, with a finding that replays. Tabulates the slowest run of
# each structure. WORD selects defects by name.
set -euo pipefail

linfuzz=$1/linfuzz word=${2:-}
table=${BENCH_OUT:-$1/bench/results}/defect_seeds.md
mkdir -p "${table%/*}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the defect, the seconds, and whether all went as it must.
search() {
    local name=$1 kinds=$2 seed=$3 result good=0
    rm -rf "$work/out"
    result=$("$linfuzz" fuzz "$name" --seed "$seed" --time 30 --no-shrink --out "$work/out" \
        --json 2>/dev/null) || true
    if [[ $result =~ \"kind\":\ \"($kinds)\" ]]; then
        "$linfuzz" replay "$work"/out/"${BASH_REMATCH[1]}"-* &>/dev/null || good=$(($? == 1))
    fi
    ((good)) || echo "$name, seed $seed: $result" >&2
    [[ $result =~ \"seconds\":\ ([0-9.e-]+) ]]
    echo "$name ${BASH_REMATCH[1]} $good"
}

while read -r name kinds; do
    [[ -n $kinds && $name == *"$word"* ]] || continue
    for seed in {1..10}; do
        search "$name" "$kinds" "$seed" </dev/null
    done
done < <("$linfuzz" list --json | grep -o '{"name": [^}]*}' | cut -d '"' -f 4,8 | tr '"' ' ') |
    awk '
        {
            split($1, parts, ":")
            if (!runs[parts[1]]++) order[++count] = parts[1]
            failed[parts[1]] += !$3
            if ($2 >= seconds[parts[1]]) { seconds[parts[1]] = $2; slowest[parts[1]] = parts[2] }
        }
        END {
            print "| Target | Runs | Failed | Slowest run, seconds | Its defect |"
            print "| --- | ---: | ---: | ---: | --- |"
            for (i = 1; i <= count; i++) {
                t = order[i]
                printf "| %s | %d | %d | %.2f | %s |\n", t, runs[t], failed[t], seconds[t], slowest[t]
                status += failed[t]
            }
            exit status > 0
        }' | tee "$table"
