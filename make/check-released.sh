#!/usr/bin/env bash
# Usage: check-released.sh COMMIT [FLAGS OF GO TEST]
# Fails if the working tree breaks anything that COMMIT offered. `make check-released` runs it.
set -euo pipefail
commit=$1
shift
git cat-file -e "$commit^{commit}" 2>/dev/null || {
  echo "check-released: this clone lacks the released commit $commit: run git fetch --unshallow" >&2
  exit 1
}
cache=$PWD/.cache/released
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
git archive "$commit" | tar -x -C "$source"
GOBIN=$cache go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# breaks ARGUMENTS prints what is incompatible: apidiff exits with 0 whatever it finds.
breaks() {
  (cd "$source" && "$cache/apidiff" -w "$cache/api" "$@") &&
    "$cache/apidiff" -incompatible "${@:1:$#-1}" "$cache/api" "${!#}" 2> >(grep -v '^Ignoring internal' >&2)
}
broken=$(GOFLAGS="$(go env GOFLAGS) -tags=cuda" breaks membrane/gpu)
export CGO_ENABLED=0
unset CGO_CFLAGS CGO_LDFLAGS
broken+=${broken:+$'\n'}$(breaks -m membrane)
[[ -z $broken ]] || printf 'check-released: the Go API has changed:\n%s\n' "$broken" >&2

go build -C "$source" -trimpath -o "$cache/membrane-released" ./cmd/membrane
go build -o "$cache/membrane" ./cmd/membrane
go test -count=1 ./cmd/membrane/released -released "$cache/membrane-released" -current "$cache/membrane" "$@"
[[ -z $broken ]]
