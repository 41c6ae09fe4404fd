MODULES   := . compat bench
PLATFORMS := windows/amd64 js/wasm

# The last release of the version in go.mod. The go command fetches it.
OLDEST_GO := go1.23.12

TIMEOUT  ?= 15m
FUZZTIME ?= 1m

# SEARCHTIMEOUT ends a search that hangs. It leaves room for each search to take
# SEARCHTIME, so raise both: make fuzz SEARCHTIME=1h SEARCHTIMEOUT=9h
SEARCHTIME    ?= 20m
SEARCHTIMEOUT ?= 3h

LINT_VERSION := v2.15.0
LINT         := $(CURDIR)/.tools/$(LINT_VERSION)/golangci-lint

APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF         := $(CURDIR)/.tools/$(APIDIFF_VERSION)/apidiff
RELEASED        := d5ee230

.PHONY: test test-oldest test-gateway test-install test-api lint cross fuzz search bench

# The race detector allocates and is slow, so the tests of allocations and
# bounds are left out of its build and need a run of their own.
test:
	go test -timeout $(TIMEOUT) ./...
	set -e; for m in $(MODULES); do (cd $$m && go test -timeout $(TIMEOUT) -race ./...); done

test-oldest:
	GOTOOLCHAIN=$(OLDEST_GO) go test -timeout $(TIMEOUT) ./...

# It needs nginx, Tomcat and Node, and says which packages to install.
test-gateway:
	go test -timeout $(TIMEOUT) -tags gateway -count=1 -v ./tests/gateway

test-install:
	bash scripts/test-install.sh

test-api: $(APIDIFF)
	bash scripts/test-api.sh $(APIDIFF) $(RELEASED)

$(APIDIFF):
	GOBIN=$(dir $(APIDIFF)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "needs gofmt: $$unformatted"; exit 1; }
	set -e; for m in $(MODULES); do (cd $$m && go build -o /dev/null ./... && go vet -tags gateway ./... && $(LINT) run ./...); done

$(LINT):
	GOBIN=$(dir $(LINT)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross:
	set -e; for p in $(PLATFORMS); do export GOOS=$${p%/*} GOARCH=$${p#*/}; go build ./...; go vet ./...; done

# TIMEOUT does not count the time spent fuzzing, so it need not grow with FUZZTIME.
fuzz:
	set -e; for p in ./tests ./internal/pattern; do for f in $$(go test -timeout $(TIMEOUT) -list '^Fuzz' $$p | grep '^Fuzz'); do \
		go test -timeout $(TIMEOUT) -run '^$$' -fuzz "^$$f\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s $$p; done; done
	$(MAKE) search

search:
	go test ./tests/search -timeout $(SEARCHTIMEOUT) -v -search $(SEARCHTIME)

bench:
	cd bench && go run . $(BENCHFLAGS)
