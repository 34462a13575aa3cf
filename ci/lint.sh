#!/usr/bin/env bash
# Usage: ci/lint.sh LLVM_VERSION COMPILER_FLAG...
# The work of `make lint`: formatting, shellcheck and clang-tidy.
set -euo pipefail

llvm=$1
shift

sources() {
    find . \( -path ./build -o -path ./.git -o -name 'linfuzz-*' -type d \) -prune \
        -o -type f \( "$@" \) -printf '%P\0'
}

sources -name '*.[ch]' -o -name '*.cpp' | xargs -0 "clang-format-$llvm" --dry-run --Werror
sources -name '*.sh' -o -name '*.bash' -o -path ./.ci/run | xargs -0 shellcheck
# Programs that are built only as targets need their own flags, and some are faulty on purpose.
sources -name '*.c' | grep -zE '^(cli|fuzz|oracles|report|stress)/' |
    xargs -0 -P "$(nproc)" -I {} "clang-tidy-$llvm" --quiet {} -- "$@" 2>&1 |
    { grep -v ' generated\.$' || true; }
