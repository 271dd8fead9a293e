#!/usr/bin/env bash
# Installs the package as a user would, in empty folders outside the checkout: from `npm pack`, and from a git URL.
# Each install must diagnose the demo switch, and compile and run a TypeScript program that imports both entries.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

try() {
  local folder=$work/$1
  shift
  mkdir "$folder" && cd "$folder"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent "$@"
  local status=0
  node_modules/.bin/diag sim:demo check >report.txt || status=$?
  [ "$status" = 1 ] && grep -q '^1\. system.platform.pim1.qsfp10' report.txt || { cat report.txt; echo "exit $status"; exit 1; }
  cp "$root/examples/library.ts" .
  node "$root/node_modules/typescript/bin/tsc" --strict --module nodenext --target es2022 library.ts
  node library.js | tee library.txt
  grep -q 'system.platform.pim1.qsfp10' library.txt
  echo "installed and ran: $*"
}

try packed --ignore-scripts "$work/$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)"
try cloned "git+file://$root"
