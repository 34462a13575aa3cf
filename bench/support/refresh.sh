#!/usr/bin/env bash
# Usage: bench/support/refresh.sh PAGE...
# Puts the latest results into pages under docs/. What stands between a line `<!-- table NAME -->`
# and a line `<!-- end -->` becomes that table, and each plots/NAME.svg that a page shows is copied.
# A table or plot with no new result stays as it is.
set -eu

results=${BENCH_OUT:-build/bench/results}
for page; do
    awk -v results="$results" '
        /^<!-- end -->$/ { replaced = 0 }
        !replaced { print }
        /^<!-- table [a-z_]+ -->$/ {
            while ((getline line <(results "/" $3 ".md")) > 0) {
                print line
                replaced = 1
            }
        }' "$page" >"$page.new"
    mv "$page.new" "$page"
    grep -o 'plots/[a-z_]*\.svg' "$page" | while read -r plot; do
        if [[ -f $results/${plot#plots/} ]]; then
            install -D -m 644 "$results/${plot#plots/}" "$(dirname "$page")/$plot"
        fi
    done
done
