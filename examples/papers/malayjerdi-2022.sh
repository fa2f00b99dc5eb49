#!/bin/bash
# Repeats the study of Malayjerdi et al. 2022: Tables 2 and 3, and the steering plots.
# usage: malayjerdi-2022.sh OUTPUT-FOLDER, with the tools and jq on the PATH
set -euo pipefail

out=${1:?usage: malayjerdi-2022.sh OUTPUT-FOLDER}
mkdir -p "$out"
at=$out/malayjerdi-2022

# Prints tab-separated rows as columns.
columns() {
  jq -Rrs 'split("\n")[:-1] | map(split("\t")) | (transpose | map(map(length) | max)) as $widths
    | .[] | [., $widths] | transpose | map(.[0] + " " * (.[1] + 2 - (.[0] | length))) | add
    | sub(" +$"; "")'
}

# Plans with the flags given, drives and scores. A run that fails is a result too.
drive() {
  plan-overtake --unchecked "$@" | track-path | { eval-path || [ $? = 1 ]; }
}

# shellcheck disable=SC2016 # The variable is jq's.
fixed='def fixed(n): (. * pow(10; n) | round + pow(10; 9) | tostring) as $digits
  | ($digits[1:-n] | tonumber | tostring) + "." + $digits[-n:];'

for case in a b c d; do make-scene "shuttle-$case"; done > "$at-cases.jsonl"
# The paper drives every planner with pure pursuit. The two searches default to feedback.
for pair in lane-switch:pure-pursuit {,guided-}hybrid-astar:{pure-pursuit,feedback} \
  sigmoid:pure-pursuit; do
  drive --planner "${pair%:*}" --controller "${pair#*:}" --timing "$at-cases.jsonl"
done > "$at-table-3.jsonl"

echo "Table 3: four cases, four planners"
jq -rs "$fixed"'
  ["planner", "controller", "case", "result", "duration s", "planning ms", "length m", "peak steer rad",
   "RMS rate rad/s", "peak rate rad/s", "searches", "nodes"],
  (.[] | [.plan.planner, .plan.controller.name, .name[-1:],
    (if .metrics.done then .metrics.verdict else "gave up" end),
    (.metrics.duration | fixed(1)), (1000 * .plan.planning_time | fixed(1)),
    (.metrics | (.length | fixed(1)), (.peak_steer, .rms_steer_rate, .peak_steer_rate | fixed(3))),
    (.plan.figures | .searches // "-", .nodes // "-")]) | @tsv' "$at-table-3.jsonl" | columns

echo
echo "Abruptness of steering in case (a), as a multiple of the sigmoid's"
jq -rs "$fixed"'
  map(select(.name == "shuttle-a")) | (.[] | select(.plan.planner == "sigmoid").metrics) as $base
  | ["planner", "controller", "RMS rate", "peak rate"],
    (.[] | [.plan.planner, .plan.controller.name,
      (.metrics | .rms_steer_rate / $base.rms_steer_rate, .peak_steer_rate / $base.peak_steer_rate
        | fixed(2))])
  | @tsv' "$at-table-3.jsonl" | columns

make-scene shuttle-a | tune-planner --planner sigmoid --runs 500 -o "$at-tuned.json"
{
  make-scene shuttle-a | drive --planner sigmoid --set k=10 --set obstacle_distance=13 \
    --set safe_distance=3 --set return_distance=13 --set settle_distance=13 --set lookahead=5
  make-scene shuttle-a | drive --planner sigmoid
  make-scene shuttle-a | drive --params "$at-tuned.json"
} > "$at-table-2.jsonl"

echo
echo "Table 2: the sigmoid's parameters in case (a)"
jq -rs "$fixed"'
  ["values", "look-ahead", "k", "D_obs", "dx_safe", "D_ret1", "D_ret2", "peak error m",
   "RMS error m", "peak steer rad", "RMS rate rad/s"],
  ([["initial", "published optimum", "tuned here"], .] | transpose[] | [.[0], (.[1]
    | (.plan | .controller.params.lookahead, (.params | .k, .obstacle_distance, .safe_distance,
               .return_distance, .settle_distance) | fixed(2)),
      (.metrics | .peak_tracking_error, .rms_tracking_error, .peak_steer, .rms_steer_rate
        | fixed(3)))]) | @tsv' "$at-table-2.jsonl" | columns

jq -c 'select(.name == "shuttle-a" and .plan.controller.name == "pure-pursuit")' \
  "$at-table-3.jsonl" | plot-path -o "$at-steering.svg"
plot-path "$at-table-2.jsonl" -o "$at-tuning.svg"
make-scene shuttle-c | drive --planner hybrid-astar --sketches | plot-path -o "$at-search.svg"
echo
echo "Plots: $at-steering.svg, $at-tuning.svg, $at-search.svg"
