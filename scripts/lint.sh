#!/bin/bash
# usage: lint.sh BUILD_DIR
# Runs every linter on all code, and fails at the end if one did. BUILD_DIR is configured with the
# tests and the benchmarks; it need not be built.
set -uo pipefail
build=$(realpath "$1")
cd "$(dirname "$0")/.." || exit

sources() {
  local file
  git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
    if [[ -f $file ]]; then echo "$file"; fi
  done
}
mapfile -t cpp < <(sources '*.cpp' '*.hpp')
mapfile -t units < <(sources '*.cpp')
mapfile -t shell < <(sources '*.sh' '*.bash' .ci/run)
mapfile -t python < <(sources '*.py')

failed=()
check() {
  echo "lint: $1"
  "${@:2}" || failed+=("$1")
}

check clang-format clang-format-16 --dry-run --Werror "${cpp[@]}"
check shellcheck shellcheck --external-sources "${shell[@]}"
check flake8 /usr/bin/python3 -m flake8 "${python[@]}"
check mypy /usr/bin/python3 -m mypy --cache-dir "$build/mypy" "${python[@]}"
for script in $(sources '.ci/lint.d/*.sh'); do
  check "$(basename "$script" .sh)" bash "$script"
done
check clang-tidy /usr/bin/python3 scripts/tidy.py "$build" "${units[@]}"

if ((${#failed[@]} > 0)); then
  echo "lint failed: ${failed[*]}" >&2
  exit 1
fi
