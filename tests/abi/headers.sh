#!/usr/bin/env bash
# Checks that each header stands alone, in each language that hosts are written in.
# Usage: headers.sh INCLUDE_DIRECTORY
set -euo pipefail
include=$1
flags=(-Wall -Wextra -Wconversion -Wshadow -Wundef -pedantic -Werror -fsyntax-only -I "$include")
# Only <mlrdd-mpi.h> needs these. As system headers, they are spared the warnings.
read -ra mpi_flags < <(pkg-config --cflags-only-I mpi-c 2>/dev/null || echo)
flags+=("${mpi_flags[@]/#-I/-isystem}")

count=0
while read -r header; do
    if [[ $header == *.h ]]; then
        cc -x c -std=c99 -Wstrict-prototypes "${flags[@]}" "$header"
        cc -x c -std=c11 -Wstrict-prototypes "${flags[@]}" "$header"
    fi
    c++ -x c++ -std=c++17 -Wold-style-cast "${flags[@]}" "$header"
    count=$((count + 1))
done < <(find "$include" -name '*.h' -o -name '*.hpp')
echo "$count headers stand alone"
((count > 0))
