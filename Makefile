# The default build needs only Go. The other targets say what else they need.

GOLANGCI_LINT ?= golangci-lint

.PHONY: build test test-arm64 test-race test-figures lint lint-python generate check-generated clean

build:
	CGO_ENABLED=0 go build -o bin/membrane ./cmd/membrane

test:
	go test ./...
	go test -tags purego ./kernels ./cpu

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
	go vet -tags purego ./...
	$(GOLANGCI_LINT) run ./...
	cd cpu/gen && go vet ./... && $(GOLANGCI_LINT) run ./...

# Needs ruff and mypy.
lint-python:
	ruff check $$(git ls-files '*.py')
	ruff format --check $$(git ls-files '*.py')
	mypy --disallow-untyped-defs --ignore-missing-imports $$(git ls-files '*.py')

generate:
	cd cpu/gen && go generate ./...
	go test ./cmd/membrane -run TestCommandReference -update

check-generated: generate
	git diff --exit-code -- '*_asm_amd64.*' docs/commands.md

clean:
	rm -rf bin dist .cache

include $(wildcard make/*.mk)
