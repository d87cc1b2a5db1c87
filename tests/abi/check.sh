#!/usr/bin/env bash
# Checks that programs built against the last release still run: the libraries may only have grown
# since the baselines beside this script. With --update, it rewrites those instead.
# Usage: check.sh [--update]
set -euo pipefail
export LC_ALL=C
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$here/../.." && pwd)
if [[ $* != '' && $* != --update ]]; then
    echo "Usage: $0 [--update]" >&2
    exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# abidw knows a public header by its base name, and lib/ has private ones of the same names. In the
# debug information they are renamed, which keeps the handles opaque.
renames=()
for header in "$checkout"/lib/*/*.h; do
    renames+=("-fdebug-prefix-map=../$(realpath --relative-to "$work" "$header")=private.h")
done

{
    CFLAGS="${CFLAGS:-} ${renames[*]}" meson setup "$work/build" "$checkout" -Dbuildtype=debug -Ddefault_library=shared \
        -Dscenario=enabled -Dmpi=enabled -Dexamples=disabled -Dtests=disabled &&
        meson compile -C "$work/build" mlrdd:shared_library mlrdd-scenario:shared_library \
            mlrdd-mpi:shared_library
} >"$work/log" 2>&1 || {
    cat "$work/log"
    exit 1
}

# describe LIBRARY: its exported functions and the public types that they reach, with no paths.
describe() {
    abidw --headers-dir "$checkout/include" --drop-private-types --exported-interfaces-only \
        --drop-undefined-syms --no-architecture --no-comp-dir-path --no-corpus-path \
        --no-elf-needed --no-show-locs --short-locs --type-id-style hash "$1"
}

status=0
for name in mlrdd mlrdd-scenario mlrdd-mpi; do
    echo "lib$name"
    library=$(find "$work/build" -name "lib$name.so")
    headers=("$checkout/include/$name.h")
    [[ $name != mlrdd-scenario ]] || headers+=("$checkout/include/mlrdd-bmi.h")
    "$checkout/tests/packaging/exports.sh" "$library" "${headers[@]}" || status=1
    describe "$library" >"$work/now.abi"
    if (($#)); then
        cp "$work/now.abi" "$here/lib$name.abi"
    elif ! abidiff --no-default-suppression --no-added-syms "$here/lib$name.abi" "$work/now.abi"; then
        echo "lib$name would break programs that were built against the last release"
        status=1
    fi
done
exit "$status"
