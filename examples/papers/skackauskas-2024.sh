#!/usr/bin/env bash
# Reproduces Skačkauskas et al. 2024 with the planner bezier-rrt.
# Usage: skackauskas-2024.sh OUTPUT-FOLDER
# shellcheck disable=SC2016  # The variables in single quotes are jq's.
set -euo pipefail
out=${1:?usage: skackauskas-2024.sh OUTPUT-FOLDER}
mkdir -p "$out"

plan() { plan-overtake --planner bezier-rrt "$@"; }
# shellcheck source=examples/papers/rows.bash
source "$(dirname "$0")/rows.bash"

echo "Skačkauskas et al. 2024: the test drive at 3 m/s"
make-scene skackauskas | plan --sketches | track-path | eval-path >"$out/skackauskas.json"
plot-path "$out/skackauskas.json" -o "$out/skackauskas-test-drive.svg"
rows 16 '.plan.figures as $f | ["figure", "ours", "paper"], ["S0 (m)", $f.S0, 23.1],
  ["S1 (m)", $f.S1, 23.1], ["S_D1 (m)", $f.S_D1, 12.45], ["nodes", $f.nodes, 12],
  ["error (m)", .metrics.peak_tracking_error, "0.09 to 0.49"]' <"$out/skackauskas.json"

echo
echo "Table 2; our time includes the rehearsal of the whole drive"
rows 16 '.' <<<'["speed (m/s)", "nodes", "paper", "time (s)", "paper"]'
while read -r speed nodes seconds; do
  make-scene skackauskas | jq --argjson v "$speed" '
    .ego.speed = $v | .task.speed = $v | .task.distance = 16 * $v + 20
    | .road.centerline = [[-15, 0], [25 * $v + 60, 0]] | .obstacles[0].x = 7.2 * $v + 8' |
    plan --timing | rows 16 "[$speed, .plan.figures.nodes, $nodes, .plan.planning_time, $seconds]"
done <<'TABLE'
1 4 0.2093
3 12 0.3259
5 19 0.3590
10 37 0.5966
20 73 1.2548
30 109 1.5998
TABLE

echo
echo "Fig. 3: the curvature at both ends of the curve"
rows 16 '.' <<<'["order", "curvature (1/m)"]'
for order in 3 5; do
  make-scene skackauskas | plan --set "order=$order" | track-path
done >"$out/skackauskas-orders.jsonl"
rows 16 '[.plan.params.order, .plan.figures.end_curvature]' <"$out/skackauskas-orders.jsonl"
plot-path "$out/skackauskas-orders.jsonl" -o "$out/skackauskas-orders.svg"

echo
echo "Eq. 12: the three cases of the return"
rows 16 '.' <<<'["speed (m/s)", "lead (m/s)", "S0 (m)", "S2 (m)", "case", "beside (m)", "verdict"]'
make-scene skackauskas skackauskas-close-speeds skackauskas-far-speeds | plan | track-path |
  eval-path >"$out/skackauskas-returns.jsonl"
rows 16 '[.task.speed, .obstacles[0].speed, (.plan.figures | .S0, .S2,
  (to_entries[] | select(.key | startswith("S_D")) | .key, .value)), .metrics.verdict]' \
  <"$out/skackauskas-returns.jsonl"
plot-path "$out/skackauskas-returns.jsonl" -o "$out/skackauskas-returns.svg"
