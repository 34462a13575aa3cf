#!/usr/bin/env bash
# Usage: ci/install-packages.sh [GROUP]...
# Installs the Debian packages that are missing from each group: build (the default), test, lint,
# bench and slurm. LINFUZZ_INSTALL_PACKAGES=no only checks; =skip trusts the machine as it is.
set -eu

declare -A groups=(
    [build]="clang-19 libclang-rt-19-dev llvm-19 llvm-19-dev lld-19 libstdc++-12-dev
             liburcu-dev libjansson-dev libxxhash-dev libck-dev afl++ patch pkg-config"
    [test]="libcmocka-dev chromium gdb"
    [lint]="clang-format-19 clang-tidy-19 shellcheck"
    [bench]="relacy-dev gnuplot-nox libbsd-dev"
    [slurm]="slurmctld slurmd slurm-client munge libcmocka-dev"
)

policy=${LINFUZZ_INSTALL_PACKAGES:-yes}
[[ $policy != skip ]] || exit 0

wanted=()
for group in "${@:-build}"; do
    if [[ ! -v groups[$group] ]]; then
        echo "$0: unknown group '$group'; the groups are: ${!groups[*]}" >&2
        exit 2
    fi
    read -ra names -d '' <<<"${groups[$group]}" || true
    wanted+=("${names[@]}")
done

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. linfuzz needs the equivalents of: ${wanted[*]}" >&2
    exit 0
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null || true)
missing=()
for name in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $name"$'\n'* ]] || missing+=("$name")
done
((${#missing[@]} > 0)) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo -n)
if [[ $policy == no ]] || ! "${as_root[@]}" true 2>/dev/null; then
    echo "Some packages are missing. Install them with:" >&2
    echo "  sudo apt-get update && sudo apt-get install --no-install-recommends ${missing[*]}" >&2
    exit 1
fi

echo "Installing ${missing[*]}" >&2
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
"${apt[@]}" update >&2 || echo "The package lists could not be updated; trying the old ones." >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
