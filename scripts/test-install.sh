#!/usr/bin/env bash
# Switches a program written for upstream to this checkout, with the lines of
# docs/switching.md, and adds a rule to it: from a clone, from a module proxy and from
# git, with and without a vendor folder. Before that, it runs the README's shell blocks.
# All modules are local, under a name kept for examples.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

from_clone=$(grep '^go mod edit -replace .*=\.\./' "$root/docs/switching.md")
from_host=$(grep '^go mod edit -replace .*@main' "$root/docs/switching.md")
revendor=$(grep -o 'go mod vendor' "$root/docs/switching.md")
check=$(grep '^go list -m' "$root/docs/switching.md")
in_workspace=$(grep '^go work ' "$root/docs/switching.md")
revendor_workspace=$(grep -o 'go work vendor' "$root/docs/switching.md")
rename=$(grep '^git grep ' "$root/docs/switching.md")

# Fetch upstream as usual. From here on, nothing leaves the machine.
go mod download github.com/julienschmidt/httprouter@v1.3.0
GOPROXY="file://$work/proxy,file://$(go env GOMODCACHE)/cache/download"
export GOPROXY GOSUMDB=off GOWORK=off GOMODCACHE="$work/modcache" GOFLAGS="-modcacherw -buildvcs=false"
export GOBIN="$work/bin"

git init -q -b main httprouter
git -C "$root" ls-files -z --cached --others --exclude-standard |
	tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C httprouter -xf -

# publish puts a folder on the proxy, as a module's v1.4.0 and its main.
publish() (
	folder=$1 module=$2 versions=$work/proxy/$2/@v
	cd "$folder"
	[ -d .git ] || git init -q -b main
	git add -A
	git -c user.name=test -c user.email=test@router.test -c commit.gpgsign=false commit -qm snapshot
	mkdir -p "$versions"
	echo v1.4.0 >"$versions/list"
	echo '{"Version":"v1.4.0"}' | tee "$versions/main.info" >"$versions/v1.4.0.info"
	cp go.mod "$versions/v1.4.0.mod"
	git archive --format=zip --prefix="$module@v1.4.0/" HEAD -- . ':!bench' ':!compat' >"$versions/v1.4.0.zip"
)

hosted=example.com/you/httprouter
publish httprouter $hosted

fail() { echo "FAIL: $name: $1"; exit 1; }

# readme_block prints the README's one block in a language that has the given text.
readme_block() {
	awk -v fence="\`\`\`$1" -v text="$2" '
		$0 == "```" { if (inside && index(block, text)) { printf "%s", block; found++ }; inside = 0 }
		inside { block = block $0 "\n" }
		$0 == fence { inside = 1; block = "" }
		END { exit found != 1 }' "$root/README.md"
}

# paste_block runs a shell block of the README in an empty folder. git takes the
# README's stand-in for the address of the given repository.
paste_block() {
	local block
	block=$(readme_block sh "$1") || fail "the README needs one block with '$1'"
	mkdir "$work/$name"
	cd "$work/$name"
	GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$2.insteadOf" GIT_CONFIG_VALUE_0=https://$hosted \
		bash -ec "$block" >"$work/$name.log" 2>&1 || fail "$(cat "$work/$name.log")"
}

(
	name=readme-install
	paste_block "go mod init" "$work/httprouter"
	cd hello
	[ -x hello ] || fail "it built no program"
	bash -c "$check" >/dev/null || fail "it installed upstream"
	[ "$(readme_block go "package main")" = "$(sed 1d main.go)" ] || fail "the README shows another program"
	echo "ok  	the README's block installs"
)

# Port 8080 may be someone else's. So this clone's program listens on a free one, and curl is sent there.
(
	name=readme-run
	port=$(go run "$root/scripts/testdata/freeport/main.go")
	git clone -q httprouter on-a-free-port
	sed -i.old "s|localhost:8080|127.0.0.1:$port|" on-a-free-port/examples/hello/main.go
	publish on-a-free-port example.com/you/on-a-free-port
	printf 'connect-to = localhost:8080:127.0.0.1:%s\nnoproxy = *\nsilent\n' "$port" >.curlrc
	export CURL_HOME=$work

	set -m # gives the job a process group, so that the program ends with it
	paste_block "go run" "$work/on-a-free-port" &
	job=$!
	set +m
	trap 'kill -- -$job 2>/dev/null' EXIT
	for _ in $(seq 600); do
		kill -0 $job || fail "the program has ended"
		if curl "127.0.0.1:$port" >/dev/null; then break; fi
		sleep 0.2
	done
	session=$(readme_block console curl)
	got=$(bash -ec "$(sed -n 's/^\$ //p' <<<"$session")")
	[ "$got" = "$(grep -v '^\$ ' <<<"$session")" ] || fail "curl gets '$got'"
	echo "ok  	the README's block runs the program"
)

# .ci/run runs that command in full. Here it builds every test, and runs only the examples.
(
	name=readme-test
	GOFLAGS+=" -run=^Example"
	paste_block "go test" "$work/httprouter"
	cd httprouter
	references=$(readme_block sh "go doc")
	bash -ec "$references" >/dev/null
	echo "ok  	the README's blocks run the tests, and show the reference"
)

# expect runs the program, or the given binary.
expect() {
	if [ $# -gt 1 ]; then got=$("$2"); else got=$(go run .); fi
	[ "$got" = "$1" ] || fail "got '$got', want '$1'"
}

# refused runs a command that must fail, and say why in the given words.
refused() {
	why=$1
	shift
	if said=$("$@" 2>&1); then fail "$* passes"; fi
	[[ $said == *"$why"* ]] || fail "$* says '$said', want '$why'"
}

add_rule() {
	sed -i.old 's|// A rule goes here.|router.Use(httprouter.AnyMethod, "/admin", deny)|' main.go
}

# on_upstream makes the program, in the folder $name, and enters it.
on_upstream() {
	cp -r "$root/scripts/testdata/app" "$work/$name"
	cd "$work/$name"
	go mod init "example.com/you/$name" 2>/dev/null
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

	add_rule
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

switch_workspace() (
	name=$1 vendored=$2
	unset GOWORK
	on_upstream
	if $vendored; then go mod vendor; fi
	before=$(cat go.mod)
	bash -ec "$in_workspace"
	if $vendored; then bash -c "$revendor_workspace"; fi
	bash -c "$check" >/dev/null || fail "the check does not see the switch"
	add_rule
	expect "401 denied ann"
	[ "$(cat go.mod)" = "$before" ] || fail "go.mod has changed"

	refused "router.Use undefined" env GOWORK=off go build -mod=mod .
	if ! $vendored; then
		publish . "example.com/you/$name"
		refused "router.Use undefined" go install "example.com/you/$name@v1.4.0"
	fi
	echo 'package main; import _ "github.com/julienschmidt/httprouter/middleware"' >more.go
	refused "does not contain package" go mod tidy
	echo "ok  	installed from $name"
)

switch_workspace a-workspace false
switch_workspace a-workspace-with-vendor true

(
	name=tool
	on_upstream
	bash -c "$from_host"
	add_rule
	publish . example.com/you/tool
	refused "replace directives" go install example.com/you/tool@v1.4.0
	git clone -q . "$work/users-clone"
	go -C "$work/users-clone" install .
	expect "401 denied ann" "$GOBIN/tool"
	echo "ok  	go install refuses a replace line, except in a clone"
)

(
	name=library
	on_upstream
	bash -c "$from_host"
	add_rule
	sed -i.old 's|^package main|package library|; s|^func main|func Run|' main.go
	go build .
	publish . example.com/you/library

	mkdir "$work/importer"
	cd "$work/importer"
	echo 'package main; import "example.com/you/library"; func main() { library.Run() }' >main.go
	go mod init importer 2>/dev/null
	go mod tidy
	refused "router.Use undefined" go build .
	bash -c "$from_host"
	expect "401 denied ann"
	echo "ok  	a program needs the replace line of its library too"
)

(
	name=tool-on-a-copy
	git clone -q httprouter copy
	(cd copy && bash -c "$rename")
	publish copy example.com/you/router
	on_upstream
	add_rule
	sed -i.old 's|github.com/julienschmidt/httprouter|example.com/you/router|' main.go
	go mod tidy
	publish . example.com/you/$name
	go install example.com/you/$name@v1.4.0
	expect "401 denied ann" "$GOBIN/$name"
	echo "ok  	a copy under another path needs no replace line"
)

# git rewrites the URL that the go command asks for to the local one.
export GOPRIVATE=example.com GIT_ALLOW_PROTOCOL=file:https GIT_CONFIG_COUNT=1
export GIT_CONFIG_KEY_0="url.file://$work/httprouter.insteadOf" GIT_CONFIG_VALUE_0=https://$hosted
switch_with "${from_host/@main/.git@main}" git false
