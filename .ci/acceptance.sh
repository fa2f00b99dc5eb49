#!/bin/bash
# usage: acceptance.sh OUTSIDE_DIR BUILD_DIR [CHECK]
# Has the built tools judged by programs that share no code with them, on scenes and real scans that
# the project does not ship. CHECK is a planner, truth, lidar or scans; the default is all of them.
set -euo pipefail
outside=$(realpath "$1")
build=$(realpath "$2")
scenes=$outside/scenes/suite.jsonl
export PATH=$build/bin:$PATH OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1

# Exit code 1 is a verdict on a scene, which is the judge's to weigh.
stage() { "$@" || (($? == 1)); }

# judge LEAST_SHARE_DONE, with the results on stdin.
judge() {
  local results=$build/acceptance/$check.jsonl
  stage eval-path >"$results"
  /usr/bin/python3 "$outside/referee/referee.py" "$scenes" "$results" --min-done "$1"
}

run_check() {
  case $check in
    scans) /usr/bin/python3 "$outside/referee/scans.py" "$build/bin" ;;
    truth) stage sim-drive --perception truth "$scenes" | judge 0.9 ;;
    lidar)
      # With traffic, what the lidar cannot see yet may make a pass unsafe.
      jq -c 'select(.meta.family | test("^parked|close-start|chicane|blocked"))' "$scenes" \
        >"$build/acceptance/standing.jsonl"
      scenes=$build/acceptance/standing.jsonl
      stage sim-drive "$scenes" | judge 0.9
      ;;
    auto) stage plan-overtake --planner auto "$scenes" | track-path | judge 0.98 ;;
    *) stage plan-overtake --planner "$check" "$scenes" | track-path | judge 0 ;;
  esac
}

if (($# == 3)); then
  check=$3
  status=0
  report=$(run_check 2>&1) || status=$?
  printf -- '--- %s: exit %d after %d s\n%s\n' "$check" "$status" "$SECONDS" "$report"
  exit $((status != 0))
fi

mkdir -p "$build/acceptance"
planners=$(make-scene | compare-planners --format jsonl | jq -r .planner)
grep -qx auto <<<"$planners"
printf '%s\n' lidar truth "$planners" scans | xargs -P "$(nproc)" -n 1 "$0" "$outside" "$build"
