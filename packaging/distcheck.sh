#!/usr/bin/env bash
# The work of `make distcheck`. Installs from the `make dist` archive and from a clone, deletes the
# source, and uses the installed command from another folder.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

expect() {
    local wanted=$1 status=0
    shift
    "$@" >"$work/log" 2>&1 || status=$?
    if ((status != wanted)); then
        cat "$work/log"
        echo "distcheck: exit status $status, not $wanted, from: $*" >&2
        exit 1
    fi
}

check_source() (
    local source=$1 prefix="$work/my prefix"
    expect 0 make -C "$source" install PREFIX="$prefix"
    rm -rf "$source"
    cd "$(mktemp -d -p "$work")"
    export PATH="$prefix/bin:$PATH" LINFUZZ_CACHE=$PWD/cache
    expect 0 linfuzz new queue --out queue.c
    expect 0 linfuzz fuzz queue.c --executions 20000
    sed -i '/pthread_mutex_\(un\)\?lock/d' queue.c
    expect 1 linfuzz fuzz queue.c --time 60
    expect 1 linfuzz fuzz efrb_bst:delete-true-after-backtrack --time 60 --out found
    expect 1 linfuzz replay found/linearizability-*
    rm -rf "$prefix"
)

tar -xzf "$(make -s dist DIST_FOLDER="$work")" -C "$work"
check_source "$work"/linfuzz-*/
echo "Installed from the archive: works."

if [[ -e .git ]]; then
    git clone -q "file://$PWD" "$work/clone"
    check_source "$work/clone"
    echo "Installed from a clone: works."
fi
