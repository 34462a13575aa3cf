#!/usr/bin/env bash
# Usage: bench/soak/soak.sh BUILD [WORD]
# Fuzzes the correct structures at length, in both builds, from their committed corpora, and
# tabulates the runs. Fails unless all pass. WORD selects targets by name.
set -euo pipefail

build=$1 word=${2:-}
work=$build/bench/soak-corpora
table=${BENCH_OUT:-$build/bench/results}/soak.md
mkdir -p "${table%/*}"
status=0

fuzz() {
    local target=$1 sanitizer=$2 executions=$3 result
    result=$("$build/linfuzz" fuzz "$target" --sanitizer "$sanitizer" --executions "$executions" \
        --seed 1 --seeds "corpus/$target/inputs" --corpus "$work/$target" --out "$work/found" \
        --json "${@:4}") || status=1
    [[ $result =~ \"verdict\":\ \"([a-z]+)\".*\"executions\":\ ([0-9]+) ]]
    echo "| $target | $sanitizer | ${BASH_REMATCH[2]} | ${BASH_REMATCH[1]} |"
}

both_builds() {
    [[ $1 == *"$word"* ]] || return 0
    fuzz "$1" none "$2" "${@:3}"
    fuzz "$1" thread $(($2 / 10)) "${@:3}"
}

exec > >(tee "$table")
echo "| Target | Sanitizer | Executions | Verdict |"
echo "| --- | --- | ---: | --- |"
both_builds flag_heap 20000000 --max-threads 4
both_builds nlp_rbtree 20000000 --max-threads 4
both_builds efrb_bst 20000000
for variant in rp_rbtree rp_rbtree_epoch rp_rbtree_locked rp_rbtree_linear; do
    both_builds "$variant" 10000000
done
exit "$status"
