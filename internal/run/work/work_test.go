package work

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

func TestShardsCoverEachUnitOnceAndEvenly(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		costs := rapid.SliceOfN(rapid.Int64Range(1, 1000), 1, 40).Draw(t, "costs")
		loads := make([]int64, rapid.IntRange(1, 50).Draw(t, "shards"))
		takers := make([]int, len(costs))
		for index := range loads {
			for unit, taken := range (Shard{index, len(loads)}).Takes(costs) {
				if taken {
					takers[unit]++
					loads[index] += costs[unit]
				}
			}
		}
		if slices.Min(takers) != 1 || slices.Max(takers) != 1 || slices.Max(loads)-slices.Min(loads) > slices.Max(costs) {
			t.Fatalf("takers %v, loads %v", takers, loads)
		}
	})
}

func TestPauseKeepsWorkOnlyWhenNeeded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	env, kept := Env{Ledger: new(MemoryLedger)}, 0
	keep := func() error { kept++; return nil }
	if err := env.Pause(ctx, keep); err != nil || kept != 0 {
		t.Errorf("with nothing due: %v, kept %d times", err, kept)
	}
	cancel()
	if err := env.Pause(ctx, keep); !errors.Is(err, context.Canceled) || kept != 1 {
		t.Errorf("after a cancellation: %v, kept %d times", err, kept)
	}
}

// The estimate has 15% of room for the collector.
func TestCheckMemoryGivesTheEstimate(t *testing.T) {
	if err := CheckMemory(2e15, "ask for less"); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), "2.3 PB") {
		t.Errorf("got %v", err)
	}
	if err := CheckMemory(1e6, ""); err != nil {
		t.Error(err)
	}
}
