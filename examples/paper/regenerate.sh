#!/bin/sh
# Runs the paper's studies, and puts their tables in doc/paper.md and their figures in doc/paper.
# usage: regenerate.sh PROGRAM_FOLDER [STUDY...]
# The exit status is 1 if a study fails, or if the page then holds a missed target.
set -eu

programs=${1:?usage: regenerate.sh PROGRAM_FOLDER [STUDY...]}
shift
[ $# -gt 0 ] || set -- fields convergence residuals robustness cost tuning blocks
doc=$(cd "$(dirname "$0")/../../doc" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Replaces what lies between a block's two markers with the file "$scratch/text".
splice() {
    awk -v begin="<!-- begin $1 -->" -v end="<!-- end $1 -->" -v text="$scratch/text" '
        $0 == end { inside = 0; print "" }
        !inside { print }
        $0 == begin { inside = found = 1; while ((getline line < text) > 0) print line }
        END { if (!found || inside) { print "paper.md lacks " begin " or " end > "/dev/stderr"; exit 1 } }
    ' "$doc/paper.md" > "$scratch/page"
    cat "$scratch/page" > "$doc/paper.md"
}

for study; do
    start=$(date +%s)
    mkdir "$scratch/$study"
    "$programs/paper-$study" "$scratch/$study" > "$scratch/text"
    splice "$study"
    cp -R "$scratch/$study/." "$doc/paper"
    grep '^- \*\*' "$scratch/text" || true
    echo "$study took $(($(date +%s) - start)) s"
    case $study in cost | blocks)
        processor=$(sed -n 's/^model name[^:]*: *//p' /proc/cpuinfo 2> /dev/null | head -n 1)
        printf '\nTimes are from one run on %s, with %s cores.\n' "${processor:-$(uname -m)}" \
            "$(getconf _NPROCESSORS_ONLN)" > "$scratch/text"
        splice machine
        ;;
    esac
done

if grep '^- \*\*MISS' "$doc/paper.md" >&2; then
    exit 1
fi
