#!/bin/bash
# usage: scaling.sh, with the tools, jq and GNU time on the PATH
# Prints CPU time and peak memory at a usual size of input and at ten times that, for docs/limits.md.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# measure LABEL COMMAND...
measure() {
  env time --quiet --output usage --format '%U %S %M' "${@:2}" >out || (($? == 1))
  awk -v label="$1" '{ printf "%-44s %6.2f s %6.0f MB\n", label, $1 + $2, $3 / 1024 }' usage
}

# scene METRES BOXES SPEED: a car to pass, and a wall of boxes beside the road.
scene() {
  jq -n --argjson metres "$1" --argjson boxes "$2" --argjson speed "$3" '{
    road: {centerline: [range(-10; $metres + 50) | [., 0]]},
    task: {distance: $metres, speed: $speed},
    obstacles: ([{x: 20, y: 0, length: 4, width: 2}] + [range($boxes - 1) |
      {x: (. * $metres / $boxes), y: -2.5, length: 0.5, width: 0.5}])}'
}

make-scene parked-car | sim-lidar --beams 64 | pcd-filter --steps none --encoding ascii |
  awk 'body { print $1, $2, $3 } /^DATA/ { body = 1 }' >points.txt
for times in 1 10; do
  awk -v n=$times '{ for (i = 0; i < n; ++i) print $1 + 0.007 * i, $2, $3 }' points.txt |
    pcd-filter --steps none --encoding binary_compressed >scan.pcd
  points=$(grep -am1 ^POINTS scan.pcd | cut -d ' ' -f 2)
  measure "pcd-filter, $points points, compressed" pcd-filter scan.pcd
  measure "detect-obstacle, $points points" detect-obstacle scan.pcd

  scene 100 $((100 * times)) 2.78 >scene.json
  measure "plan-overtake, $((100 * times)) obstacles" plan-overtake scene.json
  scene $((100 * times)) 1 2.78 >scene.json
  measure "plan-overtake, $((100 * times)) m" plan-overtake scene.json

  scene $((120 * times)) 1 2 | plan-overtake >plan.json
  measure "track-path, $((60 * times)) s" track-path plan.json
  mv out run.json
  measure "eval-path, $((60 * times)) s" eval-path run.json
done
