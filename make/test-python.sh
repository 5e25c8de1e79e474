#!/usr/bin/env bash
# Installs the last commit into a clean environment outside the checkout, with no Go on
# the PATH, and runs the package's tests and the notebook there. `make test-python` runs it.
set -euo pipefail

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv environment
mkdir tools
ln -s "$(command -v git)" "$(command -v uname)" tools/
GOCACHE=$(go env GOCACHE) GOMODCACHE=$(go env GOMODCACHE) GOPROXY=$(go env GOPROXY) \
  PATH=$scratch/environment/bin:$scratch/tools \
  pip install --quiet --disable-pip-version-check "git+file://$root" pytest xarray nbclient ipykernel

export PATH=$scratch/environment/bin:$PATH
pytest -q -p no:cacheprovider "$root/python/tests"
started=$SECONDS
cp "$root/examples/tour.ipynb" .
jupyter execute --timeout 600 tour.ipynb
echo "The notebook ran in $((SECONDS - started)) s."
