package pool

import (
	"slices"
	"sync"
	"testing"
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
