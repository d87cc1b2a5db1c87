#!/usr/bin/env bash
# The published 3D example.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/common.sh"

check_case eight-blocks.ini 0.0879644
[ "$(figure 1 cells) $(figure 1 subdomains) $(figure 1 steps)" = "17552 8 100" ] ||
    fail "it takes 17552 cells, 8 subdomains and 100 steps"
[ "$(grep -c DataSet 1/fields.pvd)" = 6 ] || fail "it has 6 output times"
