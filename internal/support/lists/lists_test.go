package lists

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestFloats(t *testing.T) {
	for text, want := range map[string][]float64{
		"0.1,0.5":              {0.1, 0.5},
		"0:0.4:0.1,0.95":       {0, 0.1, 0.2, 0.3, 0.4, 0.95},
		"0.3:-0.3:-0.3":        {0.3, 0, -0.3},
		"0:1:0.3":              {0, 0.3, 0.6, 0.9},
		"2:2:1":                {2},
		"1e-4:3e-4:1e-4":       {1e-4, 2e-4, 3e-4},
		" 0.1 , .5, 2., ":      {0.1, 0.5, 2},
		"0.1\u00a0 0.5\t+1\n":  {0.1, 0.5, 1},
		"[1, 1, 0 : 1 : 1]":    {1, 1, 0, 1},
		"\u22120.5,1e\u22123":  {-0.5, 1e-3},
		"0e999999999999,010":   nil,
		"1/200,-1 / 3,1.5/1e3": {0.005, -1.0 / 3, 0.0015},
		"0:1:1/3":              {0, 1.0 / 3, 2.0 / 3, 1},
		"log:1e-3:1:4":         {0.001, 0.01, 0.1, 1},
		"0, LOG:0.8:0.1:4":     {0, 0.8, 0.4, 0.2, 0.1},
		"log:-1:-2:3":          {-1, -math.Sqrt2, -2},
		"log:1/3:3:3":          {1.0 / 3, 1, 3},
		"log:1e-300:1e300:5":   {1e-300, 1e-150, 1, 1e150, 1e300},
		"log:5e-324:1e308:2":   {5e-324, 1e308},
		"010":                  {10},
	} {
		if got, err := Floats(text); !slices.Equal(got, want) {
			t.Errorf("Floats(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestRangesDoNotDrift(t *testing.T) {
	got, err := Floats("-0.999:0.999:0.001")
	if err != nil || len(got) != 1999 {
		t.Fatalf("%d values, %v", len(got), err)
	}
	for i, x := range got {
		if want, _ := strconv.ParseFloat(fmt.Sprintf("%de-3", i-999), 64); x != want {
			t.Fatalf("value %d is %v, want %v", i, x, want)
		}
	}
}

func TestLogarithmicLists(t *testing.T) {
	got, err := Floats("log:1e-20:1e20:4001")
	if err != nil || len(got) != 4001 {
		t.Fatalf("%d values, %v", len(got), err)
	}
	for i, x := range got {
		decade, _ := strconv.ParseFloat(fmt.Sprint("1e", i/100-20), 64)
		if want := decade * math.Pow(10, float64(i%100)/100); math.Abs(x/want-1) > 1e-15 || i%100 == 0 && x != decade {
			t.Fatalf("value %d is %v, want %v", i, x, want)
		}
	}
	for text, want := range map[string][]int64{
		"log:1:1e6:3":                 {1, 1000, 1000000},
		"log:10:1000:5":               {10, 32, 100, 316, 1000},
		"log:4:1:20":                  {4, 3, 2, 1},
		"log:1:9223372036854775807:3": {1, 3037000500, math.MaxInt64},
		"log:0.5:8:5":                 nil,
		"log:1:8.5:5":                 nil,
	} {
		if got, err := Ints(text); !slices.Equal(got, want) {
			t.Errorf("Ints(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"":                                "empty",
		"[]":                              "empty",
		"1,,2":                            "missing",
		"nan":                             "finite",
		"-Inf":                            "finite",
		"0x10":                            "decimal",
		"1/2/3":                           "decimal",
		"1/0":                             "divides by 0",
		"1e200/1e-200":                    "range of double",
		"1e-200/1e200":                    "range of double",
		"log:1:10":                        "log:from:to:count",
		"log:-3:0:4":                      "not exponents",
		"log:-1:1:4":                      "one sign",
		"log:1:10:1":                      "from 2",
		"log:1:10:0.5":                    "number of values",
		"log:1:10:1e9":                    "limit",
		"log:1:2:6e4,log:1:2:6e4":         "limit",
		"1/":                              "missing",
		"2/x":                             "decimal",
		"1e999":                           "range of double",
		"1e-99999999999":                  "range of double",
		"0:1":                             "from:to:step",
		"0:1:1:1":                         "from:to:step",
		"0:1:0":                           "endless",
		"1:0:0.1":                         "empty",
		"0:0.1:1":                         "the order is",
		"0:1:1e-300":                      "limit",
		"1:60000:1,1:60000:1":             "limit",
		"0,1 0,5":                         "decimal mark",
		"0,1;0,5":                         "decimal mark",
		"0,05":                            "decimal mark",
		"1,000":                           "thousands",
		strings.Repeat("1,", MaxLength+1): "limit",
		strings.Repeat("1", 1000):         "limit",
	} {
		if _, err := Floats(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Floats(%.30q): %v; want an error that says %q", text, err, cause)
		}
	}
}

func TestWholeNumbers(t *testing.T) {
	got, err := Ints("3:5,1e3,2.0,9223372036854775807")
	if want := []int64{3, 4, 5, 1000, 2, math.MaxInt64}; !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for _, text := range []string{"1.5", "9223372036854775808", "1,2", "1 000", ""} {
		if n, err := Int(text); err == nil {
			t.Errorf("Int(%q) = %d, want an error", text, n)
		}
	}
}

// Whatever is accepted is finite, within the limit, and reads back the same once printed.
func FuzzFloats(f *testing.F) {
	for _, seed := range []string{"0:1:0.1,2", "[\u22121 2e3]", "1:0:-1e-2", "0,5", "1e308:-1e308:-1e307", "5e-324", "log:1/3:7:5", "2*10^-3", "1 1/2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Floats(text)
		Doubts(text, false)
		if err != nil {
			return
		}
		if len(values) == 0 || len(values) > MaxLength {
			t.Fatalf("%d values", len(values))
		}
		for _, x := range values[:min(len(values), 20)] {
			if again, err := Float(fmt.Sprint(x)); err != nil || again != x {
				t.Fatalf("%v reads back as %v, %v", x, again, err)
			}
		}
	})
}
