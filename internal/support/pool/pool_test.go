package pool

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

func TestEveryTaskRunsOnceWhoeverCalls(t *testing.T) {
	for _, threads := range []int{1, 2, 9} {
		p := New(threads)
		busy := make([]bool, threads)
		var callers sync.WaitGroup
		for range 3 {
			callers.Go(func() {
				for count := range 200 {
					runs := make([]int, count)
					p.Run(count, func(worker, task int) {
						if busy[worker] {
							t.Errorf("worker %d has two tasks at once", worker)
						}
						busy[worker] = true
						runs[task]++
						busy[worker] = false
					})
					if slices.ContainsFunc(runs, func(n int) bool { return n != 1 }) {
						t.Errorf("%d threads ran the tasks %v times", threads, runs)
					}
				}
			})
		}
		callers.Wait()
		p.Close()
	}
}

func TestTilesKeepWithinAPassOfTheirNeighbours(t *testing.T) {
	const passes = 40
	for _, threads := range []int{1, 2, 9} {
		p := New(threads)
		for tiles := range 12 {
			// As in a stencil, a pass reads one row and writes the other.
			rows := [2][]int{make([]int, tiles), make([]int, tiles)}
			p.RunPasses(threads, passes, tiles, func(_, pass, tile int) {
				runtime.Gosched()
				if near := rows[pass%2][max(0, tile-1):min(tiles, tile+2)]; slices.Min(near) != pass || slices.Max(near) != pass {
					t.Errorf("tile %d of %d began pass %d beside %v", tile, tiles, pass, near)
				}
				rows[1-pass%2][tile] = pass + 1
			})
			if slices.ContainsFunc(rows[passes%2], func(n int) bool { return n != passes }) {
				t.Errorf("%d threads left the tiles at %v", threads, rows[passes%2])
			}
		}
		p.Close()
	}
}

func TestPassesOverlap(t *testing.T) {
	p := New(2)
	defer p.Close()
	begun := make(chan struct{})
	p.RunPasses(2, 2, 4, func(_, pass, tile int) {
		switch {
		case pass == 0 && tile == 3:
			select {
			case <-begun:
			case <-time.After(time.Minute):
				t.Error("the second pass waited for the end of the first")
			}
		case pass == 1 && tile == 1:
			close(begun)
		}
	})
}

func TestTasksRunSideBySide(t *testing.T) {
	p := New(3)
	defer p.Close()
	for range 50 {
		var all sync.WaitGroup
		all.Add(3)
		seen := make([]bool, 3)
		p.Run(3, func(worker, _ int) {
			seen[worker] = true
			all.Done()
			all.Wait()
		})
		if slices.Contains(seen, false) {
			t.Fatalf("workers used: %v", seen)
		}
	}
}
