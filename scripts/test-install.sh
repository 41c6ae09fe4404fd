#!/usr/bin/env bash
# Switches a program written for upstream to this checkout, with the README's own
# lines, and adds a rule to it: from a clone, from a module proxy and from git,
# with and without a vendor folder. All are local, under a name kept for examples.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

from_clone=$(grep '^go mod edit -replace .*=\.\./' "$root/README.md")
from_host=$(grep '^go mod edit -replace .*@main' "$root/README.md")
revendor=$(grep -o 'go mod vendor' "$root/README.md")
check=$(grep '^go list -m' "$root/README.md")

# Fetch upstream as usual. From here on, nothing leaves the machine.
go mod download github.com/julienschmidt/httprouter@v1.3.0
GOPROXY="file://$work/proxy,file://$(go env GOMODCACHE)/cache/download"
export GOPROXY GOSUMDB=off GOWORK=off GOMODCACHE="$work/modcache" GOFLAGS="-modcacherw -buildvcs=false"

git init -q -b main httprouter
git -C "$root" ls-files -z --cached --others --exclude-standard |
	tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C httprouter -xf -
git -C httprouter add -A
git -C httprouter -c user.name=test -c user.email=test@router.test -c commit.gpgsign=false commit -qm snapshot

hosted=example.com/you/httprouter
versions=proxy/$hosted/@v
mkdir -p $versions
echo v1.4.0 >$versions/list
echo '{"Version":"v1.4.0"}' | tee $versions/main.info >$versions/v1.4.0.info
cp httprouter/go.mod $versions/v1.4.0.mod
git -C httprouter archive --format=zip --prefix=$hosted@v1.4.0/ HEAD -- . ':!bench' ':!compat' >$versions/v1.4.0.zip

fail() { echo "FAIL: $name: $1"; exit 1; }

expect() {
	got=$(go run .)
	[ "$got" = "$1" ] || fail "got '$got', want '$1'"
}

# on_upstream makes the program, in the folder $name, and enters it.
on_upstream() {
	cp -r "$root/scripts/testdata/app" "$work/$name"
	cd "$work/$name"
	go mod init app 2>/dev/null
	go mod edit -go=1.16 -require=github.com/julienschmidt/httprouter@v1.3.0
	go mod tidy
}

switch_with() (
	line=$1 name=$2 vendored=$3
	on_upstream
	if $vendored; then go mod vendor; fi
	expect "200 hello ann"
	if bash -c "$check"; then fail "the check passes on upstream"; fi

	bash -c "$line"
	if $vendored; then bash -c "$revendor"; fi
	bash -c "$check" >/dev/null || fail "the check does not see the switch"
	expect "200 hello ann"

	sed -i.old 's|// A rule goes here.|router.Use(httprouter.AnyMethod, "/admin", deny)|' main.go
	expect "401 denied ann"
	[ "$(go list -mod=mod -m all | wc -l)" -eq 2 ] || fail "it brought dependencies"
	echo "ok  	installed from $name"
)

switch_with "$from_clone" a-clone false
switch_with "$from_clone" a-clone-with-vendor true
switch_with "$from_host" a-proxy false
switch_with "$from_host" a-proxy-with-vendor true

(
	name=a-wrong-folder
	on_upstream
	for wrong in httprouter ../missing; do
		if bash -c "${from_clone/..\/httprouter/$wrong}" 2>/dev/null; then fail "$wrong passes in silence"; fi
	done
	echo "ok  	a wrong folder is an error"
)

# git rewrites the URL that the go command asks for to the local one.
export GOPRIVATE=example.com GIT_ALLOW_PROTOCOL=file:https GIT_CONFIG_COUNT=1
export GIT_CONFIG_KEY_0="url.file://$work/httprouter.insteadOf" GIT_CONFIG_VALUE_0=https://$hosted
switch_with "${from_host/@main/.git@main}" git false
