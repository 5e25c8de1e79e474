package table

import (
	"math"
	"strings"
	"testing"
)

func TestAValueShowsTheDigitsThatItsErrorSupports(t *testing.T) {
	for _, c := range []struct {
		x, err float64
		want   string
	}{
		{0.440123456789, 0.000312, "0.44012"},
		{0.44, 0.000312, "0.44000"},
		{0.440123456789, 0.000999, "0.4401"},
		{12345.678, 234, "12350"},
		{5.123456e-18, 2.6e-19, "5.12e-18"},
		{3e-5, 0.02, "0.000"},
		{1e-9, 2e-5, "0"},
		{0, 1.5e-5, "0"},
		{0.25, 1e-30, "0.25"},
		{math.Pi, 0, "3.1415927"},
		{math.Pi, math.NaN(), "3.1415927"},
		{0.123456789012, 0, "0.123456789012"},
		{1 - 1e-15, 0, "0.999999999999999"},
	} {
		if got := withError(c.x, c.err); got != c.want {
			t.Errorf("%v ± %v is shown as %s, want %s", c.x, c.err, got, c.want)
		}
	}
}

func TestForReadingCutsRowsAndFileNames(t *testing.T) {
	whole := Of([]string{"g", "theta_file", "g_err", "n"}, [][]any{{0.123456, "a.npy", 0.001234, 3}, {math.NaN(), "", nil, 4}, {1.0, "", 1.0, 5}})
	var text strings.Builder
	if err := whole.ForReading(2).Write(&text, CSV); err != nil || text.String() != "g,g_err,n\n0.1235,0.0012,3\n,,4\n" {
		t.Errorf("%v:\n%s", err, &text)
	}
}
