// Command peak generates the loops that measure a core's FMA peak.
package main

//go:generate go run . -out ../../../bench/peak_asm_amd64.s -stubs ../../../bench/peak_asm_amd64.go -pkg bench

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
)

// chains is bench's peakChains. An arm64 core may have four pipes, and takes twice as many.
const chains, neonChains = 12, 24

const signature = "func(x *float64, rounds int)"

func main() {
	ConstraintExpr("!purego")
	for _, set := range []vector.Set{vector.AVX2(), vector.AVX512()} {
		TEXT("fmaChains"+set.Name, NOSPLIT, signature)
		Pragma("noescape")
		file, address := set.NewFile(), Mem{Base: Load(Param("x"), GP64())}
		registers := make([]reg.Register, 1+chains)
		for i := range registers {
			registers[i] = file.Take()
			VBROADCASTSD(address, registers[i])
		}
		x, rounds := registers[0], Load(Param("rounds"), GP64())
		Label("loop")
		for _, chain := range registers[1:] {
			VFMADD213PD(x, x, chain)
		}
		DECQ(rounds)
		JG(LabelRef("loop"))
		VZEROUPPER()
		RET()
	}
	Generate()

	var arm neon.File
	r := arm.Routine("fmaChains", signature)
	address, rounds, x := r.Argument("x"), r.Argument("rounds"), r.Vector()
	r.Broadcast(address.At(0), address, x).Explain("x")
	sums := make([]neon.V, neonChains)
	for i := range sums {
		sums[i] = r.Vector()
		r.Move(x, sums[i]).Explain("a chain starts at x")
	}
	r.Label("loop")
	for _, sum := range sums {
		r.Op("VFMLA", x, x, sum).Explain("and gains x²")
	}
	r.Op("SUBS", 1, rounds).Explain("count the round")
	r.Op("BGT", "loop")
	r.Op("RET")
	arm.Write("../../../bench/peak", "bench")
}
