#!/usr/bin/env bash
# Builds an archive and a wheel for each platform named, such as linux/amd64, and one of
# each with the CUDA binary for this machine. `make dist` runs it.
set -euo pipefail

python=$PYTHON
version=$(bin/membrane --version | awk '{print $2}')
rm -rf dist
mkdir dist

# pack LABEL BINARY [--cuda]: builds in the caller's environment, and archives.
pack() {
  local name=membrane-$version-$1 binary=$2 cuda=${3:-}
  mkdir -p "dist/$name/completions"
  go build -trimpath -tags "${cuda#--}" -ldflags '-s -w' -o "dist/$name/$binary" ./cmd/membrane
  cp -R README.md CITATION.cff docs examples "dist/$name/"
  "$python" python/notices.py "$cuda" >"dist/$name/NOTICES.txt"
  for shell in bash zsh fish; do
    bin/membrane completion "$shell" >"dist/$name/completions/membrane.$shell"
  done
  case $binary in
    *.exe) (cd dist && zip -qr "$name.zip" "$name") ;;
    *) tar -C dist --owner=0 --group=0 -czf "dist/$name.tar.gz" "$name" ;;
  esac
  rm -r "dist/$name"
}

wheel() { "$python" -m hatchling build --target wheel --directory "$1"; }

pack "linux-$(go env GOARCH)-cuda" membrane-cuda --cuda
unset CGO_CFLAGS CGO_LDFLAGS
MEMBRANE_CUDA=1 wheel dist/cuda
for platform; do
  export CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/}
  pack "$GOOS-$GOARCH" "membrane$(go env GOEXE)"
  wheel dist
done
cd dist
sha256sum membrane-* cuda/* >SHA256SUMS
