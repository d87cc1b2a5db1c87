#!/usr/bin/env bash
# Each hot loop's share of a run, sampled by perf, and then its speed against the machine's.
# Usage: profile.sh PROGRAM LOOPS
loops=$(realpath "$2")
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../scenario/common.sh"

case=$MLRDD_CASES/eight-blocks-printed.ini
divisions="48 24 32"
if perf record --quiet -o samples true 2>/dev/null; then
    perf record --quiet -o samples "$mlrdd" run "$case" -o out --quiet --set solver.threads=1 \
        --set mesh.divisions="$divisions"
    perf report -i samples --stdio --quiet --sort symbol --percent-limit 0.5
else
    echo "perf is missing or not allowed, so the shares are left out"
fi
"$loops" "$case" "$divisions"
