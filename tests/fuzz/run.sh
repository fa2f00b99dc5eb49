#!/bin/bash
# usage: run.sh BUILD_DIR SECONDS JOBS [PARSER...], with the tools on the PATH
# Fuzzes each parser for that long. Corpora, logs and failing inputs are kept in BUILD_DIR/fuzz.
set -euo pipefail
build=$(realpath "$1")
seconds=$2
jobs=$3
shift 3

fuzz() {
  local log=$build/fuzz/$1.log
  mkdir -p "$build/fuzz/corpus/$1"
  if "$build/tests/fuzz-parser" "--parser=$1" "-max_total_time=$seconds" -max_len=32768 \
    -timeout=60 -rss_limit_mb=2048 -malloc_limit_mb=1024 "-artifact_prefix=$build/fuzz/$1-" \
    "$build/fuzz/corpus/$1" "$build/fuzz/samples/$1" >"$log" 2>&1; then
    echo "$1: $(tail -n 1 "$log")"
  else
    echo "$1: FAILED; see $log"
    return 1
  fi
}
export -f fuzz
export build seconds

"$(dirname "$0")/write_samples.sh" "$build/fuzz/samples"
if (($# == 0)); then
  cd "$build/fuzz/samples"
  set -- *
fi
printf '%s\n' "$@" | xargs -P "$jobs" -I {} bash -c 'fuzz {}'
