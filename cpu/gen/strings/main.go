// Command strings generates the assembly twins of kernels.StringRule's Events and
// Steps. Both of x86's sets work on 256 bits, the width of a block; AVX-512
// adds rotations and logic of three inputs. NEON takes two registers for each.
package main

//go:generate go run . -out ../../strings_asm_amd64.s -stubs ../../strings_asm_amd64.go -pkg cpu

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
)

// Offsets and sizes in bytes, from kernels/strings_rule.go.
const (
	vectorBytes = 32
	coinsAt     = 64
	oddAt       = vectorBytes
	cellCoinsAt = 2 * vectorBytes
	cellBytes   = 6 * vectorBytes
)

func main() {
	ConstraintExpr("!purego")
	for _, set := range []vector.Set{vector.AVX2(), vector.AVX512()} {
		newEmitter(set).exactEvents()
		newEmitter(set).brickworkSteps()
	}
	Generate()

	var arm neon.File
	exactEventsNEON(&arm)
	brickworkStepsNEON(&arm)
	arm.Write("../../strings", "cpu")
}

// emitter writes one routine.
type emitter struct {
	*vector.File
	name    string
	ternary bool
	spare   reg.Register // lost in every helper
}

func newEmitter(set vector.Set) emitter {
	file := vector.AVX2().NewFile()
	return emitter{file, set.Name, set == vector.AVX512(), file.Take()}
}

func (e emitter) takeState() [4]reg.Register {
	return [4]reg.Register{e.Take(), e.Take(), e.Take(), e.Take()}
}

func loadState(from Mem, s [4]reg.Register) {
	for i, r := range s {
		VMOVDQU(from.Offset(i*vectorBytes), r)
	}
}

func storeState(s [4]reg.Register, to Mem) {
	for i, r := range s {
		VMOVDQU(r, to.Offset(i*vectorBytes))
	}
}

func (e emitter) rotate(by uint8, x reg.Register) {
	if e.ternary {
		VPROLQ(U8(by), x, x)
		return
	}
	VPSRLQ(U8(64-by), x, e.spare)
	VPSLLQ(U8(by), x, x)
	VPOR(e.spare, x, x)
}

// xorBoth is x ^= a ^ b.
func (e emitter) xorBoth(a, b, x reg.Register) {
	if e.ternary {
		VPTERNLOGQ(U8(0x96), a, b, x)
		return
	}
	VPXOR(a, x, x)
	VPXOR(b, x, x)
}

// keepUnlike is coins &= a ^ b.
func (e emitter) keepUnlike(a, b, coins reg.Register) {
	if e.ternary {
		VPTERNLOGQ(U8(0x60), a, b, coins)
		return
	}
	VPXOR(a, b, e.spare)
	VPAND(e.spare, coins, coins)
}

// toss is a step of xoshiro256++ in each lane.
func (e emitter) toss(s [4]reg.Register, result reg.Register) {
	VPADDQ(s[0], s[3], result)
	e.rotate(23, result)
	VPADDQ(s[0], result, result)
	VPSLLQ(U8(17), s[1], e.spare)
	VPXOR(s[1], s[3], s[3])
	if e.ternary {
		e.xorBoth(s[0], s[2], s[1])
		e.xorBoth(s[0], e.spare, s[2])
	} else {
		VPXOR(s[0], s[2], s[2])
		VPXOR(s[2], s[1], s[1])
		VPXOR(e.spare, s[2], s[2])
	}
	VPXOR(s[3], s[0], s[0])
	e.rotate(45, s[3])
}

// clock is the scalar stream at the start of a block's header.
type clock [4]reg.GPVirtual

func loadClock(header reg.Register) (s clock) {
	for i := range s {
		s[i] = GP64()
	}
	s.load(header)
	return s
}

func (s clock) load(header reg.Register) {
	for i, r := range s {
		MOVQ(Mem{Base: header, Disp: 8 * i}, r)
	}
}

func (s clock) store(header reg.Register) {
	for i, r := range s {
		MOVQ(r, Mem{Base: header, Disp: 8 * i})
	}
}

// below leaves a uniform index below n in DX, and the fraction in AX.
func (s clock) below(n reg.Register) {
	LEAQ(Mem{Base: s[0], Index: s[3], Scale: 1}, reg.RAX)
	RORXQ(U8(64-23), reg.RAX, reg.RAX)
	ADDQ(s[0], reg.RAX)
	MOVQ(s[1], reg.RDX)
	SHLQ(U8(17), reg.RDX)
	XORQ(s[0], s[2])
	XORQ(s[1], s[3])
	XORQ(s[2], s[1])
	XORQ(s[3], s[0])
	XORQ(reg.RDX, s[2])
	RORXQ(U8(64-45), s[3], s[3])
	MULQ(n)
}
