#!/usr/bin/env bash
# Cases with known answers, at default settings. Usage: cases.sh PROGRAM CASE
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/common.sh"

case_celia() {
    run_case "$MLRDD_CASES/celia.ini"
    near gain "$(calculate "$(gain) / 5")" 4.113 1%
    near deep30 "$(nested deep30 pressure)" -86.73 1%
    near deep50 "$(nested deep50 pressure)" -142.9 3%
}

case_ponded() {
    local soil wanted ks
    while read -r soil wanted ks; do
        run_case "$MLRDD_CASES/ponded.ini" --set material.soil.soil="$soil"
        near "$soil" "$(nested inflow top)" "$wanted" 3%
        [ "$(calculate "($(nested inflow top) >= $ks)")" = 1 ] || fail "$soil takes less than Ks x time"
    done <<<$'sand 715.1 712.8\nloam 26.71 24.96\nsilt 8.30 6\nclay 4.93 4.8'
}

case_layers() {
    run_case "$MLRDD_CASES/layers.ini"
    near z50 "$(nested z50 pressure)" -9.2351 0.1
    near z100 "$(nested z100 pressure)" -2.0091 0.1
    near z150 "$(nested z150 pressure)" -23.5615 0.1
}

case_tracy() {
    run_case "$MLRDD_CASES/tracy.ini"
    near centre "$(nested centre pressure)" -2.679128 1%
}

case_sharp() {
    run_case "$MLRDD_CASES/eight-blocks-sharp.ini"
    near gain "$(gain)" 0.0879 1%
}

case_units() {
    local inflow pressure
    run_case "$MLRDD_CASES/ponded.ini" --set probe.p.at=50 --set time.end=0.5
    inflow=$(nested inflow top) pressure=$(nested p pressure)
    run_case "$MLRDD_CASES/ponded.ini" --set probe.p.at=0.5 --set time.end=43200 --set units.length=m \
        --set units.time=s --set mesh.upper=1 --set initial.pressure=-150
    near inflow "$(nested inflow top)" "$(calculate "$inflow / 100")" 0.1%
    near pressure "$(nested p pressure)" "$(calculate "$pressure / 100")" 0.1%

    local slip=(check "$MLRDD_CASES/ponded.ini" --quiet --set units.time=s --set material.soil.ks=24.96)
    "$mlrdd" "${slip[@]}" 2>&1 | grep 'warning: .*material soil' || fail "a slip of units gets no warning"
    [ -z "$("$mlrdd" "${slip[@]}" --set units.check=no 2>&1)" ] || fail "check = no still warns"
}

"case_$2"
