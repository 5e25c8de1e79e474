package main

import (
	"membrane/cpu/gen/pipeline"
	"membrane/kernels"
)

// pipelined is the step for NEON. On x86 it is no faster than the strands are.
func pipelined() *pipeline.Routine {
	r := &pipeline.Routine{Name: "sweepStep", Parameters: 3, Arrays: []string{"next", "now", "w", "rise", "attraction"}}
	local(r.Loop("local", 3))
	hops(r.Loop("hops", 2))
	return r
}

// local is attraction = w/N, and next = u (1 + gain z (1 + z) ((w² − 3)(N − 4) − 8)/N³) + floor.
func local(l *pipeline.Loop) {
	one, u := l.Constant(1), l.Array("now", 0).As("u")
	z := l.Sub(one, u).As("z")
	w := l.FMA(l.Parameter(fractionOffset/8).As("fraction"), l.Array("rise", 0), l.Array("w", 0)).As("w")
	n := l.FMA(w, z, one).As("N")
	inverse := l.Div(one, n)
	ofZ := l.FMA(z, z, z)
	ofW := l.FMA(l.FMA(w, w, l.Constant(-3)), l.Sub(n, l.Constant(4)), l.Constant(-8)).As("cubic")
	ofW = l.Mul(ofW, inverse).As("ofW")
	l.Store(l.Mul(w, inverse), "attraction")
	ofZ = l.Mul(ofZ, l.Mul(inverse, inverse)).As("ofZ")
	growth := l.FMA(l.Parameter(gainOffset/8).As("gain"), l.Mul(ofZ, ofW), one).As("growth")
	l.Store(l.FMA(u, growth, floor(l)), "next")
}

// hops is next += hop Σ d (1 + d attraction) − floor.
func hops(l *pipeline.Loop) {
	one, u := l.Constant(1), l.Load(l.Array("now", 0)).As("u")
	left, right := l.Sub(l.Array("now", -1), u).As("left"), l.Sub(l.Array("now", 1), u).As("right")
	toLeft, toRight := l.FMA(l.Array("attraction", -1), left, one), l.FMA(l.Array("attraction", 1), right, one)
	flow := l.FMA(right, toRight, l.Mul(left, toLeft).As("flow")).As("flow")
	l.Store(l.Sub(l.FMA(l.Parameter(hopOffset/8).As("hop"), flow, l.Array("next", 0)).As("u′"), floor(l)), "next")
}

func floor(l *pipeline.Loop) pipeline.Value { return l.Constant(kernels.SweepFloor).As("floor") }
