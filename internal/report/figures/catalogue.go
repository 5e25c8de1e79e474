package figures

import "fmt"

// lightConeK is named because the results of strings do not repeat it.
const lightConeK = 0.05

func catalogue() []Figure { return append(ofThePaper(), beyondThePaper()...) }

func ofThePaper() []Figure {
	return []Figure{{
		Name: "tension", Title: "The line tension", Where: "Fig. 1, Eq. (41)",
		Command: "tension --v -1.2:1.2:0.01", Plots: []string{"tension"},
		Ours: "The universal function g in the limit K → 0, on both sides of the light cone.",
		Paper: "Its figure plots g against v/v_c as an even, convex curve that merges into a dotted line |v|/v_c at ±v_c. " +
			"The text finds the value and the slope there to be 1, as a membrane requires, and E(0) = 2K.",
		seconds: 1, compare: compareTension,
	}, {
		Name: "lattice-tension", Title: "The line tension on the paper's lattice", Where: "Fig. 1, Eq. (58)",
		Command: "relax --k 0.005 --v -0.95:0.95:0.05 --method newton", Plots: []string{"tension"},
		Ours:    "The fixed point of the θ update at the paper's K, found by Newton's method.",
		Paper:   "The same figure, which was computed by the θ update at K = 0.005.",
		seconds: 1, compare: compareLatticeTension,
	}, {
		Name: "static-wall", Title: "The static wall", Where: "Fig. 3, Eq. (35)",
		Command: "relax --k 0.01 --v 0", Plots: []string{"profiles"},
		Ours:    "The wall that the θ update reaches from a sharp step at v = 0.",
		Paper:   "Its figure draws the exact solution θ = φ = arctan exp(2y/l), which rises smoothly from 0 to π/2 over a few l.",
		seconds: 1, compare: compareStaticWall,
	}, {
		Name: "moving-walls", Title: "The walls at 0.2 and 0.9 of the critical speed", Where: "Fig. 5, Eq. (40)",
		Command: "relax --k 0.01 --v 0.2,0.9", Plots: []string{"profiles"},
		Ours: "Both fields in the frame that moves to the right with them.",
		Paper: "Its two panels, also at K = 0.01, show θ trailing φ. At 0.2 the two walls largely overlap; " +
			"at 0.9 they stand well apart and hardly affect each other.",
		seconds: 2, compare: compareMovingWalls,
	}, {
		Name: "travelling-wave", Title: "The travelling wave", Where: "Fig. 6, Eqs. (42) and (43)",
		Command: "front --k 0.01", Plots: []string{"shape", "lag"},
		Ours: "The front that grows from a step, in z and in ρ = (1 − z)/2, and its logarithmic lag behind a steady motion.",
		Paper: "Its figure shows z at K = 0.01 rising from 0 to 1 about the point where θ = π/4. " +
			"The front is of the Fisher–KPP kind and moves at v_c = 16√2 K.",
		seconds: 5, compare: compareFront,
	}, {
		Name: "separation", Title: "The size of the bound state near v_c", Where: "Fig. 7, Eq. (46)",
		Command: "tension --method shoot --gap 0.1,0.05,0.02,0.01,5e-3,2e-3,1e-3,5e-4,2e-4,1e-4", Plots: []string{"separation"},
		Ours: "The separation by the paper's iterated shooting, as it is and with a fitted constant taken off.",
		Paper: "Its log–log figure has the separation follow (π/4) l/√(1 − v/v_c), " +
			"once a constant fitted to the data is taken off.",
		seconds: 1, compare: compareSeparation,
	}, {
		Name: "excess", Title: "The excess tension near v_c", Where: "Fig. 8, Eq. (47)",
		Command: "tension --gap 0.1,0.05,0.02,0.01,5e-3,2e-3,1e-3,5e-4,2e-4,1e-4,5e-5,2e-5,1e-5", Plots: []string{"excess_over_size", "excess"},
		Ours: "The paper's own plot with its fitted line, and the two factors apart. The exponent holds. The prefactor C, which is the excess over exp(−π/√(2(1 − v/v_c))), " +
			"tends to a constant: here we depart from the paper.",
		Paper: "It guesses that g − v/v_c is proportional to the separation times exp(−π/√(2(1 − v/v_c))). " +
			"Its figure compares the logarithms of the two sides, with a fitted offset.",
		seconds: 1, compare: compareExcess,
	}, {
		Name: "static-energy", Title: "The table of E(0)", Where: "the table of Sec. V, Eqs. (58) and (59)",
		Command: "relax --k 0.02,0.01,0.005 --v 0", Plots: []string{"convergence"},
		Ours:    "The θ update at rest, run until the paper's measure c of the change falls below 10⁻⁴.",
		Paper:   "Its table sets the computed E(0) against the exact 2K for three values of K.",
		seconds: 2, compare: compareStaticEnergy,
	}}
}

func beyondThePaper() []Figure {
	return []Figure{{
		Name: "saddle-fields", Title: "The saddle point at finite X and T", Where: "Fig. 2, Eqs. (27) and (28)",
		Command: "saddle --k 0.05 --x 80,320 --t 200", Plots: []string{"fields_x80_t200", "fields_x320_t200"},
		Ours: "Both fields over space and time: one bound membrane inside the light cone, and two free fronts outside it.",
		Paper: "It has a sketch, not a solution. Below v_c one straight line joins the two cuts. " +
			"Above v_c a front leaves each cut at v_c, the two never meet, and the action is s X.",
		seconds: 2, compare: compareSaddles,
	}, {
		Name: "saddle-action", Title: "The saddle point's action across the light cone", Where: "Fig. 2, Eqs. (19) to (24)",
		Command: "saddle --k 0.05 --x 0:160:20 --t 100", Plots: []string{"action"},
		Ours:    "The operator's S₂ with its boundary terms, which the membrane's law leaves out.",
		Paper:   "S₂ = E(X/T) T inside the light cone and s X outside, apart from terms that do not grow with T.",
		seconds: 3, compare: compareSaddles,
	}, {
		Name: "page-curve", Title: "The entanglement of a finite chain after a quench",
		Command: "saddle --k 0.05 --observable state --sites 400 --x 0:400:20 --t 100:700:150", Plots: []string{"action"},
		Ours:    "S₂ of the sites below a cut grows at the rate E(0), until it is cheaper to close the smaller side. At late times it draws a Page curve.",
		Paper:   "It gives the rate of growth for half of an endless chain.",
		seconds: 3, compare: comparePageCurve,
	}, {
		Name: "interval", Title: "The entanglement of an interval",
		Command: "saddle --k 0.05 --observable state --x 0 --width 40,80,160 --t 0:400:25", Plots: []string{"action", "fields_x0_t400_w160"},
		Ours:    "An interval has two walls, so its S₂ grows twice as fast. Later the walls meet, and S₂ stays at s × width.",
		Paper:   "It treats one cut.",
		seconds: 2, compare: compareIntervals,
	}, {
		Name: "otoc-waves", Title: "The OTOC's two outgoing waves", Where: "Fig. 10, Eq. (50)",
		Command: "front --k 0.02 --init otoc", Plots: []string{"birth_k0.02_t50000"},
		Ours:    "The mean-field spreading of an operator on two sites.",
		Paper:   "It has a sketch of two fronts that leave the operator's place in opposite directions, each at v_c.",
		seconds: 2, compare: compareFront,
	}, {
		Name: "light-cone", Title: "The sampled light cone", Where: "Eqs. (51), (54) and (55)",
		Command: fmt.Sprintf("strings --k %g --t 0:400:8 --replicas 131072", lightConeK), Plots: []string{"lightcone", "decay"},
		Ours: "The exact Markov process of Majorana strings. Its cone is much narrower than v_c T, and inside it " +
			"the OTOC is far above the membrane's contribution: here we depart from the paper.",
		Paper: "It derives this process and takes its mean-field limit, but does not sample it. " +
			"It gives the OTOC as 1 outside the cone |X| = v_c T and as exp(−membrane action) inside.",
		seconds: 4, compare: compareOTOC,
	}, {
		Name: "butterfly", Title: "The butterfly velocity at finite K", Where: "Eqs. (34) and (55)",
		Command: "butterfly --k 1,0.5,0.2,0.1,0.05,0.02 --error 0.002", Plots: []string{"butterfly"},
		Ours: "The speed of the string's last site in the exact process. It approaches v_c only logarithmically.",
		Paper: "v_B = v_c as K → 0. It expects non-analytic corrections from the particles' discreteness, " +
			"as in Brunet and Derrida's theory of fronts, and does not compute them.",
		seconds: 12, compare: compareButterfly,
	}, {
		Name: "butterfly-small-k", Title: "The butterfly velocity towards K → 0", Where: "Eqs. (34) and (55)",
		Command: "butterfly --k 0.1,0.05,0.02,0.01,0.005 --sampler brickwork --error 0.002", Plots: []string{"butterfly"},
		Ours:    "The brickwork process, which has the same limit and reaches smaller K. It is 1% slower than the exact one at K = 0.1, and closer below.",
		Paper:   "The same limit. In Brunet and Derrida's theory the deficit falls as 1/ln² K, which at these K is only a trend.",
		seconds: 12, compare: compareButterfly,
	}, {
		Name: "chain-tension", Title: "The line tension of the chain itself",
		Command: "tension --k 0.2,0.1,0.05,0.02,0.01 --v 0:0.8:0.01", Plots: []string{"tension"},
		Ours:    "g at finite K, from the large deviations of a string's front. Each curve lies below the universal one, and ends at its own v_B.",
		Paper:   "It gives the limit K → 0, and leaves the line tension at finite K open.",
		seconds: 15, compare: compareChainTension,
	}, {
		Name: "chain-corrections", Title: "The chain's line tension at rest and near v_B",
		Command: "tension --k 0.3,0.2,0.14,0.1,0.07,0.05,0.03,0.02 --v 0:0.7:0.01 --error 0.0004", Plots: []string{"corrections"},
		Ours: "E(0) falls short of 2K by a term in K², whose coefficient nears the spin-wave value. " +
			"The curve meets its asymptote as the parabola (v_B − |v|)²/4D: here we depart from the paper.",
		Paper: "E(0) = 2K, and the curve meets its asymptote at v_c faster than any power. " +
			"It leaves open how that changes at finite K.",
		seconds: 20, compare: compareChainCorrections,
	}}
}
