package lists

import (
	"fmt"
	"math"
	"math/big"
	"strings"
)

// rootBits is so far beyond double precision that each value of a logarithmic list
// rounds to the nearest double. The values name records, so they must not depend
// on the machine, as math.Pow's last bit does.
const rootBits = 192

// parseGeometric reads log:from:to:count. Whole numbers are rounded to the nearest,
// and those that then repeat are dropped.
func parseGeometric(item string, whole bool) (span, error) {
	parts := strings.SplitN(item, ":", 5)
	if len(parts) != 4 {
		return span{}, fmt.Errorf("%s is not a logarithmic list: write log:from:to:count, as in log:1e-3:1:4", quote(item))
	}
	numbers, err := exactEach(parts[1:])
	if err != nil {
		return span{}, err
	}
	from, to := numbers[0], numbers[1]
	count, err := toInt(numbers[2])
	switch {
	case from.Sign()*to.Sign() <= 0:
		return span{}, fmt.Errorf("%s reaches 0: its ends are values of one sign, not exponents, as in log:1e-3:1:4", quote(item))
	case err != nil || count < 2 || count > MaxLength:
		return span{}, fmt.Errorf("%s must end with its number of values, from 2 to the limit of %d", quote(item), MaxLength)
	}
	return span{int(count), func(yield func(*big.Rat) bool) {
		ratio := root(new(big.Rat).Quo(to, from), count-1)
		x, last := precise().SetRat(from), from
		if !yield(from) {
			return
		}
		for i := int64(1); i < count; i++ {
			value, _ := x.Mul(x, ratio).Rat(nil)
			if i == count-1 {
				value = to
			} else if whole {
				value.SetString(value.FloatString(0))
			}
			if whole && value.Cmp(last) == 0 {
				continue
			}
			if last = value; !yield(value) {
				return
			}
		}
	}}, nil
}

func precise() *big.Float { return new(big.Float).SetPrec(rootBits) }

// root is the positive nth root of a, by Newton's method: x ← x + x (a/xⁿ − 1)/n.
func root(a *big.Rat, n int64) *big.Float {
	target, mantissa := precise().SetRat(a), new(big.Float)
	exponent := target.MantExp(mantissa)
	m, _ := mantissa.Float64()
	whole, fraction := math.Modf((float64(exponent) + math.Log2(m)) / float64(n))
	x := precise().SetFloat64(math.Exp2(fraction))
	x.SetMantExp(x, int(whole))
	for range 4 { // each doubles the 40 or more bits of the start
		change := precise().Quo(target, power(x, n))
		change.Sub(change, big.NewFloat(1)).Quo(change, precise().SetInt64(n))
		x.Add(x, change.Mul(change, x))
	}
	return x
}

func power(x *big.Float, n int64) *big.Float {
	product, square := precise().SetInt64(1), precise().Set(x)
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			product.Mul(product, square)
		}
		square.Mul(square, square)
	}
	return product
}
