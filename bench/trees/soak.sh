#!/usr/bin/env bash
# Usage: bench/trees/soak.sh BUILD
# Fuzzes the correct EFRB and relativistic trees at length, in both builds, from their committed
# corpora. Stops at the first run that does not pass.
set -eu

build=$1

fuzz() {
    "$build/linfuzz" fuzz "$1" --sanitizer "$2" --executions "$3" --seed 1 \
        --seeds "corpus/$1/inputs" --corpus "$build/bench/trees/$1" --out "$build/bench/trees/found"
}

fuzz efrb_bst none 20000000
fuzz efrb_bst thread 2000000
for variant in rp_rbtree rp_rbtree_epoch rp_rbtree_locked rp_rbtree_linear; do
    fuzz "$variant" none 10000000
    fuzz "$variant" thread 1000000
done
