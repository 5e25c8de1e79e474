package bench

import (
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"membrane/internal/run/work"
)

func openHarness(t *testing.T, peers ...Peer) *harness {
	h := &harness{Options: Options{Backend: "cpu", Repeats: 2, Timing: time.Nanosecond, Peers: peers}, env: work.Env{Threads: 2}}
	if err := h.open(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		for _, c := range h.contenders {
			_ = c.backend.Close()
		}
	})
	return h
}

func TestEveryKernelAgreesAndIsTimed(t *testing.T) {
	for _, w := range []workload{
		thetaWorkload(0.1, 2), frontWorkload(100, 2), saddleWorkload(50, 2),
		filledWorkload(false, 200, 2, 1), filledWorkload(true, 200, 2, 8), spreadingWorkload(true, 1),
		populationWorkload(false, 2, 256), populationWorkload(true, 2, 8),
	} {
		h := openHarness(t)
		if err := h.measure(t.Context(), w); err != nil {
			t.Fatalf("%s: %v", w.kernel, err)
		}
		for i, c := range h.contenders {
			if m := h.results[i]; m.Contender != c.name || len(m.Rates) != 2 || !(m.Speedup > 0) || (m.PeakFraction > 0) != (w.kernel == "theta") {
				t.Errorf("%s: got %+v", w.kernel, m)
			}
		}
	}
}

// scripted is a runner with a fixed answer, which logs its turns.
func scripted(name string, a answer, log *[]string) *runner {
	return &runner{name: name, trial: hooks{
		onRun: func(int) error {
			*log = append(*log, name)
			time.Sleep(time.Microsecond)
			return nil
		},
		onAnswer: func() (answer, error) { return a, nil },
	}}
}

func TestRaceWarmsUpAndInterleaves(t *testing.T) {
	var log []string
	runners := []*runner{scripted("a", answer{digest: 1}, &log), scripted("b", answer{digest: 1}, &log)}
	if err := race(t.Context(), runners, 3, time.Nanosecond); err != nil {
		t.Fatal(err)
	}
	// A warm-up, a calibration, and three repeats.
	if turns := strings.Join(log, ""); turns != "ababababab" || len(runners[1].seconds) != 3 {
		t.Errorf("turns %s, timings %v", turns, runners[1].seconds)
	}
}

func TestDisagreementIsNeverTimed(t *testing.T) {
	for name, other := range map[string]answer{
		"one bit":      {digest: 3, value: 1},
		"a peer":       {value: 1.1, tolerance: 0.05},
		"not a number": {value: math.NaN(), tolerance: 1},
	} {
		var log []string
		runners := []*runner{scripted("ours", answer{digest: 1, value: 1}, &log), scripted(name, other, &log)}
		if err := race(t.Context(), runners, 3, time.Nanosecond); err == nil || !strings.Contains(err.Error(), "disagree") || runners[0].seconds != nil {
			t.Errorf("%s: error %v, timings %v", name, err, runners[0].seconds)
		}
	}
}

func TestMedianAndSpread(t *testing.T) {
	m := Measurement{Rates: []float64{100, 9, 10, 1, 11, 8, 12}}
	if m.Median() != 10 || m.Spread() != 0.4 {
		t.Errorf("median %v, spread %v", m.Median(), m.Spread())
	}
}

// The C peers use libm and a generator of their own, so they check our kernels too.
func TestCPeersReachOurAnswers(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler")
	}
	build := func(name string) string {
		program := filepath.Join(t.TempDir(), name)
		if output, err := exec.Command("cc", "-O2", "-o", program, "peers/"+name+".c", "-lm").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		return program
	}
	theta := build("theta")
	h := openHarness(t, Peer{"chain", "theta", []string{theta, "chain"}}, Peer{"folded", "theta", []string{theta, "folded"}},
		Peer{"events", "strings", []string{build("strings")}})
	for _, w := range []workload{thetaWorkload(0.1, 1), filledWorkload(false, 256, 8, 16)} {
		if err := h.measure(t.Context(), w); err != nil {
			t.Fatal(err)
		}
	}
	for _, p := range h.Peers {
		if !slices.ContainsFunc(h.results, func(m Measurement) bool { return m.Contender == p.Name }) {
			t.Errorf("%s was not timed", p.Name)
		}
	}

	h = openHarness(t, Peer{"broken", "theta", []string{theta}})
	if err := h.measure(t.Context(), thetaWorkload(0.1, 1)); err == nil || !strings.Contains(err.Error(), "usage: theta") {
		t.Errorf("a peer that fails gave %v", err)
	}
}

func TestShippedPeersFileIsValid(t *testing.T) {
	if peers, err := ReadPeers("peers/peers.toml"); err != nil || len(peers) != 10 {
		t.Errorf("%d peers: %v", len(peers), err)
	}
}

func TestMethodsReachOneCurve(t *testing.T) {
	h := openHarness(t)
	h.Repeats = 1
	if err := h.timeToSolution(t.Context(), 0.08); err != nil || len(h.results) != 3 {
		t.Errorf("%d results: %v", len(h.results), err)
	}
}
