package neon

import "fmt"

// R is a general register.
type R int

const stackPointer R = 31

func (r R) String() string {
	if r == stackPointer {
		return "RSP"
	}
	return fmt.Sprintf("R%d", int(r))
}

// At is the address so many bytes past the one in r.
func (r R) At(offset int) Address { return Address{r, offset} }

// Shifted is the operand r << bits.
func (r R) Shifted(bits int) string { return fmt.Sprintf("%v<<%d", r, bits) }

// Both is the operand of LDP and STP.
func Both(first, second R) string { return fmt.Sprintf("(%v, %v)", first, second) }

// Address is a place in memory.
type Address struct {
	Base   R
	Offset int
}

func (a Address) String() string { return fmt.Sprintf("%d(%v)", a.Offset, a.Base) }

// Plus is the address so many bytes on.
func (a Address) Plus(bytes int) Address { return Address{a.Base, a.Offset + bytes} }

// V is a vector register. As an operand it is two 64-bit lanes.
type V int

func (v V) String() string            { return v.as("D2") }
func (v V) as(elements string) string { return fmt.Sprintf("V%d.%s", int(v), elements) }
func (v V) whole() string             { return fmt.Sprintf("F%d", int(v)) }

// Load reads a vector, which need not be aligned.
func (r *Routine) Load(from Address, to V) *Routine { return r.Op("FMOVQ", from, to.whole()) }

// Store writes a vector.
func (r *Routine) Store(from V, to Address) *Routine { return r.Op("FMOVQ", from.whole(), to) }

// LoadWide reads two vectors that follow one another.
func (r *Routine) LoadWide(from Address, to Wide) *Routine { return r.Op("FLDPQ", from, pair(to)) }

// StoreWide writes two vectors, one after the other.
func (r *Routine) StoreWide(from Wide, to Address) *Routine { return r.Op("FSTPQ", pair(from), to) }

func pair(w Wide) string { return fmt.Sprintf("(%s, %s)", w[0].whole(), w[1].whole()) }

// Broadcast puts the 64 bits at an Address, or those of a uint64, in both lanes.
func (r *Routine) Broadcast(from any, through R, to V) *Routine {
	r.Op("MOVD", from, through)
	return r.Op("VDUP", through, to)
}

// Move copies a vector.
func (r *Routine) Move(from, to V) *Routine { return r.Op("VMOV", from.as("B16"), to.as("B16")) }

// Go's assembler lacks the instructions below, so they are written as words. Each has
// Arm's own spelling beside it, which `make check-encodings` holds to a disassembler.
// The opcodes are those for two 64-bit lanes, with the registers' fields clear.

// Add is a + b, in floating point.
func (r *Routine) Add(a, b, to V) *Routine { return r.encode("fadd", 0x4e60d400, to, a, b) }

// Sub is a − b, in floating point.
func (r *Routine) Sub(a, b, to V) *Routine { return r.encode("fsub", 0x4ee0d400, to, a, b) }

// Mul is a b.
func (r *Routine) Mul(a, b, to V) *Routine { return r.encode("fmul", 0x6e60dc00, to, a, b) }

// Div is a/b.
func (r *Routine) Div(a, b, to V) *Routine { return r.encode("fdiv", 0x6e60fc00, to, a, b) }

// Negate is −a, in floating point.
func (r *Routine) Negate(a, to V) *Routine { return r.encode("fneg", 0x6ee0f800, to, a) }

// Shift moves bits up by a signed count, and so down by a negative one. 64 places leave 0.
func (r *Routine) Shift(a, count, to V) *Routine { return r.encode("ushl", 0x6ee04400, to, a, count) }

func (r *Routine) encode(mnemonic string, word uint32, registers ...V) *Routine {
	fields, separator := [...]int{0, 5, 16}, " " // the lowest bits of Rd, Rn and Rm
	for i, v := range registers {
		word |= uint32(v) << fields[i]
		mnemonic, separator = fmt.Sprintf("%s%sv%d.2d", mnemonic, separator, int(v)), ", "
	}
	r.Op("WORD", fmt.Sprintf("$%#08x", word)).Explain(mnemonic + "; ")
	return r
}
