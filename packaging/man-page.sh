#!/usr/bin/env bash
# Usage: packaging/man-page.sh LINFUZZ
# Prints the manual page. Each command's part is its own --help, so the two cannot drift apart.
set -euo pipefail

linfuzz=$1
version=$("$linfuzz" --version)

print_commands() {
    local command
    for command in $("$linfuzz" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p'); do
        printf '.SS %s\n.nf\n' "$command"
        "$linfuzz" "$command" --help |
            sed -e 's/\\/\\e/g; s/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/`/\\(ga/g; s/^\./\\\&./'
        echo .fi
    done
}

while IFS= read -r line; do
    if [[ $line == @COMMANDS@ ]]; then
        print_commands
    else
        printf '%s\n' "${line/@VERSION@/$version}"
    fi
done <"$(dirname "$0")/linfuzz.1.in"
