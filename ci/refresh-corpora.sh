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

# A defect may name several kinds, as in "use-after-free|double-free".
gives_kind() {
    local kinds=$1
    shift
    [[ $("$linfuzz" "$@" --json 2>/dev/null) =~ \"kind\":\ \"($kinds)\" ]]
}

refresh_defect() {
    local name=$1 kinds=$2 input=corpus/${1%:*}/defects/${1#*:} sanitizer=none seed
    [[ $kinds != data-race ]] || sanitizer=thread
    local options=("$name" --sanitizer "$sanitizer")
    ! gives_kind "$kinds" replay "${options[@]}" --input "$input" || return 0
    for seed in {1..10}; do
        rm -rf "$work/out"
        if gives_kind "$kinds" fuzz "${options[@]}" --seed "$seed" --time 30 --out "$work/out"; then
            install -D -m 644 "$work"/out/*/input "$input"
            echo "$name: new reproducer"
            return
        fi
    done
    echo "$name: not found as $kinds" >&2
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
