#!/bin/bash
# usage: install.sh [CMAKE_FLAG...]
# Tries every way of getting the project, from a clone of the last commit, outside the checkout.
# With the flags of the build before it, everything comes from the compiler cache.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
clone=$scratch/overtake
export CCACHE_BASEDIR=$clone

# check_tools PREFIX
check_tools() (
  PATH=$1/bin:/usr/bin:/bin
  pcd-filter "$1/share/overtake/data/parked-car.pcd" | detect-obstacle | plan-overtake |
    track-path | eval-path | jq -e '.plan.decision == "overtake" and .metrics.verdict == "pass"'
  jq -e .title "$1/share/overtake/schemas/scene.schema.json"
  for program in "$clone"/build/bin/*; do
    tool=${program##*/}
    "$1/bin/$tool" --version
    grep -q '^\.SH' "$1/share/man/man1/$tool.1"
    # shellcheck source=/dev/null
    source "$1/share/bash-completion/completions/$tool"
    "_${tool//-/_}" "$tool" --he "$tool"
    [[ ${COMPREPLY[*]} == --help ]]
  done
)

# configure_consumer BUILD_DIR CMAKE_FLAG...
configure_consumer() {
  cmake -S "$clone/examples/consumer" -B "$1" -GNinja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "${@:2}"
}

run_consumer() {
  cmake --build "$1" --target pass-a-car | tail -n 20 | grep -v '^\[' || true
  "$1/pass-a-car"
}

echo "--- a clone builds, installs and packages"
git -c advice.detachedHead=false clone --quiet "file://$checkout" "$clone"
make -C "$clone" -f Makefile.examples package CMAKE_FLAGS="$*" | grep -v '^\['
cmake --install "$clone/build" --prefix "$scratch/prefix" >/dev/null
check_tools "$scratch/prefix" >/dev/null

echo "--- the Debian packages can be installed, and run"
apt-get install --simulate "$clone"/build/*.deb >/dev/null
dpkg-deb --field "$clone"/build/overtake_*.deb Depends | grep libfmt
for package in "$clone"/build/*.deb; do dpkg-deb --extract "$package" root; done
check_tools "$scratch/root/usr" >/dev/null

echo "--- the public headers need no other library's"
(cd root/usr/include && find overtake -name '*.hpp' -printf '#include "%p"\n') >headers.cpp
g++ -std=c++20 -Iroot/usr/include -fsyntax-only headers.cpp
if grep -rE '^#include <.*[./]' root/usr/include; then exit 1; fi

echo "--- a consumer, through find_package"
configure_consumer found -DCMAKE_PREFIX_PATH="$scratch/root/usr" >/dev/null
run_consumer found

echo "--- a consumer, through FetchContent"
configure_consumer fetched -DOVERTAKE_GIT_URL="file://$clone" >/dev/null
# The compiler cache knows the sources only from a build folder right inside them.
sources=$scratch/fetched/_deps/overtake-src
export CCACHE_BASEDIR=$sources
configure_consumer "$sources/build" -DOVERTAKE_GIT_URL="file://$clone" \
  -DFETCHCONTENT_SOURCE_DIR_OVERTAKE="$sources" "$@" >/dev/null
run_consumer "$sources/build"
