#!/usr/bin/env bash
# Installs what is missing (on Debian, as root or through sudo), builds into build/, and runs the
# published 3D example with threaded mLRDD. Its results go to out/eight-blocks.
set -euo pipefail
cd "$(dirname "$0")/.."

examples/install-packages.sh

options=(-Dscenario=enabled -Dtests=enabled)
if [[ -f build/build.ninja ]]; then
    options+=(--reconfigure)
fi
meson setup build "${options[@]}"
meson compile -C build

mkdir -p out
build/examples/program/mlrdd run examples/cases/eight-blocks.ini -o out/eight-blocks
