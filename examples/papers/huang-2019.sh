#!/usr/bin/env bash
# Reproduces Huang et al. 2019 with the planner relative-sigmoid and the controller nmpc.
# Usage: huang-2019.sh OUTPUT-FOLDER
# shellcheck disable=SC2016  # The variables in single quotes are jq's.
set -euo pipefail
out=${1:?usage: huang-2019.sh OUTPUT-FOLDER}
mkdir -p "$out"

# shellcheck source=examples/papers/rows.bash
source "$(dirname "$0")/rows.bash"

for scene in huang-1 huang-2; do
  make-scene "$scene" | plan-overtake --params "$(dirname "$0")/../huang-2019.params.json" |
    track-path | eval-path >"$out/$scene.json"
  plot-path "$out/$scene.json" -o "$out/$scene.svg"
done

echo "Huang et al. 2019, scenario 1: 0.6 against 0.4 m/s"
rows 26 '["figure", "ours", "paper"], ["crosses out at (m)", .plan.figures.cross_out, -1.6],
  ["crosses back at (m)", .plan.figures.cross_back, 2.2],
  ["failed solves", .run.figures.failed_solves, "-"]' <"$out/huang-1.json"

echo
echo "Scenario 2: the lead speeds up from 0.5 to 1.0 m/s"
# The lead's samples are 0.1 s apart, and the paper measures from centre to centre.
rows 26 '(.vehicle.wheelbase / 2) as $center | .obstacles[0].trajectory as $lead
  | ([.run.states[] | (.t * 1000 | round) as $ms | select($ms % 100 == 0 and $ms <= 12000)
      | $lead[$ms / 100].x - .x - $center] | min) as $least
  | ["figure", "ours", "paper"], ["furthest out (m)", ([.run.states[].y] | max), "-"],
  ["gives up at (s)", .plan.figures.give_up_time, "about 12"],
  ["least distance (m)", $least, "1 or more"],
  ["failed solves", .run.figures.failed_solves, "-"]' <"$out/huang-2.json"
jq -r '.plan.reason' "$out/huang-2.json"
