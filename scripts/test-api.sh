#!/usr/bin/env bash
# Fails if the exported API has changed incompatibly since a released commit.
# Usage: test-api.sh APIDIFF COMMIT
set -euo pipefail

apidiff=$1 released=$2
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/released"
git -C "$root" archive "$released" | tar -C "$work/released" -xf -
module=$(cd "$root" && go list -m)
(cd "$work/released" && "$apidiff" -m -w "$work/api" "$module" 2>/dev/null)

# apidiff exits with 0 whatever it finds, and leaves internal packages out.
broken=$(cd "$root" && "$apidiff" -m -incompatible "$work/api" "$module" 2> >(grep -v '^Ignoring internal' >&2))
[ -z "$broken" ] || { echo "FAIL: the API of $released is broken:"; echo "$broken"; exit 1; }
echo "ok  	the API of $released is kept"
