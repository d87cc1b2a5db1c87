#!/usr/bin/env bash
# Runs the columns over MODFLOW 6, and compares their mound with that of a whole section.
# Usage: MLRDD_LIBMF6=PATH/libmf6.so modflow.sh COLUMNS MLRDD
set -euo pipefail
export LC_ALL=C
if [[ -z ${MLRDD_LIBMF6:-} ]]; then
    echo "Skipped: set MLRDD_LIBMF6 to the path of MODFLOW 6's libmf6.so"
    exit 77
fi
here=$(cd "$(dirname "$0")" && pwd)
example=$here/../../examples/modflow
library=$(realpath "$MLRDD_LIBMF6") columns=$(realpath "$1") mlrdd=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$example"/aquifer/* "$work"
cd "$work"

# All the irrigation soaks in, water crosses both ways, and the joint budget closes.
"$here/expect.sh" "40+-1e-5 >=1 >=1 >=1 >=1 0+-1e-5 >=2" "$columns" "$library"

"$mlrdd" run "$example/section.ini" -o section --quiet
# MODFLOW leaves out the flow along the capillary fringe, and the head's variation with depth.
awk -F, -v allowed=0.03 '
    FNR == 1 {
        for (i = 1; i <= NF; i++)
            if ($i ~ /^cell[0-9]+\.water_table$/)
                cell[i] = substr($i, 5) + 0
        next
    }
    FILENAME == "heads.csv" { head[$1 + 0, $2] = $3; next }
    $1 == 0 { rest = $4; next }
    {
        for (i in cell) {
            gap = $i - head[$1 + 0, cell[i]]
            worst = gap ^ 2 > worst ^ 2 ? gap : worst
            mound = $i - rest > mound ? $i - rest : mound
            count++
        }
    }
    END {
        printf "At %d places and times, the mounds of %.3f m differ by at most %.4f m\n", count, mound, worst
        exit !(count == 36 && mound > 1 && worst ^ 2 <= (allowed * mound) ^ 2)
    }' heads.csv section/probes.csv
