#!/usr/bin/env bash
# Checks that a shared library exports exactly the functions that its headers declare.
# Usage: exports.sh LIBRARY HEADER...
set -euo pipefail
export LC_ALL=C
library=$1 header=$2

# The headers, and those that the first includes by a quoted path.
headers=("${@:2}")
while read -r path; do
    headers+=("$(dirname "$header")/$path")
done < <(sed -n 's/^#include "\(.*\)"$/\1/p' "$header")

declared=$(grep -hv '^#' "${headers[@]}" | tr '\n' ' ' | grep -oE 'MLRDD_API [^(;]*\(' |
    grep -oE '\w+\($' | tr -d '(' | sort)
# Symbols of type A are the version nodes.
exported=$(nm --dynamic --defined-only "$library" |
    awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort)

if ! diff <(echo "$declared") <(echo "$exported"); then
    echo "'<' is declared but not exported (see the version script); '>' is exported but not declared"
    exit 1
fi
echo "$(wc -l <<<"$declared") functions are declared and exported"
