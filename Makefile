# The default build needs only Go. The other targets say what else they need.

GOLANGCI_LINT ?= golangci-lint

.PHONY: build test test-long test-arm64 test-race test-figures lint lint-python generate check-generated clean

build:
	CGO_ENABLED=0 go build -o bin/membrane ./cmd/membrane

test:
	go test ./...
	go test -tags purego ./kernels ./cpu

# Calibrations over many seeds, and peaks of memory.
test-long:
	go test -tags long -run '^TestLong' -timeout 20m $$(git grep -l '^//go:build.*long' '*_test.go' | xargs dirname | sort -u | sed 's|^|./|')

# The kernels' bits where the compiler fuses products: on arm64 (needs qemu-user) and at GOAMD64=v3.
test-arm64:
	GOARCH=arm64 go test -exec qemu-aarch64 ./kernels ./cpu
	GOAMD64=v3 go test ./kernels ./cpu

test-race:
	go test -race ./internal/support/pool ./cpu

# The tests make only a few of the figures.
test-figures: build
	rm -rf .cache/figures
	bin/membrane figures --quiet --out .cache/figures

# Needs golangci-lint.
lint:
	@unformatted=$$(gofmt -l $$(git ls-files '*.go')); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	go mod tidy -diff
	go vet ./...
	go vet -tags purego,long ./...
	GOARCH=arm64 go vet ./cpu ./bench
	$(GOLANGCI_LINT) run --build-tags long ./...
	cd cpu/gen && go vet ./... && $(GOLANGCI_LINT) run ./...

# Needs what python/requirements-dev.txt lists.
lint-python:
	ruff check $$(git ls-files '*.py' '*.ipynb')
	ruff format --check $$(git ls-files '*.py' '*.ipynb')
	mypy $$(git ls-files '*.py' ':!python/tests')

generate:
	cd cpu/gen && go generate ./...
	go test ./cmd/membrane -run TestCommandReference -update

check-generated: generate
	git diff --exit-code -- '*_asm_*' docs/commands.md python/membrane/_jobs.py

clean:
	rm -rf bin dist .cache

include $(wildcard make/*.mk)
