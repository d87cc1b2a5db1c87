#!/usr/bin/env bash
# Uses mlrdd as others get it: from a release tarball, from a git URL and as a meson subproject.
# All three hold the last commit, not the working tree.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset LD_LIBRARY_PATH
url=file://$checkout

quietly() {
    "$@" >"$work/log" 2>&1 || {
        cat "$work/log"
        return 1
    }
}

# expect_water COMMAND...: the command is a build of host.c.
expect_water() {
    "$checkout/tests/examples/expect.sh" 0.6941372+-2e-5 "$@"
}

# install_from SOURCE PREFIX: leaves nothing behind that the installed files could lean on.
install_from() {
    quietly meson setup "$1/build" "$1" --prefix "$2" -Dscenario=enabled -Dtests=disabled
    quietly meson install -C "$1/build"
    rm -rf "$1"
}

# The flags of pkg-config are meant to be split into words.
# shellcheck disable=SC2046
check_hosts() (
    host=$checkout/examples/host.c
    PKG_CONFIG_PATH=$(dirname "$(find "$1" -name mlrdd.pc)")${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
    export PKG_CONFIG_PATH
    libdir=$(pkg-config --variable=libdir mlrdd)

    cc "$host" -o shared $(pkg-config --cflags --libs mlrdd) -lm
    LD_LIBRARY_PATH=$libdir expect_water ./shared

    cc "$host" -o static $(pkg-config --cflags mlrdd) "$libdir/libmlrdd.a" \
        -Wl,--as-needed $(pkg-config --static --libs mlrdd) -lm
    if readelf --dynamic static | grep libmlrdd; then
        echo "The static host needs the shared library"
        return 1
    fi
    expect_water ./static
)

check_program() {
    "$1/bin/mlrdd" run "$(find "$1" -name eight-blocks.ini)" -o results --quiet
    jq --exit-status '.water_final - .water_initial | ., (. / 0.0879644 - 1 | fabs < 2e-4)' \
        results/summary.json
    rm -r results
}

echo "From a git URL"
git clone --quiet "$url" clone
quietly meson setup dist clone
quietly meson dist -C dist --no-tests
install_from clone "$work/from-git"
"$checkout/tests/abi/headers.sh" from-git/include
check_hosts "$work/from-git"
check_program from-git

echo "From a tarball, then moved to another prefix"
mkdir unpacked
tar -xf dist/meson-dist/mlrdd-*.tar.xz -C unpacked --strip-components 1
install_from unpacked "$work/from-tarball"
check_hosts "$work/from-tarball"
mv from-tarball "moved prefix"
check_program "moved prefix"

echo "As a subproject"
mkdir -p host/subprojects
cp "$checkout/examples/host.c" "$checkout/tests/packaging/host/meson.build" host
printf '[wrap-git]\nurl = %s\nrevision = HEAD\n[provide]\ndependency_names = mlrdd\n' "$url" \
    >host/subprojects/mlrdd.wrap
quietly meson setup host/build host --force-fallback-for mlrdd
quietly meson compile -C host/build
expect_water host/build/host
echo "It brings no tests into the host's project"
meson introspect host/build --tests | jq --exit-status 'length == 0'
