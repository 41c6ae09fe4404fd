#!/usr/bin/env bash
# Switches a program written for upstream to this checkout, with the README's own
# steps, and adds a rule to it: from a module proxy, from git and from a clone.
# All are local, under a name that is reserved for tests.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

steps=$(grep -A1 '^go mod edit -replace' "$root/README.md")

# Fetch upstream as usual. From here on, nothing leaves the machine.
go mod download github.com/julienschmidt/httprouter@v1.3.0
GOPROXY="file://$work/proxy,file://$(go env GOMODCACHE)/cache/download"
export GOPROXY GOSUMDB=off GOWORK=off GOMODCACHE="$work/modcache" GOFLAGS="-modcacherw -buildvcs=false"

git init -q -b main repo
git -C "$root" ls-files -z --cached --others --exclude-standard |
	tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C repo -xf -
git -C repo add -A
git -C repo -c user.name=test -c user.email=test@router.test -c commit.gpgsign=false commit -qm snapshot

versions=proxy/router.test/httprouter/@v
mkdir -p $versions
echo v1.4.0 >$versions/list
echo '{"Version":"v1.4.0"}' >$versions/v1.4.0.info
cp repo/go.mod $versions/v1.4.0.mod
git -C repo archive --format=zip --prefix=router.test/httprouter@v1.4.0/ HEAD -- . ':!bench' ':!compat' >$versions/v1.4.0.zip

expect() {
	got=$(go run .)
	[ "$got" = "$1" ] || { echo "FAIL: $SOURCE: got '$got', want '$1'"; exit 1; }
}

switch_to() (
	export SOURCE=$1
	cp -r "$root/scripts/testdata/app" "$work/$2"
	cd "$work/$2"
	go mod init app 2>/dev/null
	go mod edit -go=1.16 -require=github.com/julienschmidt/httprouter@v1.3.0
	go mod tidy
	expect "200 hello ann"

	bash -ec "$steps"
	expect "200 hello ann"

	sed -i.old 's|// A rule goes here.|router.Use(httprouter.AnyMethod, "/admin", deny)|' main.go
	expect "401 denied ann"
	[ "$(go list -m all | wc -l)" -eq 2 ] || { echo "FAIL: $SOURCE brought dependencies"; exit 1; }
	echo "ok  	installed from $2"
)

switch_to router.test/httprouter@v1.4.0 a-proxy

# git rewrites the URL that the go command asks for to the local one.
export GOPRIVATE=router.test GIT_ALLOW_PROTOCOL=file:https GIT_CONFIG_COUNT=1
export GIT_CONFIG_KEY_0="url.file://$work/repo.insteadOf" GIT_CONFIG_VALUE_0=https://router.test/httprouter
switch_to router.test/httprouter.git@main git

switch_to "$work/repo" a-clone
