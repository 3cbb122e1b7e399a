# docs/contributing.md describes each target.

SOAK_TIME ?= 20m
C_FILES = $(shell git ls-files '*.c' '*.h')

# The packages with cgo or concurrency of their own, which the slower builds are worth running on.
SUITES = . ./native ./wake ./stream ./locks/... ./executor ./diag ./internal/... ./verify/embedtest ./verify

.PHONY: test modules released lint one-cpu cgocheck sanitize model schedules parklab link platforms soak mutate results charts

test:
	go test ./...

modules:
	go -C bench/plot test .
	go -C examples/clibs test ./...
	go -C examples/clibs test -vet=off -asan ./...

released:
	.ci/released

lint:
	go vet ./...
	go mod tidy -diff
	golangci-lint run ./...
	cd bench/plot && go vet ./... && go mod tidy -diff && golangci-lint run ./...
	cd examples/clibs && go vet ./... && go mod tidy -diff && golangci-lint run ./...
	clang-format --dry-run --Werror $(C_FILES)
	.ci/c-warnings

one-cpu:
	taskset -c 0 go test -short -count=1 $(SUITES)

cgocheck:
	GOEXPERIMENT=cgocheck2 go test -short -vet=off $(SUITES)

sanitize:
	verify/sanitize/run
	GORACE=atexit_sleep_ms=0 go test -short -vet=off -race $(SUITES) ./bench/internal/worker ./cmd/parklab/...
	go test -short -vet=off -asan $(SUITES)

model:
	verify/model/run

schedules:
	verify/schedules/run

parklab:
	go run ./cmd/parklab -jvm -mode both -quiet -all -random 300
	go test ./cmd/parklab -java java

link:
	.ci/link

platforms:
	.ci/platforms

soak:
	go run ./verify/soak -time $(SOAK_TIME)

mutate:
	go run ./verify/mutate

results:
	bench/publish

charts:
	bench/publish docs
