#!/usr/bin/env bash
# Usage: ci/lint.sh LLVM_VERSION COMPILER_FLAG... | LLVM_VERSION --format
# The work of `make lint` (clang-format, shellcheck and clang-tidy) and of `make format`.
set -uo pipefail

llvm=$1
shift

sources() {
    find . \( -path ./build -o -path ./.git -o -name 'linfuzz-*' -type d \) -prune \
        -o -type f \( "$@" \) -printf '%P\0'
}

format() {
    sources -name '*.[ch]' -o -name '*.[ch]pp' | xargs -0 "clang-format-$llvm" "$@"
}

# One program is there to be refused by clang.
tidy() {
    sources -name '*.c' ! -path ./tests/runtime/programs/gcc_atomics.c |
        xargs -0 -P "$(nproc)" -I {} "clang-tidy-$llvm" --quiet {} -- "$@" 2>&1 |
        { grep -v ' generated\.$' || true; }
}

if [[ $1 == --format ]]; then
    format -i
    exit
fi

status=0
format --dry-run --Werror || status=1
sources -name '*.sh' -o -name '*.bash' -o -path ./.ci/run | xargs -0 shellcheck || status=1
tidy "$@" || status=1
exit "$status"
