package neon

import "slices"

// Wide is two registers that hold the four lanes of a block of strings.
type Wide [2]V

// Wide lends two registers.
func (r *Routine) Wide() Wide { return Wide{r.Vector(), r.Vector()} }

// EachOn writes an instruction for either half of its Wide operands, with the given
// elements, such as "S4" for four of 32 bits.
func (r *Routine) EachOn(elements, comment, mnemonic string, operands ...any) {
	for half := range 2 {
		halves := slices.Clone(operands)
		for i, operand := range operands {
			if w, isWide := operand.(Wide); isWide {
				halves[i] = w[half].as(elements)
			}
		}
		r.Op(mnemonic, halves...).Explain(comment)
	}
}

// Each works on 64-bit lanes.
func (r *Routine) Each(comment, mnemonic string, operands ...any) {
	r.EachOn("D2", comment, mnemonic, operands...)
}

// Bitwise is for VEOR and its like, which work on bytes.
func (r *Routine) Bitwise(comment, mnemonic string, operands ...any) {
	r.EachOn("B16", comment, mnemonic, operands...)
}

// Exchange swaps the bits of a and b where the mask is set. It needs a copy of a.
func (r *Routine) Exchange(mask, a, copyOfA, b Wide) {
	r.Bitwise("on heads, the left site takes the right's bit", "VBIT", mask, b, a)
	r.Bitwise("and the right the left's", "VBIT", mask, copyOfA, b)
}

// Coins is a state of xoshiro256++ in each of four lanes, and a register for its steps.
type Coins struct {
	r     *Routine
	s     [4]Wide
	Spare Wide // lost in each toss
}

// Coins lends ten registers.
func (r *Routine) Coins() Coins {
	return Coins{r, [4]Wide{r.Wide(), r.Wide(), r.Wide(), r.Wide()}, r.Wide()}
}

// Load reads the state.
func (c Coins) Load(from Address) {
	for i, w := range c.s {
		c.r.LoadWide(from.Plus(2*Bytes*i), w).Explain("the coins' state")
	}
}

// Store writes the state.
func (c Coins) Store(to Address) {
	for i, w := range c.s {
		c.r.StoreWide(w, to.Plus(2*Bytes*i)).Explain("the coins' state")
	}
}

// Toss is a step of the generator. A rotation is a shift, and a shift with insertion.
func (c Coins) Toss(result Wide) {
	r, s, t := c.r, c.s, c.Spare
	r.Each("t = s0 + s3", "VADD", s[0], s[3], t)
	r.Each("t << 23", "VSHL", 23, t, result)
	r.Each("rotl(t, 23)", "VSRI", 64-23, t, result)
	r.Each("coins = rotl(t, 23) + s0", "VADD", s[0], result, result)
	r.Bitwise("t = s3 ^ s1", "VEOR", s[1], s[3], t)
	r.Bitwise("s2 ^= s0", "VEOR", s[0], s[2], s[2])
	r.Bitwise("s0 ^= t", "VEOR", t, s[0], s[0])
	r.Each("t << 45", "VSHL", 45, t, s[3])
	r.Each("s3 = rotl(t, 45)", "VSRI", 64-45, t, s[3])
	r.Each("t = s1 << 17", "VSHL", 17, s[1], t)
	r.Bitwise("s1 ^= s2", "VEOR", s[2], s[1], s[1])
	r.Bitwise("s2 ^= t", "VEOR", t, s[2], s[2])
}

// Clock is one state of xoshiro256++, in general registers.
type Clock struct {
	r *Routine
	s [4]R
}

// Clock lends four registers, and reads the state into them.
func (r *Routine) Clock(from Address) Clock {
	c := Clock{r, [4]R{r.Scalar(), r.Scalar(), r.Scalar(), r.Scalar()}}
	r.Op("LDP", from, Both(c.s[0], c.s[1])).Explain("the clock's state")
	r.Op("LDP", from.Plus(16), Both(c.s[2], c.s[3])).Explain("the clock's state")
	return c
}

// Store writes the state.
func (c Clock) Store(to Address) {
	c.r.Op("STP", Both(c.s[0], c.s[1]), to).Explain("the clock's state")
	c.r.Op("STP", Both(c.s[2], c.s[3]), to.Plus(16)).Explain("the clock's state")
}

// Below draws a uniform index below n, and the fraction that is left over.
func (c Clock) Below(n, index, fraction R) {
	r, s := c.r, c.s
	r.Op("ADD", s[0], s[3], fraction).Explain("s0 + s3")
	r.Op("ROR", 64-23, fraction).Explain("rotl(s0 + s3, 23)")
	r.Op("ADD", s[0], fraction).Explain("the random word")
	r.Op("EOR", s[0], s[2], index).Explain("t = s2 ^ s0")
	r.Op("EOR", s[1], s[3]).Explain("s3 ^= s1")
	r.Op("EOR", s[1].Shifted(17), index, s[2]).Explain("s2 = t ^ s1<<17")
	r.Op("EOR", index, s[1]).Explain("s1 ^= t")
	r.Op("EOR", s[3], s[0]).Explain("s0 ^= s3")
	r.Op("ROR", 64-45, s[3]).Explain("s3 = rotl(s3, 45)")
	r.Op("UMULH", n, fraction, index).Explain("the index")
	r.Op("MUL", n, fraction).Explain("the fraction")
}
