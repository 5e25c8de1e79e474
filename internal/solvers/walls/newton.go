package walls

import (
	"context"
	"errors"
	"time"

	"membrane/internal/solvers/newton"
	"membrane/internal/support/machine"
)

// byNewton solves the members side by side, on as many threads as memory allows.
// A solve takes seconds at most, so an unfinished one is not kept.
func (s *solver) byNewton(ctx context.Context, pending []*run) error {
	queue, members := make(chan *run, len(pending)), make([]*member, len(pending))
	var done, total float64
	for i, r := range pending {
		queue <- r
		members[i], total = r.member, total+r.cost()
	}
	close(queue)
	threads := min(s.env.Workers(), len(pending))
	for threads > 1 && s.job.bytes(members, threads) > machine.Memory()/2 {
		threads /= 2
	}

	workers, stop := context.WithCancel(ctx)
	defer stop()
	solved := make(chan *run)
	for range threads {
		go solveQueue(workers, queue, solved)
	}
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for left := len(pending); left > 0; {
		select {
		case r := <-solved:
			s.finish(r, newtonReason(r.state))
			left, done = left-1, done+r.cost()
			s.env.Progress(done, total)
		case <-tick.C:
		}
		if err := s.env.Pause(ctx, func() error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

func solveQueue(ctx context.Context, queue <-chan *run, solved chan<- *run) {
	for r := range queue {
		fields, steps, err := newton.Solve(ctx, r.k, r.speed, int(r.half))
		if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
			return
		}
		if r.steps = int64(steps); err == nil {
			r.fields = fields
		}
		select {
		case solved <- r:
		case <-ctx.Done():
			return
		}
	}
}

func newtonReason(s state) Status {
	if len(s.fields.Theta) == 0 {
		return NoWall
	}
	return Converged
}
