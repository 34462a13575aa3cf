#!/usr/bin/env bash
# Usage: tests/run.sh BUILD PROGRAM...
# Runs cmocka programs two at a time, shows the output of each whole, and adds up their results.
set -u

build=$(realpath "$1")
shift
export LINFUZZ=$build/linfuzz LINFUZZ_CACHE=${LINFUZZ_CACHE:-$build/cache}
export CMOCKA_MESSAGE_OUTPUT=stdout
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

run_one() {
    local program=$1 log=$2 start=$SECONDS status
    timeout --kill-after=10 "${TEST_TIMEOUT:-900}" "$program" >"$log" 2>&1 </dev/null
    status=$?
    if ((status != 0)) && ! grep -q '^\[  FAILED  \]' "$log"; then
        echo "[  FAILED  ] $program: exit status $status" >>"$log"
    fi
    {
        flock 9
        echo "== $program ($((SECONDS - start)) s)"
        grep -v '^\[ RUN      \]' "$log"
    } 9>"$logs/lock"
}

# cmocka names a failed or skipped test again in its summary, so count distinct lines.
count() {
    local total=0 log
    for log in "$logs"/*.log; do
        total=$((total + $(grep -aE "\[ +$1 +\] " "$log" | grep -av 'test(s)' | sort -u | wc -l)))
    done
    echo "$total"
}

: >"$logs/0.log"
started=0
for program in "$@"; do
    ((started++ < ${TEST_JOBS:-2})) || wait -n
    run_one "$program" "$logs/$started.log" &
done
wait

passed=$(cat "$logs"/*.log | grep -acE '\[ +OK \] ')
failed=$(count FAILED)
skipped=$(count SKIPPED)
echo
grep -ahE '\[  (FAILED|SKIPPED) +\] ' "$logs"/*.log | grep -av 'test(s)' | sort -u
summary="$passed passed, $failed failed"
((skipped == 0)) || summary+=", $skipped skipped"
echo "$summary"
((failed == 0 && passed > 0))
