#!/usr/bin/env bash
# Runs a fuzzer for FUZZ_SECONDS (600). Its corpus and what it finds stay beside it.
# Usage: fuzz.sh FUZZER SEED...
set -euo pipefail
fuzzer=$(realpath "$1")
mkdir -p "$fuzzer-corpus"
cp "${@:2}" "$fuzzer-corpus"
exec "$fuzzer" -max_total_time="${FUZZ_SECONDS:-600}" -max_len=8192 -timeout=20 \
    -artifact_prefix="$fuzzer-" "$fuzzer-corpus"
