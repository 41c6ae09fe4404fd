MODULES  := . compat bench
FUZZTIME ?= 1m

LINT_VERSION := v2.15.0
LINT         := $(CURDIR)/.tools/$(LINT_VERSION)/golangci-lint

APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF         := $(CURDIR)/.tools/$(APIDIFF_VERSION)/apidiff
RELEASED        := d5ee230

.PHONY: test test-gateway test-install test-api lint fuzz bench

# The race detector allocates and is slow, so the tests of allocations and
# bounds are left out of its build and need a run of their own.
test:
	go test ./...
	set -e; for m in $(MODULES); do (cd $$m && go test -race ./...); done

# It needs nginx, Tomcat and Node, and says which packages to install.
test-gateway:
	go test -tags gateway -count=1 -v ./tests/gateway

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

fuzz:
	set -e; for p in ./tests ./internal/pattern; do for f in $$(go test -list '^Fuzz' $$p | grep '^Fuzz'); do \
		go test -run '^$$' -fuzz "^$$f\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s $$p; done; done

bench:
	cd bench && go run . $(BENCHFLAGS)
