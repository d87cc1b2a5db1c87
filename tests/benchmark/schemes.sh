#!/usr/bin/env bash
# Every scheme on eight-blocks, on one thread. Usage: schemes.sh PROGRAM
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../scenario/common.sh"

for scheme in mlrdd newton picard lscheme; do
    run_case "$MLRDD_CASES/eight-blocks.ini" --set output.fields=no --set solver.threads=1 \
        --set solver.scheme="$scheme"
    near "$scheme, $(figure out iterations) iterations" "$(gain)" 0.0879644 0.02%
done
