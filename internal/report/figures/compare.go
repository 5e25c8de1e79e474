package figures

import (
	"fmt"
	"math"
	"strings"

	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
)

func comparing(columns ...string) Comparison { return Comparison{Columns: columns} }

func fixed(x float64, decimals int) string {
	return strings.ReplaceAll(fmt.Sprintf("%.*f", decimals, x), "-", "−")
}

func short(x float64) string { return fmt.Sprintf("%.3g", x) }

func withError(r *run, row int, column string) string {
	return fmt.Sprintf("%.4f ± %.4f", r.number(row, column), r.number(row, column+"_err"))
}

func atVelocity(r *run, a float64) int { return r.find(map[string]float64{"v_over_vc": a}) }

func compareTension(r *run) Comparison {
	c := comparing("", "ours", "the paper")
	c.add("g(0)", fixed(r.number(atVelocity(r, 0), "g"), 10), fixed(continuum.StaticTension, 10)+", from 2K")
	c.add("g at 0.99", fixed(r.number(atVelocity(r, 0.99), "g"), 10), "→ v/v_c")
	c.add("slope at 0.99", fixed(r.number(atVelocity(r, 0.99), "slope"), 10), "→ 1")
	return c
}

func compareLatticeTension(r *run) Comparison {
	c := comparing("", "ours", "the paper")
	c.add("g(0)", fixed(r.number(atVelocity(r, 0), "g"), 7), fixed(continuum.StaticTension, 7)+" as K → 0")
	c.add("g at 0.95", fixed(r.number(atVelocity(r, 0.95), "g"), 7), "→ v/v_c")
	c.add("slope at 0.95", fixed(r.number(atVelocity(r, 0.95), "slope"), 7), "→ 1")
	return c
}

func compareStaticWall(r *run) Comparison {
	k := r.number(0, "k")
	theta := r.array(fmt.Sprintf("theta_k%g_v0", k))
	c := comparing("y/l", "our θ", "arctan exp(2y/l)")
	for i, angle := range theta {
		if site, every := i-len(theta)/2, int(math.Round(0.5/k)); site%every == 0 && site >= 0 && site <= 3*every {
			y := float64(site) * k
			c.add(short(y), fixed(angle, 6), fixed(math.Atan(math.Exp(2*y)), 6))
		}
	}
	return c
}

func compareMovingWalls(r *run) Comparison {
	c := comparing("v/v_c", "our separation/l", "our g")
	for row := range r.rows {
		c.add(short(r.number(row, "v_over_vc")), fixed(r.number(row, "separation"), 3), fixed(r.number(row, "g"), 7))
	}
	return c
}

func compareFront(r *run) Comparison {
	c := comparing("", "ours", "the law")
	c.add("v/v_c", fixed(r.number(0, "v_over_vc"), 6), "1, or "+fixed(r.number(0, "scheme_v_over_vc"), 6)+" on this grid")
	c.add("λ × the coefficient of ln t", fixed(r.number(0, "log_coefficient"), 3), "−3/2")
	return c
}

// atDecades lists the rows whose gap is a power of ten.
func atDecades(r *run) (rows []int) {
	for row := range r.rows {
		if gap := r.number(row, "gap"); gap == math.Pow10(int(math.Round(math.Log10(gap)))) {
			rows = append(rows, row)
		}
	}
	return rows
}

func compareSeparation(r *run) Comparison {
	c := comparing("1 − v/v_c", "our separation/l", "the paper's law", "difference")
	for _, row := range atDecades(r) {
		gap, separation := r.number(row, "gap"), r.number(row, "separation")
		law := math.Pi / 4 / math.Sqrt(gap)
		c.add(short(gap), fixed(separation, 3), fixed(law, 3), fixed(separation-law, 3))
	}
	return c
}

func compareExcess(r *run) Comparison {
	c := comparing("1 − v/v_c", "our ln(g − v/v_c)", "ln C", "ln(C/separation), constant in the paper")
	for _, row := range atDecades(r) {
		gap, logExcess := r.number(row, "gap"), r.number(row, "log_excess")
		prefactor := logExcess + math.Pi/math.Sqrt(2*gap)
		c.add(short(gap), fixed(logExcess, 3), fixed(prefactor, 3), fixed(prefactor-math.Log(r.number(row, "separation")), 3))
	}
	return c
}

func compareStaticEnergy(r *run) Comparison {
	c := comparing("K", "2K", "our E(0)", "the paper's", "ours/2K", "relative difference")
	for _, printed := range []struct{ k, energy float64 }{{0.02, 0.03999645}, {0.01, 0.01999956}, {0.005, 0.00999995}} {
		energy := r.number(r.find(map[string]float64{"k": printed.k}), "energy")
		c.add(short(printed.k), short(2*printed.k), fixed(energy, 10), fixed(printed.energy, 8),
			fixed(energy/(2*printed.k), 7), fmt.Sprintf("%.1e", energy/printed.energy-1))
	}
	return c
}

func compareSaddles(r *run) Comparison {
	c := comparing("X", "v/v_c", "our action", "the membrane's law")
	for row := range r.rows {
		x, cone := r.number(row, "x"), units.CriticalSpeed(r.number(row, "k"))*r.number(row, "t")
		c.add(short(x), fixed(x/cone, 2), fixed(r.number(row, "action"), 3), fixed(units.Entropy*cone*continuum.Tension(x/cone), 3))
	}
	return c
}

func compareOTOC(r *run) Comparison {
	c := comparing("T", "our OTOC at X = 0", "exp(−membrane action)")
	for _, t := range []float64{16, 32, 48, 64, 80} {
		row := r.find(map[string]float64{"t": t, "site": 0})
		c.add(short(t), withError(r, row, "otoc"), short(math.Exp(-2*lightConeK*t)))
	}
	return c
}

func compareButterfly(r *run) Comparison {
	c := comparing("K", "our v_B/v_c", "the paper")
	for row := range r.rows {
		c.add(short(r.number(row, "k")), withError(r, row, "v_over_vc"), "→ 1 as K → 0")
	}
	return c
}

func compareChainTension(r *run) Comparison {
	c := comparing("K", "our g(0)", "g(0.2)", "g(0.4)", "v_B/v_c")
	for row := range r.rows {
		if k := r.number(row, "k"); r.number(row, "v_over_vc") == 0 {
			g := func(a float64) string { return withError(r, r.find(map[string]float64{"k": k, "v_over_vc": a}), "g") }
			c.add(short(k), g(0), g(0.2), g(0.4), withError(r, row, "v_b_over_vc"))
		}
	}
	c.add("→ 0, the paper", fixed(continuum.Tension(0), 4), fixed(continuum.Tension(0.2), 4), fixed(continuum.Tension(0.4), 4), "1")
	return c
}

func compareChainCorrections(r *run) Comparison {
	c := comparing("K", "our (1 − E(0)/2K)/K")
	for row := range r.rows {
		if k := r.number(row, "k"); r.number(row, "v_over_vc") == 0 {
			deficit := chain.StaticDeficit(k, chain.Estimate{Value: r.number(row, "g"), Err: r.number(row, "g_err")})
			c.add(short(k), fmt.Sprintf("%.3f ± %.3f", deficit.Value, deficit.Err))
		}
	}
	c.add("→ 0, spin waves", fixed(chain.SpinWaveDeficit, 3))
	return c
}

func comparePageCurve(r *run) Comparison {
	c := comparing("T", "our S₂ at the middle", "E(0) T", "s × half the chain")
	for _, t := range []float64{100, 400, 550, 700} {
		row := r.find(map[string]float64{"t": t, "x": 200})
		c.add(short(t), fixed(r.number(row, "s2"), 3), fixed(2*r.number(row, "k")*t, 3), fixed(200*units.Entropy, 3))
	}
	return c
}

func compareIntervals(r *run) Comparison {
	c := comparing("width", "our S₂ at T = 100", "2 E(0) T", "our S₂ at T = 400", "s × width")
	for _, width := range []float64{40, 80, 160} {
		early, late := r.find(map[string]float64{"t": 100, "width": width}), r.find(map[string]float64{"t": 400, "width": width})
		c.add(short(width), fixed(r.number(early, "s2"), 3), fixed(400*r.number(early, "k"), 3), fixed(r.number(late, "s2"), 3), fixed(width*units.Entropy, 3))
	}
	return c
}
