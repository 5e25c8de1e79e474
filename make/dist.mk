# Release archives and wheels, with checksums, in dist/. Needs Linux, zip, and what `make cuda` needs.

PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: dist check-dist

PYTHON ?= python3
PACKER := .cache/packer

$(PACKER)/installed:
	$(PYTHON) -m venv $(PACKER)
	$(PACKER)/bin/pip install --quiet --disable-pip-version-check 'hatchling>=1.27'
	touch $@

dist: build cuda-setup $(PACKER)/installed
	$(CUDA_ENV) PYTHON=$(PACKER)/bin/python make/dist.sh $(PLATFORMS)

check-dist: dist
	make/check-dist.sh
