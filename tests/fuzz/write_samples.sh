#!/bin/bash
# usage: write_samples.sh FOLDER, with the tools on the PATH
# Writes small, valid inputs for each parser of parsers.cpp into FOLDER/PARSER.
set -euo pipefail
tests=$(realpath "$(dirname "$0")/..")
mkdir -p "$1"
cd "$1"
cp -r "$tests"/fuzz/samples/* .
mkdir -p pcd rig bag mcap db3

fixtures=$tests/import/fixtures
cp "$fixtures"/{plain,lz4,bz2}.bag bag
cp "$fixtures"/{plain,lz4,zstd,unchunked}.mcap mcap
cp "$fixtures"/plain.db3 "$fixtures"/folder/part_* db3
cp "$tests"/../data/shuttle-rig.json rig
cp "$tests"/../data/{camera.json,parked-car.yolo.txt} camera
cp "$tests"/../examples/*.params.json params

for encoding in ascii binary binary_compressed; do
  pcd-filter --steps none --encoding $encoding ply/ascii.ply >pcd/$encoding.pcd
done
cat pcd/{binary,ascii}.pcd >pcd/two-frames.pcd

one='\x00\x00\x80\x3f'
for _ in {1..40}; do printf '%b' "$one$one$one\\x00\\x00\\x00\\x3f"; done >points/kitti.bin
{
  printf 'ply\nformat binary_big_endian 1.0\nelement vertex 2\n'
  printf 'property float %s\n' x y z
  printf 'property uchar red\nend_header\n%b' "$one$one${one}a$one$one${one}b"
} >ply/binary.ply

echo '{"task": {"distance": 1, "speed": 2}, "ego": {"speed": 2}}' |
  plan-overtake --planner sigmoid | track-path | eval-path >scene/scored.json
iconv -f UTF-8 -t UTF-16 scene/moving.json >scene/utf-16.json
iconv -f UTF-8 -t UTF-16 waypoints/widths.csv >waypoints/utf-16.csv
