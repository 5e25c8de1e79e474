// Command saddle generates the assembly twins of kernels.SweepRule.Step.
package main

//go:generate go run . -out ../../saddle_asm_amd64.s -stubs ../../saddle_asm_amd64.go -pkg cpu

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
	"membrane/kernels"
)

// Offsets of the routine's scalars.
const hopOffset, gainOffset, fractionOffset = 0, 8, 16

func main() {
	ConstraintExpr("!purego")
	base, constants := GLOBL("sweepConstants", RODATA|NOPTR), map[float64]Mem{}
	for i, value := range []float64{1, -3, 4, -8, kernels.SweepFloor} {
		DATA(8*i, U64(math.Float64bits(value)))
		constants[value] = base.Offset(8 * i)
	}
	routine(vector.AVX2(), 2, constants)
	routine(vector.AVX512(), 4, constants)
	Generate()

	var arm neon.File
	pipelined().NEON(&arm)
	arm.Write("../../saddle", "cpu")
}

// step emits one routine. Its arrays share one index.
type step struct {
	vector.Set
	width                          int // vectors in a loop's body
	constants                      map[float64]Mem
	scalars                        Mem
	next, now, w, rise, attraction Mem
	index, count                   reg.Register
}

func routine(set vector.Set, width int, constants map[float64]Mem) {
	TEXT("sweepStep"+set.Name, NOSPLIT, "func(scalars *[3]float64, next, now, w, rise, attraction *float64, count int)")
	Pragma("noescape")
	s := step{Set: set, width: width, constants: constants, index: GP64()}
	array := func(name string) Mem { return Mem{Base: Load(Param(name), GP64()), Index: s.index, Scale: 8} }
	s.scalars, s.count = Mem{Base: Load(Param("scalars"), GP64())}, Load(Param("count"), GP64())
	s.next, s.now, s.w, s.rise, s.attraction = array("next"), array("now"), array("w"), array("rise"), array("attraction")
	s.local()
	s.hop()
	VZEROUPPER()
	RET()
}

// strand is one vector of sites in a loop's body, with four registers of its own.
type strand struct {
	offset     int
	z, w, n, r reg.Register
}

// loop emits each stage for all strands in turn. That puts independent work side
// by side, to hide the latency of the division.
func (s step) loop(name string, f *vector.File, stages ...func(strand)) {
	var strands []strand
	for i := range s.width {
		strands = append(strands, strand{i * s.Bytes, f.Take(), f.Take(), f.Take(), f.Take()})
	}
	XORQ(s.index, s.index)
	Label(name)
	for _, stage := range stages {
		for _, v := range strands {
			stage(v)
		}
	}
	ADDQ(U8(s.width*s.Lanes()), s.index)
	CMPQ(s.index, s.count)
	JL(LabelRef(name))
}

func (s step) local() {
	Comment("attraction = w/N; next = u (1 + gain z (1 + z) ((w² − 3)(N − 4) − 8)/N³) + floor")
	f := s.NewFile()
	one, minusThree, four := f.Broadcast(s.constants[1]), f.Broadcast(s.constants[-3]), f.Broadcast(s.constants[4])
	minusEight, floor := f.Broadcast(s.constants[-8]), f.Broadcast(s.constants[kernels.SweepFloor])
	gain, fraction := f.Broadcast(s.scalars.Offset(gainOffset)), f.Broadcast(s.scalars.Offset(fractionOffset))
	spare := f.Take()
	s.loop("local", f, func(v strand) {
		VSUBPD(s.now.Offset(v.offset), one, v.z)
		VMOVUPD(s.w.Offset(v.offset), v.w)
		VFMADD231PD(s.rise.Offset(v.offset), fraction, v.w)
	}, func(v strand) {
		VMOVAPD(one, v.n)
		VFMADD231PD(v.w, v.z, v.n)
	}, func(v strand) {
		VDIVPD(v.n, one, v.r)
	}, func(v strand) {
		VFMADD213PD(v.z, v.z, v.z)
		VSUBPD(four, v.n, v.n)
		VMOVAPD(minusThree, spare)
		VFMADD231PD(v.w, v.w, spare)
		VFMADD213PD(minusEight, spare, v.n)
	}, func(v strand) {
		VMULPD(v.r, v.n, v.n)
		VMULPD(v.r, v.w, v.w)
		VMOVUPD(v.w, s.attraction.Offset(v.offset))
		VMULPD(v.r, v.r, v.r)
	}, func(v strand) {
		VMULPD(v.r, v.z, v.z)
	}, func(v strand) {
		VMULPD(v.n, v.z, v.z)
	}, func(v strand) {
		VFMADD213PD(one, gain, v.z)
	}, func(v strand) {
		VFMADD132PD(s.now.Offset(v.offset), floor, v.z)
		VMOVUPD(v.z, s.next.Offset(v.offset))
	})
}

func (s step) hop() {
	Comment("next += hop Σ d (1 + d attraction) − floor")
	f := s.NewFile()
	one, floor, hop := f.Broadcast(s.constants[1]), f.Broadcast(s.constants[kernels.SweepFloor]), f.Broadcast(s.scalars.Offset(hopOffset))
	u := f.Take()
	s.loop("hop", f, func(v strand) {
		left, right, flow, weight := v.z, v.w, v.n, v.r
		neighbour := func(offset int, d, weight reg.Register) {
			VMOVUPD(s.now.Offset(offset), d)
			VSUBPD(u, d, d)
			VMOVUPD(s.attraction.Offset(offset), weight)
			VFMADD213PD(one, d, weight)
		}
		VMOVUPD(s.now.Offset(v.offset), u)
		neighbour(v.offset-8, left, flow)
		neighbour(v.offset+8, right, weight)
		VMULPD(left, flow, flow)
		VFMADD231PD(right, weight, flow)
		VFMADD213PD(s.next.Offset(v.offset), hop, flow)
		VSUBPD(floor, flow, flow)
		VMOVUPD(flow, s.next.Offset(v.offset))
	})
}
