package main

import (
	"math"

	"membrane/cpu/gen/neon"
	"membrane/kernels"
)

// routineNEON does each operation for eight vectors in turn. The loads are as scarce as the
// arithmetic, so it uses that one vector's right neighbours are the next one's left.
func routineNEON(file *neon.File) {
	const strands, strandBytes = 4, 2 * neon.Bytes
	r := file.Routine("frontStep", signature)
	rule, dst, src, count := r.Argument("rule"), r.Argument("dst"), r.Argument("src"), r.Argument("count")
	shifted := r.Scalar()
	constant := func(name string, from any) neon.Wide {
		v := r.Vector()
		r.Broadcast(from, shifted, v).Explain(name)
		return neon.Wide{v, v}
	}
	hop, cube, floor := constant("hop", rule.At(0)), constant("cube", rule.At(24)), constant("floor", math.Float64bits(kernels.FrontFloor))
	// An FMA overwrites its term. A fresh copy from memory costs no arithmetic pipe.
	terms, names := r.Local(3*strandBytes), []string{"square", "linear", "floor"}
	for i, term := range []neon.Wide{constant("square", rule.At(16)), constant("linear", rule.At(8)), floor} {
		r.StoreWide(term, terms.Plus(i*strandBytes)).Explain("keep " + names[i])
	}
	var rho, local, spare [strands]neon.Wide
	for i := range strands {
		rho[i], local[i], spare[i] = r.Wide(), r.Wide(), r.Wide()
	}
	first := r.Vector()
	r.Op("ADD", 8, src, shifted).Explain("the right neighbours")

	r.Label("loop")
	for i := range strands {
		r.LoadWide(src.At(i*strandBytes), rho[i]).Explain("ρ")
	}
	sums := [strands]neon.Wide{cube, cube, cube, cube}
	for n, name := range names {
		local, spare = spare, local
		for i := range strands {
			if name == "floor" && i%2 == 0 {
				r.Bitwise("floor, by a move to relieve the loads", "VMOV", floor, local[i])
			} else {
				r.LoadWide(terms.Plus(n*strandBytes), local[i]).Explain(name)
			}
			r.Each("Horner's step in ρ", "VFMLA", sums[i], rho[i], local[i])
		}
		sums = local
	}
	r.Load(src.At(-8), first).Explain("the first left neighbours")
	left := first
	for i, right := range rho {
		r.LoadWide(shifted.At(i*strandBytes), right).Explain("right neighbours")
		for half := range right {
			r.Add(left, right[half], spare[i][half]).Explain("ρ₋ + ρ₊")
			left = right[half]
		}
		r.Each("add the hops", "VFMLA", hop, spare[i], local[i])
	}
	for i, sum := range local {
		for _, v := range sum {
			r.Sub(v, floor[0], v).Explain("take the floor away")
		}
		r.StoreWide(sum, dst.At(i*strandBytes)).Explain("the new ρ")
	}
	for _, pointer := range []neon.R{dst, src, shifted} {
		r.Op("ADD", strands*strandBytes, pointer).Explain("the next sites")
	}
	r.Op("SUBS", strands*2*neon.Lanes, count).Explain("count them")
	r.Op("BGT", "loop")
	r.Op("RET")
}
