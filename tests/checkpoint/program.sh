#!/usr/bin/env bash
# The program is killed, interrupted and starved of disk, and still ends as an unbroken run does.
here=$(dirname "$(realpath "$0")")
# shellcheck source=tests/scenario/common.sh
source "$here/../scenario/common.sh"
cp "$here"/storms.{ini,csv} .

run() {
    "$mlrdd" run storms.ini --quiet "$@"
}

resume() {
    run -o "$1" --set initial.checkpoint="$1/checkpoint.mlrdd" "${@:2}"
}

# same DIRECTORY [DIFF OPTION]...: every byte of every file is as in the unbroken run.
same() {
    diff -r -I wall_seconds "${@:2}" whole "$1" || fail "$1 differs from the unbroken run"
}

# refused STATUS WORDS COMMAND...
refused() {
    local status=0 message
    message=$("${@:3}" 2>&1) || status=$?
    [[ $status == "$1" && $message == *"$2"* ]] || fail "wanted $1 and '$2', got $status: $message"
}

# stop SIGNAL DIRECTORY FIELD: runs or resumes, and signals soon after that field is written.
stop() {
    local start=() field
    field=$2/$(printf 'fields_%04d.vtu' "$3")
    [[ ! -e $2/checkpoint.mlrdd ]] || start=(--set initial.checkpoint="$2/checkpoint.mlrdd")
    "$mlrdd" run storms.ini --quiet -o "$2" "${start[@]}" &
    while [[ ! -e $field ]] && kill -0 $!; do :; done
    sleep "0.00$((RANDOM % 8))"
    kill "-$1" $! || true
    wait $! || stops=$((stops + 1))
} 2>/dev/null

RANDOM=1
stops=0
run -o whole
for field in 1 3 4 7 8 12 16 19; do
    stop KILL "once-$field" "$field"
    resume "once-$field" --set solver.threads=1
    same "once-$field"
done
for field in 1 2 2 5 6 6 9 10 13 14 17 18; do
    stop "$( ((field % 3)) && echo KILL || echo TERM)" often "$field"
done
resume often
same often
((stops > 0)) || fail "no run was stopped before its end"
echo "$stops runs were stopped"

# A finished run stays as it is, and a shorter one goes on. Its last period was not yet full.
resume often
same often
run -o short --set time.end=2.6
cp -r short moved
cp short/checkpoint.mlrdd early.mlrdd
resume short
same short

# Back to a copy of an earlier checkpoint, which has no journal of its own.
run -o short --set initial.checkpoint=early.mlrdd
same short

# Into another directory, the tables are whole and the fields start at the checkpoint.
run -o elsewhere --set initial.checkpoint=moved/checkpoint.mlrdd
same elsewhere -x 'fields*' -x 'checkpoint*'
grep -m 1 timestep elsewhere/fields.pvd | grep -q '"2.6' || fail "the fields start elsewhere"
cmp early.mlrdd moved/checkpoint.mlrdd

refused 0 "early.mlrdd.journal is missing" run -o alone --set initial.checkpoint=early.mlrdd
diff -I wall_seconds {whole,alone}/summary.json
refused 0 "columns have changed" run -o wider --set initial.checkpoint=moved/checkpoint.mlrdd \
    --set plane.deep.elevation=5

# Its own checkpoint survives a run that writes none, and one that the disk cuts short.
resume moved --set output.checkpoint=no
cmp early.mlrdd moved/checkpoint.mlrdd
with_room() (
    trap '' XFSZ
    ulimit -f "$1"
    "${@:2}"
)
journal_blocks=$(($(wc -c <moved/checkpoint.mlrdd.journal) / 1024))
refused 2 "File too large" with_room 4 resume moved
cmp early.mlrdd moved/checkpoint.mlrdd
refused 1 "File too large" with_room $((journal_blocks + 3)) resume moved
resume moved
same moved

# A named file lies beside the scenario, and a spin-up takes only its pressures.
run -o first --set output.checkpoint=spun.mlrdd
run -o second --set initial.state=spun.mlrdd --set time.end=3
[[ $(figure second water_initial) == "$(figure first water_final)" ]] || fail "the spin-up is lost"
[[ $(figure second time) == 3 ]] || fail "the clock did not start again"

head -c 3000 early.mlrdd >cut.mlrdd
refused 2 "cut off" run -o short --set initial.checkpoint=cut.mlrdd
refused 2 "another mesh" resume short --set mesh.refine=1
refused 2 "move the end" resume short --set time.end=3
refused 2 "not a checkpoint" run -o short --set output.checkpoint=storms.ini
same short
