# make run       build, and solve the example plume-word: in the window, or to a GIF with no display
# make test      run the tests that need no daemon and no heavy program
# make test-all  run the rest: those named TestSlow..., behind the build tag slow, and app/python/tests/slow
# make lint      run golangci-lint and go vet, and lint-shaders, lint-api and lint-python, which also run alone
# make package   build a .deb and tarballs in build/
# make windows   cross-compile build/backdraft.exe with MinGW
#
# Each first installs the Debian or Ubuntu packages that it lacks.
# TAGS=nogui leaves out the window, X11 and the long first compile of Dear ImGui.

TAGS ?=
NEED := sh app/packaging/need.sh
WINDOW := $(if $(findstring nogui,$(TAGS)),,yes)

GL_PACKAGES := ca-certificates gcc libc6-dev pkg-config libgl-dev libegl-dev libegl-mesa0 libgl1-mesa-dri
WINDOW_PACKAGES := g++ xorg-dev libglx-mesa0
RUN_PACKAGES := $(GL_PACKAGES) $(if $(WINDOW),$(WINDOW_PACKAGES))
TEST_PACKAGES := $(RUN_PACKAGES) $(if $(WINDOW),xvfb xauth xdotool) glslang-tools ffmpeg imagemagick \
	fonts-dejavu-core fonts-dejavu-extra fonts-wqy-microhei python3-scipy \
	python3-numpy python3-vtk9 python3-openvdb python3-openimageio
SLOW_PACKAGES := $(TEST_PACKAGES) blender munge slurmctld slurmd slurm-client

LINTER_VERSION := v2.15.0
LINTER := build/tools/$(LINTER_VERSION)/golangci-lint

# Go's ./... passes over a folder whose name starts with an underscore.
PYTHON_TOOLS ?= build/tools/_python
SYSTEM_PYTHON := $(firstword $(wildcard /usr/bin/python3) python3)
PYTEST := -B -m pytest -q -p no:cacheprovider
WITH_PROGRAM := BACKDRAFT="$$PWD/build/test/backdraft"

.PHONY: build run test test-python test-all test-python-slow test-program python-tools lint lint-shaders lint-api lint-python package windows clean go
.NOTPARALLEL:

build: go
	@$(NEED) $(RUN_PACKAGES)
	$(if $(WINDOW),@echo "The first build compiles Dear ImGui and takes a few minutes.")
	go build -tags '$(TAGS)' -o backdraft .

run: build
ifneq ($(and $(WINDOW),$(DISPLAY)),)
	./backdraft
else
	./backdraft solve plume-word --out out/plume-word
	@echo "With no window to show it in, the result is $$PWD/out/plume-word/smoke.gif"
endif

# With no GPU, the tests' grids are too small for llvmpipe's threads to pay, so each package gets one core.
test: go test-python
	@$(NEED) $(TEST_PACKAGES)
	go build -tags '$(TAGS)' ./...
	LP_NUM_THREADS=0 go test -tags '$(TAGS)' -timeout 30m ./...

test-all: go test-python-slow
	@$(NEED) $(SLOW_PACKAGES)
	LP_NUM_THREADS=0 go test -tags '$(TAGS) slow' -timeout 60m -run '^TestSlow' ./...

test-python: test-program
	@$(NEED) python3-numpy python3-pytest
	$(WITH_PROGRAM) $(SYSTEM_PYTHON) $(PYTEST) app/python/tests --ignore app/python/tests/slow

test-python-slow: test-program python-tools
	@$(NEED) python3-numpy dpkg-dev
	$(WITH_PROGRAM) $(PYTHON_TOOLS)/bin/python $(PYTEST) app/python/tests/slow

test-program: go
	@$(NEED) $(GL_PACKAGES)
	go build -buildvcs=false -tags nogui -o build/test/backdraft .

python-tools:
	@sh app/packaging/python-tools.sh $(PYTHON_TOOLS)

# Between them, the two sets of tags take in every file.
lint: go $(LINTER) lint-shaders lint-api lint-python
	@$(NEED) $(GL_PACKAGES) $(WINDOW_PACKAGES)
	go vet -tags slow ./...
	go vet -tags nogui,slow ./...
	$(LINTER) run --build-tags slow
	$(LINTER) run --build-tags nogui,slow

lint-shaders: go
	@$(NEED) glslang-tools
	go run ./shaders/internal/lint

lint-api: go
	@$(NEED) $(GL_PACKAGES) $(WINDOW_PACKAGES)
	go run ./app/internal/apicheck app/internal/apicheck/released.txt

lint-python: python-tools
	$(PYTHON_TOOLS)/bin/ruff check
	$(PYTHON_TOOLS)/bin/ruff format --check
	$(PYTHON_TOOLS)/bin/mypy

$(LINTER):
	@$(NEED) ca-certificates gcc libc6-dev
	GOBIN="$$PWD/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

package: go
	@$(NEED) $(GL_PACKAGES) $(WINDOW_PACKAGES) dpkg-dev
	go build -ldflags '-s -w' -o build/window/backdraft .
	go build -ldflags '-s -w' -tags nogui -o build/nogui/backdraft .
	sh app/packaging/package.sh build/window/backdraft build/nogui/backdraft build

# Linked statically, so that the program needs none of MinGW's DLLs.
windows: go
	@$(NEED) gcc-mingw-w64-x86-64-posix g++-mingw-w64-x86-64-posix
	CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=x86_64-w64-mingw32-gcc-posix CXX=x86_64-w64-mingw32-g++-posix \
		go build -tags '$(TAGS)' -ldflags '-s -w -extldflags -static' -o build/backdraft.exe .

clean:
	rm -rf backdraft build

go:
	@command -v go >/dev/null || { echo "Backdraft is built with Go 1.26 or later: see https://go.dev/doc/install" >&2; exit 1; }
