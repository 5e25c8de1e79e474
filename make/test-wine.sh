#!/usr/bin/env bash
# Runs the Windows build under Wine: the main job, a killed job that is continued, and a
# merge. Each must give the tables and arrays of this machine's build. `make test-wine` runs it.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
export WINEPREFIX=$scratch/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$scratch"' EXIT
CGO_ENABLED=0 GOOS=windows GOARCH=amd64 go build -o "$scratch/membrane.exe" ./cmd/membrane
cd "$scratch"

fail() {
  echo "test-wine: $*" >&2
  exit 1
}

# matches FOLDER COMMAND... compares a folder with a run of the native program.
matches() {
  local folder=$1 file
  shift
  "$root/bin/membrane" "$@" --quiet --out "native-$folder" >/dev/null
  for file in "native-$folder"/*.{csv,npy}; do cmp "$file" "$folder/${file#*/}"; done
  diff <(ls -A "native-$folder") <(ls -A "$folder")
  echo "ok: $folder"
}

wine wineboot --init >/dev/null 2>&1
# Go takes random bytes from ProcessPrng, which Wine 8 lacks. An older call does the same.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [[ ! -e $library ]]; then
  printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >forward.def
  x86_64-w64-mingw32-ld --shared --entry 0 -o "$library" forward.def
fi

wine membrane.exe relax --out main >/dev/null
matches main relax

long=(relax --k 0.004 --v "0.1,0.2" --checkpoint-every 50ms)
wine membrane.exe "${long[@]}" --out resumed >/dev/null &
victim=$!
until compgen -G 'resumed/checkpoint/*[3-9]-state.ckpt' >/dev/null; do
  kill -0 $victim || fail "the job ended before it could be killed"
  sleep 0.02
done
kill -STOP $victim
wine membrane.exe "${long[@]}" --out resumed >/dev/null 2>log && fail "two runs shared a folder"
grep -q "in use" log || fail "the lock was not named: $(cat log)"
kill -KILL $victim
wait $victim 2>/dev/null || true
[[ ! -e resumed/results.csv ]] || fail "the job finished too soon: make it larger"
wine membrane.exe "${long[@]}" --out resumed >/dev/null 2>log || fail "$(cat log)"
grep -q resuming log || fail "nothing was resumed: $(cat log)"
matches resumed "${long[@]}"

for shard in 0 1 2; do
  wine membrane.exe strings --shard $shard/3 --out "sweep\\shard-$shard" >/dev/null
done
wine membrane.exe merge 'sweep\shard-*' --out merged >/dev/null
matches merged strings
