#!/usr/bin/env bash
# Reproduces the four effects of Oliveira et al. 2019 with the planner sqp.
# Usage: oliveira-2019.sh OUTPUT-FOLDER
set -euo pipefail
out=${1:?usage: oliveira-2019.sh OUTPUT-FOLDER}
mkdir -p "$out"
# shellcheck source=examples/papers/rows.bash
source "$(dirname "$0")/rows.bash"

# Exit code 1 is a verdict, and one of the comparisons is meant to fail.
stage() { "$@" || (($? == 1)); }

# drive NAME FLAG... plans, drives, scores and draws the scene on stdin.
drive() {
  stage plan-overtake --planner sqp "${@:2}" | track-path | stage eval-path >"$out/$1.json"
  plot-path "$out/$1.json" -o "$out/$1.svg"
}

echo "Oliveira et al. 2019: a U-turn with the body on the road"
make-scene bus-u-turn | jq '.road.sweep_right = 0' | drive u-turn
rows 26 '["figure", "ours", "paper"], ["to the edge (m)", .metrics.min_edge_clearance, 0.06]' \
  <"$out/u-turn.json"

echo
echo "A turn that needs the kerb"
make-scene bus-kerb-turn | drive neither --unchecked --set wheelbase_constraints=off --set overhang_cost=off
make-scene bus-kerb-turn | drive wheelbase --set overhang_cost=off
make-scene bus-kerb-turn | drive both
rows 16 '["with", "overhang (m)", "paper", "off road (m2)", "paper"]' <<<null
for row in neither:1.29:18.7 wheelbase:0.90:15.0 both:0.85:10.5; do
  IFS=: read -r name depth area <<<"$row"
  rows 16 ".metrics | [\"$name\", .overhang_depth, $depth, .swept_area_off_road, $area]" <"$out/$name.json"
done

echo
echo "A narrow passage, with a kerb to sweep and without"
make-scene bus-narrow-passage | drive passage
make-scene bus-narrow-passage | drive passage-on-road --set body_on_road=on
jq -r .plan.reason "$out/passage.json" "$out/passage-on-road.json"

echo
echo "Iterations to converge to 1 mm; the paper takes 5"
make-scene bus-u-turn bus-kerb-turn bus-narrow-passage bus-stop |
  plan-overtake --planner sqp --set tolerance=1mm | rows 26 '[.name, .plan.figures.iterations]'
