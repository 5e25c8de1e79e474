package walls

import (
	"math"
	"slices"

	"membrane/kernels"
)

// energyAndMomentum returns
//
//	H = Σ (1 + T²) θ′φ′ + K² (1 + T²)² sin 2θ sin 2φ,    P = ¼ Σ (θ′ + φ′) T.
//
// A site and its mirror image give the same terms. Each float64() keeps a product
// from being fused, so that the printed digits are the same on every machine.
func energyAndMomentum(k float64, f kernels.Folded) (h, p float64) {
	centre := len(f.Theta) - 1
	for i := 1; i <= centre; i++ {
		theta, phi := f.Theta[i], f.Phi[i]
		weight, nextTheta, nextPhi := 1.0, math.Pi/2-f.Phi[i-1], math.Pi/2-f.Theta[i-1]
		if i < centre {
			weight, nextTheta, nextPhi = 2, f.Theta[i+1], f.Phi[i+1]
		}
		dTheta, dPhi := nextTheta-f.Theta[i-1], nextPhi-f.Phi[i-1] // 2θ′ and 2φ′
		half := float64((theta - phi) / 2)
		t := sine(half) / sine(math.Pi/2-math.Abs(half))
		secant := math.FMA(t, t, 1)
		potential := float64(k * k * secant * doubleSine(theta) * doubleSine(phi))
		h = math.FMA(weight*secant, math.FMA(dTheta/4, dPhi, potential), h)
		p = math.FMA(weight/8*(dTheta+dPhi), t, p)
	}
	return h, p
}

// doubleSine is sin 2θ for 0 ≤ θ ≤ π/2.
func doubleSine(theta float64) float64 { return sine(2 * min(theta, math.Pi/2-theta)) }

// sine is Taylor's series, exact to rounding for |x| ≤ π/2. The last bit of
// math.Sin depends on the processor.
func sine(x float64) float64 {
	sum := 1.0
	for n := 22.0; n > 0; n -= 2 {
		sum = math.FMA(-x*x/(n*(n+1)), sum, 1)
	}
	return float64(x * sum)
}

// separation is the distance, in units of l, between the points where θ and φ
// cross π/4, for v ≥ 0. They lie on either side of the centre.
func separation(k float64, f kernels.Folded) float64 {
	centre := len(f.Theta) - 1
	i := slices.IndexFunc(f.Theta, func(theta float64) bool { return theta >= math.Pi/4 })
	if i < 1 || f.Theta[centre] == f.Phi[centre] {
		return 0
	}
	return 2 * k * (float64(centre-i) + (f.Theta[i]-math.Pi/4)/(f.Theta[i]-f.Theta[i-1]))
}

// unfold returns near on the sites −n…0, and π/2 less the reflection of far on 1…n.
func unfold(near, far []float64) []float64 {
	whole := slices.Grow(slices.Clone(near), len(far))
	for i := len(far) - 2; i >= 0; i-- {
		whole = append(whole, math.Pi/2-far[i])
	}
	return whole
}
