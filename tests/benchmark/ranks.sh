#!/usr/bin/env bash
# Counts what a step sends on 2, 16 and 54 ranks of 10,368 cells each, and projects its cost to
# 1,000. The counts do not depend on the cores, so the ranks may outnumber them.
# Usage: ranks.sh PROGRAM
# shellcheck source-path=SCRIPTDIR
here=$(cd "$(dirname "$0")" && pwd)
source "$here/../scenario/common.sh"

# solve RANKS SCALE SCHEME: ten steps, on a box of 2 SCALE^3 cubes of 12^3 bricks.
solve() {
    "$here/../mpi/launch.sh" "$1" "$mlrdd" run "$MLRDD_CASES/eight-blocks-printed.ini" -o out --quiet \
        --set "mesh.divisions=$((24 * $2)) $((12 * $2)) $((12 * $2))" --set time.end=0.1 \
        --set output.fields=no --set solver.threads=1 --set solver.scheme="$3"
}

for scheme in auto mlrdd; do
    echo "scheme = $scheme"
    alone=$(for _ in 1 2 3; do solve 1 1 "$scheme" && figure out wall_seconds; done | sort -g | sed -n 1p)
    for scale in 1 2 3; do
        solve $((2 * scale ** 3)) "$scale" "$scheme"
        near "balance error" "$(figure out balance_error)" 0 1e-6 >/dev/null
        for key in ranks steps iterations; do
            printf '%s ' "$(figure out "$key")"
        done
        for key in neighbors reductions reduced_bytes exchanges sent_bytes; do
            printf '%s ' "$(nested traffic "$key")"
        done
        echo
    done >counts
    awk -v alone="$alone" -f "$here/projection.awk" counts
done
