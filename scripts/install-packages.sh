#!/bin/bash
# usage: install-packages.sh SECTION...
# Installs those packages of the named sections of apt-packages.txt that are missing.
set -euo pipefail
list=$(dirname "$0")/../apt-packages.txt

packages_of() {
  if ! grep -qxF "[$1]" "$list"; then
    echo "apt-packages.txt has no section [$1]" >&2
    return 2
  fi
  awk -v wanted="[$1]" '/^\[/ { section = $1; next } section == wanted && /^[a-z0-9]/ { print $1 }' \
    "$list"
}

wanted=$(for section in "$@"; do packages_of "$section" || exit; done | sort -u)
if ! command -v apt-get >/dev/null; then
  echo "This is not Debian, so nothing is installed. The build needs the like of: ${wanted//$'\n'/ }" >&2
  exit 0
fi

installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' |
  awk '$1 == "installed" { print $2 }' | sort -u)
mapfile -t missing < <(comm -23 <(echo "$wanted") <(echo "$installed"))
((${#missing[@]} > 0)) || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
if ((EUID == 0)); then
  echo "Installing with apt-get: ${missing[*]}" >&2
elif command -v sudo >/dev/null; then
  echo "Installing with sudo apt-get: ${missing[*]}" >&2
  apt=(sudo "${apt[@]}")
else
  echo "Packages are missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
  exit 1
fi
# One unreachable source fails the update, though the packages may all come from the others.
"${apt[@]}" update >&2 || echo "Not every package list could be updated; going on." >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
