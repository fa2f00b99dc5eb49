#!/bin/bash
# usage: check_page.sh BIN_DIR PAGE.md, from the top of the checkout
# Checks that the page's links lead to files, and runs its ```sh blocks in order, in one shell, in a
# scratch folder that holds data/, examples/ and schemas/.
set -euo pipefail
export CHECKOUT=$PWD PATH=$1:$PATH PAGE=$2

status=0
while read -r link; do
  if [[ ! -e $(dirname "$PAGE")/$link ]]; then
    echo "$PAGE links to $link, which does not exist" >&2
    status=1
  fi
done < <(awk '/^ *```/ { code = !code } !code' "$PAGE" | grep -oP '\]\(\K(?![a-z]+:)[^)# ]+')

# The targets take long, and CI runs them, so here they only have to exist.
make() { command make --dry-run -C "$CHECKOUT" "$@" >/dev/null; }

# Early in a pipe, a negative verdict (1) and a reader that left (141) are no failures.
on_error() {
  local line=$1 codes="${*:2}"
  [[ $codes =~ ^((0|1|141) )*0$ ]] && return
  echo "$PAGE:$line: exit codes $codes" >&2
  exit 1
}
export -f make on_error

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/work"
cp -r data examples schemas "$scratch/work"
# Other lines become blank, so that line numbers are the page's.
awk 'NR == 1 { printf "trap '\''on_error $LINENO \"${PIPESTATUS[@]}\"'\'' ERR; " }
     /^ *```/ { inside = ($1 == "```sh"); print ""; next }
     { print inside ? $0 : "" }
     END { print "exit 0" }' "$PAGE" >"$scratch/blocks"
cd "$scratch/work"
bash -E -o pipefail ../blocks </dev/null >/dev/null
((status == 0))
