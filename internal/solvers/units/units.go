// Package units holds the model's scales, with lattice spacing 1, Δ₀ = 1 and Δ_I = K.
package units

import "math"

const (
	// Entropy is s, the equilibrium entropy of one Majorana site.
	Entropy = math.Ln2 / 2
	// Speed is v_c in units of l/τ, that is, v_c/K.
	Speed = 16 * math.Sqrt2
)

// CriticalSpeed is v_c, in sites per unit time.
func CriticalSpeed(k float64) float64 { return float64(Speed * k) }

// Length is l, the wall's scale, in sites.
func Length(k float64) float64 { return 1 / k }

// Time is τ, the wall's relaxation time.
func Time(k float64) float64 { return 1 / (k * k) }
