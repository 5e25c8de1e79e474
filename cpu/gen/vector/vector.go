// Package vector is what the assembly generators share: an instruction set and
// its registers. avo would hand out registers that AVX2 lacks, so they are
// counted here.
package vector

import (
	"slices"

	"github.com/mmcloughlin/avo/reg"
)

// Set is an instruction set.
type Set struct {
	Name      string // ends a routine's name
	Bytes     int    // in a register
	Registers int
}

// AVX2 is the 256-bit set.
func AVX2() Set { return Set{"AVX2", 32, 16} }

// AVX512 is the 512-bit set.
func AVX512() Set { return Set{"AVX512", 64, 32} }

// NEON is arm64's set. Package neon lends its registers.
func NEON() Set { return Set{"NEON", 16, 32} }

// Lanes is the number of 64-bit values in a register.
func (s Set) Lanes() int { return s.Bytes / 8 }

// File lends out the vector registers of one routine.
type File struct{ free []reg.Register }

// NewFile starts with every register free.
func (s Set) NewFile() *File {
	f := new(File)
	for _, r := range reg.Vector.Registers() {
		if int(r.Size()) == s.Bytes && int(r.PhysicalIndex()) < s.Registers {
			f.free = append(f.free, r)
		}
	}
	return f
}

// Take lends a register. It panics when there is none, as nothing is spilled.
func (f *File) Take() reg.Register {
	if len(f.free) == 0 {
		panic("out of vector registers")
	}
	r := f.free[0]
	f.free = f.free[1:]
	return r
}

// Give takes registers back.
func (f *File) Give(registers ...reg.Register) {
	for _, r := range registers {
		if slices.Contains(f.free, r) {
			panic("register given back twice: " + r.Asm())
		}
		f.free = append(f.free, r)
	}
}
