#!/usr/bin/env bash
# Runs the main job outside the checkout: from the archives and wheels, after `go install` in a
# clone, and from a separate Go module. `make check-dist` runs it.
set -euo pipefail

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

want=$(awk -F, '$1 == 0.02 && $2 == 0.5 {print substr($3, 1, 10)}' "$root/testdata/reference/lattice.csv")
expect() {
  local how=$1 output
  shift
  output=$("$@")
  [[ $output == *"$want"* ]] || { echo "$how: no g = $want in: $output" >&2; exit 1; }
  echo "ok: $how"
}

(cd "$root/dist" && sha256sum --check --quiet SHA256SUMS)
for archive in "$root"/dist/*-linux-"$(go env GOARCH)"*.tar.gz; do
  tar -xzf "$archive"
  name=$(basename "$archive" .tar.gz)
  expect "$name" "$name"/membrane* relax --v 0.5 --out "run-$name"
  grep -q 'SIL OPEN FONT LICENSE' "$name/NOTICES.txt"
done
for wheel in "$root"/dist/{,cuda/}*manylinux*"$(uname -m)"*.whl; do
  unzip -q "$wheel" -d wheel
  for program in wheel/*.data/scripts/*; do
    expect "$(basename "$program") in $(basename "$wheel")" "$program" relax --v 0.5
  done
  rm -r wheel
done

git clone --quiet "file://$root" clone
(cd clone && CGO_ENABLED=0 GOBIN=$scratch/bin go install -trimpath ./cmd/membrane)
expect "go install" bin/membrane relax --v 0.5

mkdir caller
cd caller
cat >main.go <<'GO'
package main

import (
	"context"
	"fmt"

	"membrane"
)

func main() {
	job := membrane.RelaxJob{K: []float64{0.02}, V: []float64{0.5}}
	fmt.Println(membrane.Relax(context.Background(), job, membrane.Options{}))
}
GO
go mod init caller 2>/dev/null
go mod edit -require membrane@v0.0.0 -replace membrane=../clone
go mod tidy
expect "a separate module" env CGO_ENABLED=0 go run -trimpath .
