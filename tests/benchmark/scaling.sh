#!/usr/bin/env bash
# How mLRDD's iterations on eight-blocks grow with subdomains and cells. Usage: scaling.sh PROGRAM
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../scenario/common.sh"

# count LABEL CASE [SETTING]...: prints a row, and leaves the count in $iterations.
count() {
    local settings=() setting
    for setting in "${@:3}"; do settings+=(--set "$setting"); done
    run_case "$MLRDD_CASES/$2.ini" --set output.fields=no "${settings[@]}" >/dev/null
    iterations=$(figure out iterations)
    printf '%-28s %7d cells %4d steps %5d iterations, gain %.7f\n' "$1" "$(figure out cells)" \
        "$(figure out steps)" "$iterations" "$(gain)"
}

at_most() {
    printf '%-28s %.2f, at most %s\n' "$1" "$2" "$3"
    [ "$(calculate "($2 <= $3)")" = 1 ] || missed=1
}

missed=0
count "8 regions" eight-blocks
regions=$iterations
count "8 balanced subdomains" eight-blocks solver.subdomains=8
balanced=$iterations
count "256 balanced subdomains" eight-blocks solver.subdomains=256
many=$iterations
count "8 regions, refined" eight-blocks mesh.refine=1
refined=$iterations
count "sharp, automatic subdomains" eight-blocks-sharp solver.scheme=mlrdd

at_most "Iterations a step" "$(calculate "$regions / 100")" 15
at_most "256 subdomains over 8" "$(calculate "$many / $balanced")" 1.5
at_most "8 times the cells" "$(calculate "$refined / $regions")" 1.5
exit "$missed"
