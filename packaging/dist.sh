#!/usr/bin/env bash
# Usage: packaging/dist.sh NAME ARCHIVE
# Packs the sources under the folder NAME: the tracked files of a checkout, else all but the output.
set -euo pipefail

list_sources() {
    if [[ -e .git ]]; then
        git ls-files -z
    else
        find . \( -path ./build -o -name 'linfuzz-out' -o -name 'linfuzz-*.tar.gz*' \) -prune \
            -o ! -type d -printf '%P\0' | sort -z
    fi
}

list_sources | tar --create --gzip --null --files-from=- --owner=0 --group=0 \
    --transform="s|^|$1/|S" --file="$2.partial"
mv -- "$2.partial" "$2"
echo "$2"
