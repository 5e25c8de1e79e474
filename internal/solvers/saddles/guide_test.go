package saddles

import (
	"math"
	"testing"

	"membrane/cpu"
)

func TestGuideEndsSharpAndHoldsTheStaticWall(t *testing.T) {
	backend := cpu.New(cpu.Options{Threads: 1})
	defer func() { _ = backend.Close() }()
	const k, time = 0.1, 100
	f, err := Guide(t.Context(), backend, k, 0, time, 1e-4)
	if err != nil {
		t.Fatal(err)
	}
	last := len(f.Times) - 1
	near(t, "the last time", f.Times[last], time, 1e-12)
	for i, w := range f.W[last/2] {
		x := f.First + float64(i)
		if static := math.Tan(math.Atan(math.Exp(2*k*x)) / 2); math.Abs(float64(w)-static) > 3e-3 || math.Abs(float64(f.W[last][i])-max(0, math.Copysign(1, x))) > 1e-4 {
			t.Fatalf("at x = %v: w is %v halfway, want %v, and %v at the end", x, w, static, f.W[last][i])
		}
	}
}
