// Command theta generates the assembly twins of kernels.ThetaRule's Step and Rates.
package main

//go:generate go run . -out ../../theta_asm_amd64.s -stubs ../../theta_asm_amd64.go -pkg cpu

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/pipeline"
	"membrane/cpu/gen/vector"
	"membrane/kernels"
)

// strip keeps the six arrays of the split loop within a 32 KB cache.
const strip = 608

func main() {
	build.ConstraintExpr("!purego")
	for _, set := range []vector.Set{vector.AVX2(), vector.AVX512()} {
		routine("thetaStep", set, true).X86(set)
		routine("thetaRates", set, false).X86(set)
	}
	build.Generate()

	var arm neon.File
	routine("thetaStep", vector.NEON(), true).NEON(&arm)
	routine("thetaRates", vector.NEON(), false).NEON(&arm)
	arm.Write("../../theta", "cpu")
}

// field is θ or φ on one vector of sites, with what is derived from it.
type field struct {
	name, from, to string
	drift          int // the index of its parameter

	u, sigma, cosine, twist, rate pipeline.Value
}

// update follows kernels.ThetaRule.sweep. Each operation is done for θ and then
// for φ, in an order that keeps few values alive.
type update struct {
	*pipeline.Loop
	theta, phi field
	t, cosines pipeline.Value
}

// routine splits the update in two where there are only 16 registers. Each half then has
// room for its constants, and the first for four polynomials side by side.
func routine(name string, set vector.Set, advance bool) *pipeline.Routine {
	r := &pipeline.Routine{Name: name, Parameters: 4, Arrays: []string{"newTheta", "newPhi", "theta", "phi"}}
	l := update{
		Loop:  r.Loop("loop", 2),
		theta: field{name: "θ", from: "theta", to: "newTheta", drift: 0},
		phi:   field{name: "φ", from: "phi", to: "newPhi", drift: 1},
	}
	split := set.Registers == 16
	l.tangent(split)
	if split {
		l.Store(l.cosines, "cosines")
		l.Store(l.t, "t")
		r.Strip, l.Loop = strip, r.Loop("rates", 1)
		l.t, l.cosines = l.Load(l.Array("t", 0)), l.Array("cosines", 0)
		l.both(func(f *field) { f.sigma = l.Load(l.Array(f.to, 0)) })
	}
	l.rates()
	if advance {
		l.both(func(f *field) { f.rate = l.FMA(f.rate, l.Parameter(3).As("gain"), l.angle(f)).As(f.name + "′") })
	}
	l.both(func(f *field) { l.Store(f.rate, f.to) })
	return r
}

func (l *update) both(do func(f *field)) { do(&l.theta); do(&l.phi) }

func (l *update) angle(f *field) pipeline.Value { return l.Array(f.from, 0).As(f.name) }
func (l *update) halfPi() pipeline.Value        { return l.Constant(math.Pi / 2).As("π/2") }
func (l *update) quarterPi() pipeline.Value     { return l.Constant(math.Pi / 4).As("π/4") }

// tangent finds σ, t and C. For a split loop it leaves σ in the new fields' place.
func (l *update) tangent(split bool) {
	c := kernels.ThetaCoefficients()
	horner := func(name string, coefficients []float64, power int, sum func(*field) *pipeline.Value) {
		term := func(i int) pipeline.Value { return l.Constant(coefficients[i]).As(fmt.Sprint(name, i)) }
		l.both(func(f *field) {
			if *sum(f) == nil {
				*sum(f) = term(power + 1)
			}
			*sum(f) = l.FMA(*sum(f), f.u, term(power)).As(name + f.name)
		})
	}
	cosine := func(power int) {
		horner("cos", c.Cosine[:], power, func(f *field) *pipeline.Value { return &f.cosine })
	}
	sine := func(power int) { horner("sin", c.Sine[:], power, func(f *field) *pipeline.Value { return &f.sigma }) }
	addCosines := func() { l.cosines = l.Add(l.theta.cosine, l.phi.cosine).As("C") }
	oddFactor := func(f *field) { f.u = l.Mul(l.Sub(l.angle(f), l.quarterPi()).As("x"+f.name), f.u) }

	l.both(func(f *field) { f.u = l.Sub(l.halfPi(), l.angle(f)) })
	l.both(func(f *field) { f.u = l.Mul(f.u, l.angle(f)).As("u" + f.name) })
	cosine(3)
	if split {
		for power := 2; power >= 0; power-- {
			sine(power)
			cosine(power)
		}
		l.both(oddFactor)
		addCosines()
	} else {
		for power := 2; power >= 0; power-- {
			cosine(power)
		}
		addCosines()
		for power := 2; power >= 0; power-- {
			sine(power)
		}
		l.both(oddFactor)
	}
	l.both(func(f *field) { f.sigma = l.FMA(f.u, f.sigma, l.angle(f)).As("σ" + f.name) })
	if split {
		l.both(func(f *field) { l.Store(f.sigma, f.to) })
	}
	l.t = l.Div(l.Sub(l.theta.sigma, l.phi.sigma), l.cosines).As("t")
	l.cosines = l.Mul(l.cosines, l.Constant(c.Unscale).As("κ⁻²"))
}

func (l *update) rates() {
	secant := l.FMA(l.t, l.t, l.Constant(1.0/64).As("1/64")).As("secant")
	lever, force := l.Mul(secant, l.cosines).As("lever"), l.Mul(secant, l.Parameter(2).As("strength")).As("force")
	l.theta.twist = l.FMA(lever, l.Sub(l.phi.sigma, l.quarterPi()), l.t).As("twistθ")
	l.phi.twist = l.FMS(lever, l.Sub(l.theta.sigma, l.quarterPi()), l.t).As("twistφ")
	l.both(func(f *field) { f.sigma = l.Mul(f.sigma, l.Sub(l.halfPi(), f.sigma)).As("sin2" + f.name) })
	l.both(func(f *field) { f.sigma = l.Mul(force, f.sigma) })

	l.both(func(f *field) {
		left := l.Load(l.Array(f.from, -1))
		d, drift := l.Sub(l.Array(f.from, 1), left).As("d"), l.FMA
		if f == &l.phi {
			drift = l.FNMA
		}
		f.rate = l.FMA(d, drift(l.t, d, l.Parameter(f.drift).As("drift"+f.name)), l.Sub(left, l.angle(f))).As("flow" + f.name)
	})
	l.both(func(f *field) { f.rate = l.FMA(f.sigma, f.twist, f.rate).As("rate" + f.name) })
}
