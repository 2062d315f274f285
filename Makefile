# Each target sets up what it needs in .venv and build/. They take Python 3.11+ and a C++17 compiler.
PYTHON ?= python3
BIN := .venv/bin
# Nothing builds in isolation, so the list holds setuptools for evdev, which has no wheel.
BUILD_TOOLS := "scikit-build-core>=0.11" "pybind11>=3.0" cmeel-eigen==3.4.1 cmake ninja \
	"setuptools>=77"
CORE := CMakeLists.txt $(shell find cmake cpp -type f)
EIGEN = $$($(BIN)/python -c "import sysconfig; print(sysconfig.get_path('purelib'))")/cmeel.prefix
INSTALL := $(BIN)/pip install --quiet --no-compile --no-build-isolation
# Modules are compiled on first use and not on installing, so the result has to be kept.
unexport PYTHONDONTWRITEBYTECODE
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo docs test lint format test-cpp test-python browser bench studies sanitize \
	test-aarch64 test-windows test-moabb test-pyriemann test-packages

demo: .venv/app
	$(BIN)/geobci demo

docs: .venv/dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "Open build/site/index.html"

# Live tests spend minutes waiting for their streams. A third worker and the other checks fill that time.
test: .venv/dev
	nice -n 19 $(MAKE) --keep-going lint test-cpp > build/checks.log 2>&1 & \
	$(MAKE) test-python docs; python=$$?; wait $$!; checks=$$?; \
	cat build/checks.log; [ $$python = 0 ] && [ $$checks = 0 ]

lint: .venv/dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $$(find cpp examples tests -name '*.[ch]pp' -o -name '*.[ch]')

format: .venv/dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $$(find cpp examples tests -name '*.[ch]pp' -o -name '*.[ch]')

# The second half uses the installed CMake package as a C++ user would.
test-cpp: .venv/dev
	$(BIN)/ctest --test-dir build/python --output-on-failure --parallel 2
	$(BIN)/cmake --install build/python --component cpp --prefix build/installed > /dev/null
	$(BIN)/cmake -S examples/cpp -B build/example -G Ninja -DCMAKE_PREFIX_PATH="$(CURDIR)/build/installed;$(EIGEN)"
	MAKEFLAGS= $(BIN)/cmake --build build/example
	build/example/calibrate
	$(BIN)/python tests/installed/check_example.py build/example/decode
	MAKEFLAGS= $(BIN)/python tests/installed/check_c.py gcc cmake

test-python: .venv/dev browser
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

browser:
	@$(call debian,chromium,chromium)
ifeq ($(shell uname),Linux)
	@$(call debian,Xvfb,xvfb)
	@$(call debian,xev,x11-utils)
	@$(call debian,xdotool,xdotool)
	@$(call debian,setxkbmap,x11-xkb-utils)
endif

bench: .venv/dev
	$(BIN)/python bench/report.py $(ARGS)

studies: .venv/dev
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 bench/test_studies.py

sanitize: export GEOBCI_MUTATIONS ?= 2000
sanitize: .venv/tools
	$(call test_core,address,-DGEOBCI_SANITIZE=address$(COMMA)undefined)
	$(call test_core,thread,-DGEOBCI_SANITIZE=thread)

test-aarch64: .venv/tools
	@$(call debian,aarch64-linux-gnu-g++,g++-aarch64-linux-gnu)
	@$(call debian,qemu-aarch64,qemu-user)
	$(call test_core,aarch64,--toolchain cmake/aarch64.cmake)

test-windows: .venv/tools
	@$(call debian,x86_64-w64-mingw32-g++-posix,g++-mingw-w64-x86-64-posix)
	@$(call debian,wine,--no-install-recommends wine wine64)
	@command -v micromamba > /dev/null || { echo "This needs micromamba on the PATH."; exit 1; }
	bash tests/installed/windows.sh $(BIN)/python all --numprocesses 2 --dist loadfile \
	  --no-loadscope-reorder

# MOABB brings two dozen packages, so the other targets do without it.
test-moabb: .venv/dev
	$(BIN)/pip install --quiet moabb==1.7.2
	$(BIN)/pytest tests/classifiers/test_pyriemann_scripts.py

# The releases of pyRiemann that accelerate supports, each from a folder of its own.
test-pyriemann: .venv/dev
	for version in 0.10 0.11 0.12; do \
	  folder=$(CURDIR)/build/pyriemann-$$version; \
	  [ -d $$folder ] || $(BIN)/pip install --quiet --no-deps --target $$folder pyriemann==$$version || exit; \
	  PYTHONPATH=$$folder OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 tests/acceleration || exit; \
	done

test-packages: .venv/tools
	@$(call debian,pkg-config,pkg-config)
	@$(call debian,mcs,mono-mcs mono-runtime)
	$(BIN)/pip install --quiet build auditwheel patchelf ziglang==0.17.1
	MAKEFLAGS= bash tests/installed/check_packages.sh $(BIN)/python wheel sdist git

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --upgrade "pip>=26.3" $(BUILD_TOOLS)
	touch $@

.venv/app: .venv/tools $(CORE)
	@echo "Compiling the core. The first time takes a few minutes."
	$(call install,app)
	touch $@

.venv/dev: .venv/tools $(CORE)
	@echo "Compiling the core and its tests. The first time takes a few minutes."
	$(call install,dev,-Ccmake.define.GEOBCI_TESTS=ON -Ccmake.define.GEOBCI_STRICT=ON)
	touch $@ .venv/app

COMMA := ,

# Fetches the extra $(1) while the core compiles, with the options $(2).
install = $(INSTALL) --only-deps ".[$(1)]" & \
	$(INSTALL) -Cbuild-dir=build/python $(2) --no-deps --editable . && wait $$!

# Installs Debian's package $(2) unless the program $(1) is there.
debian = command -v $(1) > /dev/null || { \
	  sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  $$sudo apt-get update -qq && $$sudo apt-get install -y -qq $(2) > /dev/null; } || { \
	  echo "This needs $(1) on the PATH. Install it and run make again."; exit 1; }

define test_core
$(BIN)/cmake -S . -B build/$(1) -G Ninja -DGEOBCI_TESTS=ON -DCMAKE_PREFIX_PATH=$(EIGEN) $(2)
$(BIN)/cmake --build build/$(1)
$(BIN)/ctest --test-dir build/$(1) --output-on-failure --parallel 2 -R core
endef
