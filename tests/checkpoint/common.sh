# shellcheck shell=bash
# For scripts that run storms.ini, stop it and resume it.
here=$(dirname "$(realpath "$0")")
# shellcheck source=tests/scenario/common.sh
source "$here/../scenario/common.sh"
cp "$here"/storms.{ini,csv} .
method=() # options for every run

run() {
    "$mlrdd" run storms.ini --quiet "${method[@]}" "$@"
}

resume() {
    run -o "$1" --set initial.checkpoint="$1/checkpoint.mlrdd" "${@:2}"
}

# same DIRECTORY [DIFF OPTION]...: every byte of every file is as in the unbroken run.
same() {
    diff -rq -I wall_seconds "${@:2}" whole "$1" ||
        fail "$1 differs from the unbroken run ${method[*]}"
}
