package pipeline

import (
	"math"

	"membrane/cpu/gen/neon"
	"membrane/cpu/gen/vector"
)

// NEON adds the routine to an arm64 file.
func (r *Routine) NEON(file *neon.File) {
	w := arm64{Routine: file.Routine(r.Name, r.signature()), bases: map[string]neon.Address{}}
	w.parameters, w.count, w.spare = w.Argument("parameters"), w.Scalar(), w.Scalar()
	for _, name := range r.Arrays {
		w.bases[name] = w.Scalar().At(0)
	}
	for _, l := range r.loops {
		code, stackBytes := l.compile(vector.NEON())
		w.bases[onStack] = w.Local(stackBytes)
		for _, name := range l.arrays {
			w.Reload(name, w.bases[name].Base)
		}
		w.Reload("count", w.count)
		for _, in := range code {
			w.write(l, in)
			w.Explain(in.comment)
		}
	}
	w.Op("RET")
}

// arm64 writes one routine's instructions.
type arm64 struct {
	*neon.Routine
	bases                    map[string]neon.Address
	parameters, count, spare neon.R
}

func (w arm64) write(l *Loop, in instruction) {
	x := func(i int) neon.V { return neon.V(in.operands[i].index) }
	address := func(p place) neon.Address { return w.bases[p.memory].Plus(p.index) }
	switch result := neon.V(in.result.index); in.kind {
	case broadcast:
		if n := in.invariant; n.kind == parameter {
			w.Broadcast(w.parameters.At(8*n.offset), w.spare, result)
		} else {
			w.Broadcast(math.Float64bits(n.number), w.spare, result)
		}
	case move:
		switch {
		case in.result.inMemory():
			w.Store(x(0), address(in.result))
		case in.operands[0].inMemory():
			w.Load(address(in.operands[0]), result)
		default:
			w.Move(x(0), result)
		}
	case negate:
		w.Negate(x(0), result)
	case add, sub, mul, div:
		map[kind]func(a, b, to neon.V) *neon.Routine{add: w.Add, sub: w.Sub, mul: w.Mul, div: w.Div}[in.kind](x(0), x(1), result)
	case fma:
		w.Op("VFMLA", x(0), x(1), result)
	case fnma:
		w.Op("VFMLS", x(0), x(1), result)
	case top:
		w.Label(l.name)
	case leave:
		w.Op("SUBS", neon.Lanes, w.count).Explain("a vector is stored")
		w.Op("BLE", l.name+"Done")
	case repeat:
		for _, name := range l.arrays {
			w.Op("ADD", rounds*neon.Bytes, w.bases[name].Base).Explain("advance " + name)
		}
		w.Op("B", l.name)
		w.Label(l.name + "Done")
	}
}
