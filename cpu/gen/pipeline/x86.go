package pipeline

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo reads as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"

	"membrane/cpu/gen/vector"
)

// X86 adds the routine to avo's file.
func (r *Routine) X86(set vector.Set) {
	TEXT(r.Name+set.Name, 0, r.signature())
	Pragma("noescape")
	w := x86{set: set, table: GLOBL(r.Name+set.Name+"Constants", RODATA|NOPTR), bases: map[string]reg.Register{}}
	for file := set.NewFile(); len(w.registers) < set.Registers; {
		w.registers = append(w.registers, file.Take())
	}
	codes, stackBytes := make([][]instruction, len(r.loops)), 0
	for i, l := range r.loops {
		var bytes int
		codes[i], bytes = l.compile(set)
		stackBytes = max(stackBytes, bytes)
	}
	scratch := map[string]int{} // where on the stack
	for _, l := range r.loops {
		for _, name := range l.arrays {
			if _, placed := scratch[name]; !placed && !slices.Contains(r.Arrays, name) {
				scratch[name] = stackBytes
				stackBytes += 8*r.Strip + l.stages*set.Bytes
			}
		}
	}
	if stackBytes > 0 {
		w.bases[onStack] = GP64()
		LEAQ(AllocLocal(stackBytes+set.Bytes).Offset(set.Bytes), w.bases[onStack]) // leave a vector to spare,
		ANDQ(I32(-set.Bytes), w.bases[onStack])                                    // and align
	}
	w.parameters = Mem{Base: Load(Param("parameters"), GP64())}
	start, stripped := GP64(), r.Strip > 0 // the strip's first index
	if stripped {
		XORQ(start, start)
		Label("strip")
	}
	for i, l := range r.loops {
		for _, name := range l.arrays {
			w.bases[name] = GP64()
			if offset, isScratch := scratch[name]; isScratch {
				LEAQ(w.operand(place{onStack, offset}), w.bases[name])
			} else if Load(Param(name), w.bases[name]); stripped {
				LEAQ(Mem{Base: w.bases[name], Index: start, Scale: 8}, w.bases[name])
			}
		}
		if w.count = Load(Param("count"), GP64()); stripped {
			most := GP64()
			MOVQ(U32(r.Strip), most)
			SUBQ(start, w.count) // what is left,
			CMPQ(w.count, most)
			CMOVQGT(most, w.count) // but a strip at most
		}
		for _, in := range codes[i] {
			w.write(l, in)
		}
	}
	if stripped {
		ADDQ(U32(r.Strip), start)
		CMPQ(start, Load(Param("count"), GP64()))
		JL(LabelRef("strip"))
	}
	VZEROUPPER()
	RET()
}

// x86 writes one routine's instructions.
type x86 struct {
	set               vector.Set
	registers         []reg.Register
	bases             map[string]reg.Register
	count             reg.Register
	parameters, table Mem
	tableBytes        int
}

func (w *x86) operand(p place) Op {
	if p.inMemory() {
		return Mem{Base: w.bases[p.memory], Disp: p.index}
	}
	return w.registers[p.index]
}

func (w *x86) write(l *Loop, in instruction) {
	var x []Op
	for _, p := range in.operands {
		x = append(x, w.operand(p))
	}
	type forms = map[kind]func(...Op)
	switch result := w.operand(in.result); in.kind {
	case broadcast:
		VBROADCASTSD(w.address(in.invariant), result)
	case move:
		VMOVUPD(x[0], result)
	case add, sub, mul, div:
		forms{add: VADDPD, sub: VSUBPD, mul: VMULPD, div: VDIVPD}[in.kind](x[1], x[0], result)
	case fma, fms, fnma:
		switch a, b, c := x[0], x[1], x[2]; {
		case result == c:
			forms{fma: VFMADD231PD, fms: VFMSUB231PD, fnma: VFNMADD231PD}[in.kind](b, a, c) // into the term
		case IsMem(b):
			forms{fma: VFMADD132PD, fms: VFMSUB132PD, fnma: VFNMADD132PD}[in.kind](b, c, a) // a factor from memory
		default:
			forms{fma: VFMADD213PD, fms: VFMSUB213PD, fnma: VFNMADD213PD}[in.kind](c, b, a) // the term may be in memory
		}
	case top:
		Label(l.name)
	case leave:
		SUBQ(U8(w.set.Lanes()), w.count)
		JLE(LabelRef(l.name + "Done"))
	case repeat:
		for _, name := range l.arrays {
			ADDQ(U32(rounds*w.set.Bytes), w.bases[name])
		}
		JMP(LabelRef(l.name))
		Label(l.name + "Done")
	}
}

// address finds a parameter, or adds a constant to the table.
func (w *x86) address(n *node) Mem {
	if n.kind == parameter {
		return w.parameters.Offset(8 * n.offset)
	}
	DATA(w.tableBytes, U64(math.Float64bits(n.number)))
	w.tableBytes += 8
	return w.table.Offset(w.tableBytes - 8)
}
