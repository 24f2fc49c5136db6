# One command for each everyday task. CMake does the building; see the README.

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
MAKEFLAGS += --no-print-directory
PYTHON := .venv/bin/python
export RULECAST_BIN := $(CURDIR)/build/bin
# The public test data, if there is any. `make corpus` fetches it.
export RULECAST_CORPUS ?= $(abspath $(firstword $(wildcard corpus ../shared/corpus)))

.PHONY: build demo install deb deb-sources wheel test test-unit test-threads test-peers lint fuzz \
    corpus conformance bench clean
.NOTPARALLEL:

build:
	@scripts/install-packages build
	cmake -B build $(CMAKE_FLAGS)
	cmake --build build --parallel $(JOBS)

demo: build
	build/bin/lbs2sbml examples/lbs/gene_expression.lbs -o build/gene_expression.xml
	build/bin/rulecast crosscheck examples/lbs/gene_expression.lbs \
	    --against build/gene_expression.xml --seed 1 --report build/gene_expression.html
	@echo "Open build/gene_expression.xml in COPASI, and build/gene_expression.html in a browser."

PREFIX ?= /usr/local
install: build
	cmake --install build --strip --prefix "$(PREFIX)"

deb: build
	@scripts/install-packages deb
	cd build && cpack

# The sources that the LGPL asks to be offered with the package. apt needs a deb-src line for them.
deb-sources: deb
	git archive --prefix=rulecast/ --output=build/rulecast-source.tar.gz HEAD
	cd build && apt-get source --download-only "libsbml=$$(dpkg-query -Wf '$${Version}' libsbml5-dev)"

wheel: .venv/ready
	@scripts/install-packages build
	PATH="$(CURDIR)/.venv/bin:$$PATH" $(PYTHON) scripts/make_wheel.py

# The Python packages download while the C tests build.
test:
	@scripts/install-packages build deb test peers
	@$(MAKE) .venv/ready & download=$$!; $(MAKE) test-unit; unit=$$?; wait $$download && exit $$unit
	@$(MAKE) test-threads test-peers lint $(if $(RULECAST_CORPUS),conformance)

# Under the address and undefined-behaviour sanitizers, with warnings as errors.
test-unit:
	@scripts/install-packages build test
	cmake -B build-test -G Ninja -DCMAKE_BUILD_TYPE=Debug -DRULECAST_TESTS=ON \
	    -DRULECAST_BENCH=ON -DRULECAST_SANITIZE=ON -DRULECAST_WERROR=ON
	cmake --build build-test --parallel $(JOBS)
	cd build-test && ctest --parallel $(JOBS) --output-on-failure --no-tests=error

# Older versions of ThreadSanitizer fail to start when a newer kernel randomises addresses.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)
test-threads:
	@scripts/install-packages build test
	cmake -B build-threads -G Ninja -DCMAKE_BUILD_TYPE=Debug -DRULECAST_TESTS=ON \
	    -DCMAKE_C_FLAGS=-fsanitize=thread -DCMAKE_C_FLAGS_DEBUG=-g1
	cmake --build build-threads --parallel $(JOBS) --target robust_threads
	$(FIXED_ADDRESSES) build-threads/tests/robust_threads

# Against other tools, and all else that needs the optimised build.
test-peers: build .venv/ready
	@scripts/install-packages deb peers
	$(PYTHON) -m pytest -q

lint: .venv/ready
	@scripts/install-packages build test
	scripts/lint

FUZZ_SECONDS ?= 600
fuzz:
	@scripts/install-packages build fuzz
	CC=clang cmake -B build-fuzz -G Ninja -DCMAKE_BUILD_TYPE=RelWithDebInfo -DRULECAST_FUZZ=ON
	cmake --build build-fuzz --parallel $(JOBS)
	python3 tests/fuzz/run.py build-fuzz $(FUZZ_SECONDS) $(ARGS)

corpus: .venv/ready
	$(PYTHON) scripts/fetch_corpus.py corpus

conformance: build .venv/ready
	$(PYTHON) tests/conformance/run.py $(ARGS)

# Takes about 45 minutes, and needs the corpus. Keep two cores idle for the first five.
bench: CMAKE_FLAGS += -DRULECAST_BENCH=ON
bench: build .venv/ready
	@scripts/install-packages test
	$(PYTHON) -m pip install --quiet --disable-pip-version-check --no-deps -r bench/requirements.txt
	PYTHONPATH=python RULECAST_LIBRARY=$(CURDIR)/build/lib/librulecast.so $(PYTHON) bench/run.py

.venv/ready: tests/requirements.txt
	@scripts/install-packages peers
	python3 -m venv .venv
	$(PYTHON) -m pip install --quiet --no-compile --disable-pip-version-check -r tests/requirements.txt
	@# Only BioNetGen's programs are needed, and none of its Python.
	$(PYTHON) -m pip install --quiet --no-compile --disable-pip-version-check --no-deps bionetgen==0.8.7
	@touch $@

clean:
	rm -rf build build-test build-threads build-fuzz build-wheel dist .venv
