// Command front generates the assembly twins of kernels.FrontRule.Step.
package main

//go:generate go run . -out ../../front_asm_amd64.s -stubs ../../front_asm_amd64.go -pkg cpu

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
	"membrane/kernels"
)

// width is the number of vectors in the loop's body.
const width = 3

const signature = "func(rule *[4]float64, dst, src *float64, count int)"

func main() {
	ConstraintExpr("!purego")
	floor := ConstData("frontFloor", U64(math.Float64bits(kernels.FrontFloor)))
	routine(vector.AVX2(), floor)
	routine(vector.AVX512(), floor)
	Generate()

	var arm neon.File
	routineNEON(&arm)
	arm.Write("../../front", "cpu")
}

func routine(set vector.Set, floorAddress Mem) {
	TEXT("frontStep"+set.Name, NOSPLIT, signature)
	Pragma("noescape")
	pointer := func(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }
	rule, dst, src, count := pointer("rule"), pointer("dst"), pointer("src"), Load(Param("count"), GP64())
	file := set.NewFile()
	hop, linear := file.Broadcast(rule), file.Broadcast(rule.Offset(8))
	square, cube := file.Broadcast(rule.Offset(16)), file.Broadcast(rule.Offset(24))
	floor := file.Broadcast(floorAddress)

	Label("loop")
	rho := map[int]reg.Register{}
	load := func(i int) reg.Register {
		if rho[i] == nil {
			rho[i] = file.Take()
			VMOVUPD(src.Offset(i*set.Bytes), rho[i])
		}
		return rho[i]
	}
	for i := range width {
		local, sum, here := file.Take(), file.Take(), load(i)
		if set == vector.AVX512() {
			// Each unaligned load would straddle two cache lines.
			VALIGNQ(U8(7), load(i-1), here, sum)
			VALIGNQ(U8(1), here, load(i+1), local)
			VADDPD(local, sum, sum)
		} else {
			VMOVUPD(src.Offset(i*set.Bytes-8), sum)
			VADDPD(src.Offset(i*set.Bytes+8), sum, sum)
		}
		VMOVAPD(cube, local)
		for _, coefficient := range []reg.Register{square, linear, floor} {
			VFMADD213PD(coefficient, here, local)
		}
		VFMADD231PD(hop, sum, local)
		VSUBPD(floor, local, local)
		VMOVUPD(local, dst.Offset(i*set.Bytes))
		file.Give(local, sum)
	}
	ADDQ(U32(width*set.Bytes), src.Base)
	ADDQ(U32(width*set.Bytes), dst.Base)
	SUBQ(U32(width*set.Lanes()), count)
	JG(LabelRef("loop"))
	VZEROUPPER()
	RET()
}
