#!/usr/bin/env bash
# Reproduces Chebly et al. 2017 with the planner polynomial and the controller tentacles.
# Usage: chebly-2017.sh OUTPUT-FOLDER
# shellcheck disable=SC2016  # The variables in single quotes are jq's.
set -euo pipefail
out=${1:?usage: chebly-2017.sh OUTPUT-FOLDER}
mkdir -p "$out"

plan() { plan-overtake --params "$(dirname "$0")/../chebly-2017.params.json"; }
# shellcheck source=examples/papers/rows.bash
source "$(dirname "$0")/rows.bash"

echo "Chebly et al. 2017: 10 against 4 m/s"
make-scene chebly | plan | track-path | eval-path >"$out/chebly.json"
plot-path "$out/chebly.json" -o "$out/chebly-overtake.svg"
rows 18 '.plan.figures as $f | ["figure", "ours", "paper"], ["T1 (s)", $f.T1, 15.9583],
  ["D1 (m)", $f.D1, 159], ["T3 (s)", $f.T3, 2.2], ["V_Af2 (m/s)", $f.V_Af2, 12.24],
  ["D3 (m)", $f.D3, 24.42], ["D_obs2 (m)", $f.D_obs2, "over 10"]' <"$out/chebly.json"

echo
echo "The road rules"
make-scene chebly-follow chebly-too-near chebly-oncoming | plan | track-path | eval-path \
  >"$out/chebly-rules.jsonl"
plot-path "$out/chebly-rules.jsonl" -o "$out/chebly-rules.svg"
rows 18 '[.name, .plan.reason + (.plan.figures.start_time | if . then ", from t = \(.) s" else "" end)]' \
  <"$out/chebly-rules.jsonl"

echo
echo "A box that was put on the path after planning"
rows 18 '.' <<<'["controller", "verdict", "clearance (m)", "done"]'
for controller in tentacles feedback; do
  # eval-path exits with 1 for the run that hits the box.
  make-scene chebly | plan |
    jq '.obstacles += [{id: "box", x: 70, y: 0.4, length: 2, width: 2}]' |
    track-path --controller "$controller" | { eval-path || [[ $? == 1 ]]; }
done >"$out/chebly-box.jsonl"
rows 18 '[.run.controller.name, .metrics.verdict, .metrics.min_clearance, .metrics.done]' \
  <"$out/chebly-box.jsonl"
plot-path "$out/chebly-box.jsonl" -o "$out/chebly-box.svg"
