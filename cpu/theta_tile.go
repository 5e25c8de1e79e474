package cpu

import (
	"unsafe"

	"membrane/kernels"
)

const (
	tileSize      = 4096 // most indices in a share: its two copies take 128 KB, within any L2 cache
	leastShare    = 96   // fewer indices than this do not repay a thread
	mostPassSteps = 64
)

// tile is one worker's room to do a pass's steps on part of a member.
type tile struct {
	vectors *vectorSet
	a, b    kernels.Folded
}

func newTile(vectors *vectorSet) *tile {
	t := &tile{vectors: vectors}
	t.a, t.b = newBuffers(tileSize + 2*mostPassSteps)
	return t
}

// advance takes indices first…last of w.now through some steps, into w.next. It
// starts from a halo of one index a step on either side, and the part that is
// still right shrinks by one a step, except at the two ends of the member.
func (t *tile) advance(w *wall, first, last, steps int) {
	origin, top := max(0, first-steps), min(w.centre, last+steps)
	src, dst := t.a, t.b
	copyFields(src, 0, w.now, origin, top-origin+1)
	copyFields(dst, 0, w.now, origin, 1)
	for after := steps - 1; after >= 0; after-- {
		from, to := max(1, first-after)-origin, min(w.centre, last+after)-origin
		if to+origin == w.centre {
			src.Mirror(to)
		}
		t.vectors.stepTheta(&w.rule, dst, src, from-(from-1)%lineFloats, to)
		src, dst = dst, src
	}
	copyFields(w.next, first, src, first-origin, last-first+1)
}

// newBuffers makes two copies of the fields, with room for the mirror site and
// the overrun. Index 1, the first that moves, starts a cache line.
func newBuffers(size int) (a, b kernels.Folded) {
	const skipped = lineFloats - 1
	rows := newRows(4, skipped+size+1+overrun)
	return kernels.Folded{Theta: rows[0][skipped:], Phi: rows[1][skipped:]}, kernels.Folded{Theta: rows[2][skipped:], Phi: rows[3][skipped:]}
}

func copyFields(dst kernels.Folded, to int, src kernels.Folded, from, count int) {
	copy(dst.Theta[to:], src.Theta[from:from+count])
	copy(dst.Phi[to:], src.Phi[from:from+count])
}

func window(f kernels.Folded, from, to int) kernels.Folded {
	return kernels.Folded{Theta: f.Theta[from:to], Phi: f.Phi[from:to]}
}

// stepTheta updates indices first…last, and may leave rubbish in dst's next overrun.
func (v *vectorSet) stepTheta(rule *kernels.ThetaRule, dst, src kernels.Folded, first, last int) {
	if v.thetaStep != nil {
		v.thetaStep.run(rule, dst, src, first, last)
		return
	}
	rule.Step(window(dst, first-1, last+2), window(src, first-1, last+2))
}

// ratesOfTheta is to ThetaRule.Rates as stepTheta is to ThetaRule.Step.
func (v *vectorSet) ratesOfTheta(rule *kernels.ThetaRule, dst, src kernels.Folded, first, last int) {
	if v.thetaRates != nil {
		v.thetaRates.run(rule, dst, src, first, last)
		return
	}
	rule.Rates(window(dst, first-1, last+2), window(src, first-1, last+2))
}

// thetaRoutine is generated assembly. Its rule is the fields of a kernels.ThetaRule.
type thetaRoutine func(rule *[4]float64, newTheta, newPhi, theta, phi *float64, count int)

func (routine thetaRoutine) run(rule *kernels.ThetaRule, dst, src kernels.Folded, first, last int) {
	dst, src = window(dst, first, last+overrun+1), window(src, first, last+overrun+1)
	routine((*[4]float64)(unsafe.Pointer(rule)), &dst.Theta[0], &dst.Phi[0], &src.Theta[0], &src.Phi[0], last-first+1)
}
