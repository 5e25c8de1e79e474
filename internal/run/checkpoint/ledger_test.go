package checkpoint

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"membrane/internal/run/work"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, dir, job string) *Ledger {
	t.Helper()
	contents, err := Load(dir)
	must(t, err)
	l, err := Continue(contents, json.RawMessage(job), time.Hour)
	must(t, err)
	return l
}

func atStep(step int64, done bool) work.Record {
	return work.Record{
		Done:   done,
		Ints:   map[string][]int64{"step": {step}, "none": {}},
		Floats: map[string][]float64{"x": {math.NaN(), math.Copysign(0, -1), math.Inf(1), 5e-324, float64(step)}},
	}
}

func files(t *testing.T, dir, kind string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*"+kind+"*"))
	must(t, err)
	return paths
}

// history leaves the unit "finished" done, and "long" at step 3 after 1 and 2.
func history(t *testing.T) (dir string) {
	dir = t.TempDir()
	l := open(t, dir, `{}`)
	l.Put("finished", atStep(9, true))
	for step := range int64(3) {
		l.Put("long", atStep(step+1, false))
		must(t, l.Flush())
	}
	return dir
}

func holds(l *Ledger, key string, want work.Record) bool {
	got, ok := l.Get(key)
	return ok && Equal(got, want)
}

func TestRecordsComeBackBitForBit(t *testing.T) {
	l := open(t, history(t), `{}`)
	if !holds(l, "finished", atStep(9, true)) || !holds(l, "long", atStep(3, false)) || len(l.contents.Damage) > 0 {
		t.Errorf("read back %v, damage %v", l.contents.entries, l.contents.Damage)
	}
}

func TestFinishedRecordsAreWrittenOnceAndTwoStatesKept(t *testing.T) {
	dir := history(t)
	done, states := files(t, dir, ".ckpt")[:1], files(t, dir, "-state")
	if filepath.Base(done[0]) != "0000000002-done.ckpt" || len(files(t, dir, "-done")) != 1 || len(states) != 2 {
		t.Errorf("files: %v", files(t, dir, ""))
	}
	l := open(t, dir, `{}`)
	l.Put("finished", atStep(9, true))
	must(t, l.Flush())
	if count, _ := l.Cost(); count != 0 {
		t.Errorf("%d checkpoints with nothing new", count)
	}
}

func TestCompleteOnlyFromFinishUntilTheJobChanges(t *testing.T) {
	dir := history(t)
	complete := func() bool { c, err := Load(dir); must(t, err); return c.Complete() }
	before := complete()
	must(t, open(t, dir, `{}`).Finish())
	open(t, dir, `{}`)
	after := complete()
	open(t, dir, `{"grown":1}`)
	if before || !after || complete() {
		t.Errorf("complete: %v unfinished, %v finished, %v grown", before, after, complete())
	}
}

func TestDamagedStateFallsBackToTheOneBefore(t *testing.T) {
	for _, keep := range []float64{0, 0.1, 0.9} {
		dir := history(t)
		newest := files(t, dir, "-state")[1]
		info, err := os.Stat(newest)
		must(t, err)
		must(t, os.Truncate(newest, int64(keep*float64(info.Size()))))
		l := open(t, dir, `{}`)
		if !holds(l, "long", atStep(2, false)) || !holds(l, "finished", atStep(9, true)) {
			t.Errorf("cut to %v: holds %v", keep, l.contents.entries)
		}
		if said := strings.Join(l.contents.Damage, ""); !strings.Contains(said, newest) || !strings.Contains(said, "cut short") {
			t.Errorf("cut to %v: said %q", keep, said)
		}
		if mended := open(t, dir, `{}`); len(mended.contents.Damage) > 0 || !holds(mended, "long", atStep(2, false)) {
			t.Errorf("cut to %v: not mended: %v", keep, mended.contents.Damage)
		}
	}
}

func TestLostFileIsNoticed(t *testing.T) {
	dir := history(t)
	must(t, os.Remove(files(t, dir, "-done")[0]))
	c, err := Load(dir)
	if err != nil || len(c.Damage) != 1 || !strings.Contains(c.Damage[0], "missing") {
		t.Errorf("%v, %v", c.Damage, err)
	}
}

func TestFailedFlushCanBeRepeated(t *testing.T) {
	dir := history(t)
	l := open(t, dir, `{}`)
	l.Put("long", atStep(4, true))
	must(t, os.Rename(dir, dir+"-away"))
	if l.Flush() == nil {
		t.Fatal("flushed into a folder that is gone")
	}
	must(t, os.Rename(dir+"-away", dir))
	must(t, l.Flush())
	if !holds(open(t, dir, `{}`), "long", atStep(4, true)) {
		t.Error("the record was lost")
	}
}

func TestLargeBacklogIsDueAtOnce(t *testing.T) {
	l := open(t, t.TempDir(), `{}`)
	before := l.Due()
	l.Put("large", work.Record{Done: true, Floats: map[string][]float64{"x": make([]float64, maxBacklog/8+1)}})
	if before || !l.Due() {
		t.Errorf("due: %v before, %v after", before, l.Due())
	}
}

func TestUnionPrefersFinishedAndCurrentRecords(t *testing.T) {
	a, b := t.TempDir(), t.TempDir()
	old := open(t, a, `1`)
	old.Put("refined", atStep(1, true))
	old.Put("moved", atStep(1, true))
	must(t, old.Flush())
	grownA, grownB := open(t, a, `2`), open(t, b, `2`)
	grownB.Put("refined", atStep(2, true))
	grownB.Put("moved", atStep(2, false))
	must(t, grownB.Flush())
	for _, order := range [][]*Contents{{grownA.contents, grownB.contents}, {grownB.contents, grownA.contents}} {
		if u := Union(order); !Equal(u["refined"], atStep(2, true)) || !Equal(u["moved"], atStep(1, true)) {
			t.Errorf("union %v", u)
		}
	}
}

func sample(t testing.TB) ([]byte, map[string]work.Record) {
	records := map[string]work.Record{"a": atStep(1, true), "b\n": atStep(2, false), "c": {}}
	var encoded bytes.Buffer
	must(t, encode(&encoded, header{Job: json.RawMessage(`{"k":1}`), Total: 3}, records))
	return encoded.Bytes(), records
}

func TestEveryCutAndEveryFlippedBitIsDetected(t *testing.T) {
	data, records := sample(t)
	check := func(what string, at int, broken []byte) {
		_, got, err := decode(bytes.NewReader(broken), int64(len(broken)))
		if !errors.As(err, new(damage)) && !errors.Is(err, ErrNewer) {
			t.Fatalf("%s at byte %d: %v", what, at, err)
		}
		for key, r := range got {
			if !Equal(r, records[key]) {
				t.Fatalf("%s at byte %d changed the record %q", what, at, key)
			}
		}
	}
	check("addition", len(data), append(slices.Clone(data), 0))
	for at := range data {
		check("cut", at, data[:at])
		for bit := range 8 {
			flipped := slices.Clone(data)
			flipped[at] ^= 1 << bit
			check("flip", at, flipped)
		}
	}
}

func TestOneAlteredRecordCostsNoOther(t *testing.T) {
	data, _ := sample(t)
	data[bytes.Index(data, []byte(`"key":"a"`))]++
	if _, got, err := decode(bytes.NewReader(data), int64(len(data))); !errors.Is(err, altered) || len(got) != 2 {
		t.Errorf("%d records, %v", len(got), err)
	}
}

func BenchmarkCheckpoint64MB(b *testing.B) {
	l := open(b, b.TempDir(), `{}`)
	state := map[string][]float64{"x": make([]float64, 8<<20)}
	b.SetBytes(64 << 20)
	for step := int64(0); b.Loop(); step++ {
		l.Put("long", work.Record{Ints: map[string][]int64{"step": {step}}, Floats: state})
		must(b, l.Flush())
	}
}

func TestSoundRecordsLeaveADamagedFile(t *testing.T) {
	dir := t.TempDir()
	l := open(t, dir, `{}`)
	l.Put("first", atStep(1, true))
	l.Put("second", atStep(2, true))
	must(t, l.Flush())
	done := files(t, dir, "-done")[0]
	info, err := os.Stat(done)
	must(t, err)
	must(t, os.Truncate(done, info.Size()-1))
	open(t, dir, `{}`)
	if mended := open(t, dir, `{}`); len(mended.contents.Damage) > 0 || !holds(mended, "first", atStep(1, true)) {
		t.Errorf("holds %q, with damage %v", mended.Keys(), mended.contents.Damage)
	}
}
