#!/usr/bin/env bash
# Usage: ci/refresh-corpora.sh LINFUZZ [TARGET]...
# The work of `make corpora`. A schedule counts steps, so a change to a target or to the runtime can
# shift it. This finds a new reproducer for each defect whose own no longer fails as it must, and
# minimises each corpus again.
set -euo pipefail

linfuzz=$1
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

refresh_defect() {
    local name=$1 kind=$2 input=corpus/${1%:*}/defects/${1#*:} sanitizer=none seed found
    [[ $kind != data-race ]] || sanitizer=thread
    local options=("$name" --sanitizer "$sanitizer" --json)
    [[ $("$linfuzz" replay "${options[@]}" --input "$input" 2>/dev/null) != *"\"kind\": \"$kind\""* ]] ||
        return 0
    for seed in {1..10}; do
        rm -rf "$work/out"
        "$linfuzz" fuzz "${options[@]}" --seed "$seed" --time 30 --out "$work/out" &>/dev/null || true
        found=("$work/out/$kind"-*/input)
        if [[ -f ${found[0]} ]]; then
            install -D -m 644 "${found[0]}" "$input"
            echo "$name: new reproducer"
            return
        fi
    done
    echo "$name: not found as $kind" >&2
    return 1
}

status=0
while read -r name kind; do
    [[ $# == 0 || " $* " == *" ${name%:*} "* ]] || continue
    if [[ -n $kind ]]; then
        refresh_defect "$name" "$kind" || status=1
    elif [[ -d corpus/$name/inputs ]]; then
        printf '%s: ' "$name"
        "$linfuzz" cmin "$name" --corpus "corpus/$name/inputs" || status=1
    fi
done < <("$linfuzz" list --json | grep -o '{"name": [^}]*}' | cut -d '"' -f 4,8 | tr '"' ' ')
exit "$status"
