#!/usr/bin/env bash
# Usage: packaging/install.sh install BUILD | uninstall
# The work of `make install` and `make uninstall`, which set INSTALL_PREFIX and INSTALL_DESTDIR.
set -euo pipefail
umask 022

prefix=$(realpath -ms -- "${INSTALL_PREFIX/#\~\//$HOME/}")
root=$INSTALL_DESTDIR$prefix
library=$root/lib/linfuzz
documents=$root/share/doc/linfuzz
manual=$root/share/man/man1/linfuzz.1
completion=$root/share/bash-completion/completions/linfuzz
package=$root/lib/pkgconfig/linfuzz.pc

uninstall() {
    rm -rf -- "$library" "$documents"
    rm -f -- "$root/bin/linfuzz" "$root"/include/linfuzz{,_shapes,_gcc_atomics}.h "$manual" "$completion" \
        "$package"
}

# Follows the links of a checkout, and gives every user read access whatever the source's modes.
copy_into() {
    local folder=$1
    shift
    install -d -- "$folder"
    cp -RL -- "$@" "$folder"
    chmod -R a+rX,go-w -- "$folder"
}

install_from() {
    local build=$1 version
    version=$("$build/linfuzz" --version)
    uninstall
    install -D -m 755 -- "$build/linfuzz" "$root/bin/linfuzz"
    install -D -m 644 -t "$root/include" include/*.h
    install -D -m 644 -- "$build/share/linfuzz.1" "$manual"
    install -D -m 644 -- packaging/completion.bash "$completion"
    mapfile -d '' parts < <(find "$build/lib/linfuzz" -mindepth 1 -maxdepth 1 ! -xtype l \
        ! -name '*.d' -print0)
    copy_into "$library" "${parts[@]}"
    copy_into "$documents" LICENSE ./*.md docs ci
    install -d -- "${package%/*}"
    cat >"$package" <<EOF
prefix=${prefix// /\\ }
includedir=\${prefix}/include
linfuzz=\${prefix}/bin/linfuzz

Name: linfuzz
Description: Adapter headers for the linfuzz concurrency fuzzer
Version: ${version##* }
Cflags: -I\${includedir}
EOF
    echo "Installed $root/bin/linfuzz"
}

case $1 in
install) install_from "$2" ;;
uninstall) uninstall ;;
esac
