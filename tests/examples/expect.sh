#!/usr/bin/env bash
# Runs a command and checks the number that ends each line that it prints.
# Usage: expect.sh "EXPECTATION..." COMMAND...   with VALUE+-TOLERANCE or >=VALUE for each line
set -euo pipefail

"${@:2}" | LC_ALL=C awk -v expectations="$1" '
    function holds(value, expectation, parts) {
        if (value !~ /^-?[0-9]/)
            return 0
        if (sub(/^>=/, "", expectation))
            return value + 0 >= expectation + 0
        split(expectation, parts, /\+-/)
        return (value - parts[1]) ^ 2 <= parts[2] ^ 2
    }
    BEGIN { count = split(expectations, expected, " ") }
    {
        good = NR <= count && holds($NF, expected[NR])
        print $0 (good ? ", as expected: " : ", BUT EXPECTED: ") expected[NR]
        failed += !good
    }
    END {
        if (NR != count)
            print "Expected " count " lines, but got " NR
        exit failed || NR != count
    }'
