// Package newton finds the fixed point of the θ update directly, in time and
// memory linear in the number of sites.
//
// The unknowns are ln tan θ and ln tan φ on the folded lattice. In them the
// static wall is a straight line, no angle can leave (0, π/2), and the leading
// tails, which set the speed, keep their relative accuracy however small they are.
package newton

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"membrane/internal/solvers/blocktri"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// MinGap is how close |a| may come to CriticalSpeed, as a fraction of it.
const MinGap = 1e-8

const (
	maxIterations = 60
	// maxCorrection caps a step's largest change of a logit.
	maxCorrection = 3.0
	// tolerance bounds the last correction; the error left is about its square.
	tolerance = 1e-7
	// Walls further than looseWall from the centre, in units of l, are held so
	// weakly that rounding moves them, and the tolerance grows to allow for it.
	looseWall = 300
	// Above pinningK the lattice can hold a wall in more than one place.
	pinningK = 0.45
	// sitesPerPoll is a few milliseconds of work between looks at the context.
	sitesPerPoll = 1 << 14
)

var (
	// ErrTooFast means that the speed is past the lattice's critical one, or within MinGap of it.
	ErrTooFast = errors.New("the speed is too close to the lattice's critical speed, or past it")
	// ErrNoWall means that the iteration did not reach a wall.
	ErrNoWall = errors.New("no wall was found by Newton's method")
)

// CriticalSpeed is the value of |v|/v_c at which the lattice's walls unbind.
func CriticalSpeed(k float64) float64 {
	if k > 0.5 {
		return 8 / units.CriticalSpeed(k) // beyond v = 8 the differences are not monotone
	}
	return math.Sqrt(1 - 2*k*k)
}

// Bytes is the memory that Solve needs, its result included.
func Bytes(half int) float64 { return (float64(half) + 1) * (blocktri.BytesPerRow + 4*8 + startBytes) }

// Solve returns the fixed point on the sites −half…half at a = v/v_c, and the
// number of Newton steps on that lattice. The result depends on the arguments alone.
// Whether the box is wide enough is for the caller to judge.
func Solve(ctx context.Context, k, a float64, half int) (kernels.Folded, int, error) {
	speed := math.Abs(a)
	if !(speed <= CriticalSpeed(k)*(1-MinGap)) {
		return kernels.Folded{}, 0, ErrTooFast
	}
	if half < 2 {
		return kernels.Folded{}, 0, fmt.Errorf("%w: the box has no room for one", ErrNoWall)
	}
	l, steps, err := solveLogits(ctx, k, speed, half)
	if err != nil {
		return kernels.Folded{}, steps, err
	}
	if !slices.IsSorted(l.theta) || !slices.IsSorted(l.phi) {
		return kernels.Folded{}, steps, fmt.Errorf("%w: the fixed point reached is not monotone", ErrNoWall)
	}
	wall, err := l.intoAngles(ctx)
	if a < 0 {
		wall.Theta, wall.Phi = wall.Phi, wall.Theta
	}
	return wall, steps, err
}

func solveLogits(ctx context.Context, k, a float64, half int) (l *lattice, steps int, err error) {
	l = &lattice{k: k, v: a * units.CriticalSpeed(k), sketch: sketchFor(k, a), theta: make([]float64, half+1), phi: make([]float64, half+1)}
	if err := l.start(ctx, a); err != nil {
		return nil, 0, err
	}
	if steps, err = l.iterate(ctx); errors.Is(err, ErrNoWall) && k > pinningK {
		// Of a pair of walls the stable one is nearer the centre, as a slower one is.
		if l.sketch = sketchFor(k, 0.8*a); l.start(ctx, a) == nil {
			steps, err = l.iterate(ctx)
		}
	}
	return l, steps, err
}

// lattice holds the logits on the sites −half…0. Those of the fixed end are −∞.
type lattice struct {
	k, v       float64
	sketch     continuum.Sketch
	theta, phi []float64
}

func poll(ctx context.Context, site int) error {
	if site%sitesPerPoll != 0 {
		return nil
	}
	return ctx.Err()
}

func (l *lattice) iterate(ctx context.Context) (steps int, err error) {
	enough := tolerance * (1 + l.sketch.Wall*l.sketch.Wall/(looseWall*looseWall))
	half := len(l.theta) - 1
	sweep := blocktri.NewSweep(half)
	correction := make([]blocktri.Vec, half+1)
	for steps = 1; steps <= maxIterations; steps++ {
		var row blocktri.Row
		for j := 1; j <= half; j++ {
			if err := poll(ctx, j-1); err != nil {
				return steps, err
			}
			l.linearise(j, &row)
			sweep.Add(&row)
		}
		var x blocktri.Vec
		size := 0.0
		for j := half; j >= 1; j-- {
			if err := poll(ctx, j); err != nil {
				return steps, err
			}
			x = sweep.Unwind(x)
			correction[j] = x
			size = max(size, math.Abs(x[0]), math.Abs(x[1]))
		}
		if math.IsNaN(size) || math.IsInf(size, 0) {
			return steps, fmt.Errorf("%w: the Jacobian is singular", ErrNoWall)
		}
		damping := min(1, maxCorrection/size)
		for j, x := range correction {
			l.theta[j] += damping * x[0]
			l.phi[j] += damping * x[1]
		}
		if size >= enough {
			continue
		}
		// A coarse lattice has pairs of walls, of which the update settles on one. There
		// all the 2·half − 1 rates of decay are positive, and so the determinant is negative.
		if !sweep.Negative() {
			return steps, fmt.Errorf("%w: the fixed point reached is unstable", ErrNoWall)
		}
		return steps, nil
	}
	return maxIterations, fmt.Errorf("%w in %d steps", ErrNoWall, maxIterations)
}

// intoAngles overwrites the logits.
func (l *lattice) intoAngles(ctx context.Context) (kernels.Folded, error) {
	for j := range l.theta {
		if err := poll(ctx, j); err != nil {
			return kernels.Folded{}, err
		}
		l.theta[j], l.phi[j] = math.Atan(math.Exp(l.theta[j])), math.Atan(math.Exp(l.phi[j]))
	}
	return kernels.Folded{Theta: l.theta, Phi: l.phi}, nil
}
