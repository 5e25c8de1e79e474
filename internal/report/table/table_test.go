package table

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"membrane/internal/support/property"
)

func TestFormats(t *testing.T) {
	sample := Of([]string{"k", "status", "g"}, [][]any{{0.3, "a, b", 1e6}, {int64(2), nil, math.NaN()}, {1e-7, true, math.Inf(1)}})
	for format, want := range map[Format]string{
		CSV:     "k,status,g\n0.3,\"a, b\",1000000\n2,,\n1e-07,true,inf\n",
		Aligned: "k      status  g\n0.3    a, b    1000000\n2\n1e-07  true    inf\n",
		JSON: `[
  {"k": 0.3, "status": "a, b", "g": 1000000},
  {"k": 2, "status": null, "g": null},
  {"k": 1e-07, "status": true, "g": null}
]
`,
	} {
		var got strings.Builder
		if err := sample.Write(&got, format); err != nil || got.String() != want {
			t.Errorf("%s: %v\n%s\nwant\n%s", format, err, &got, want)
		}
	}
}

func TestNoRowsIsValidJSON(t *testing.T) {
	var got strings.Builder
	if err := (Table{Columns: []string{"k"}}).Write(&got, JSON); err != nil || !json.Valid([]byte(got.String())) {
		t.Errorf("%q, %v", &got, err)
	}
}

func TestRaggedRowIsAnError(t *testing.T) {
	if err := Of([]string{"k"}, [][]any{{1, 2}}).Write(new(strings.Builder), CSV); err == nil {
		t.Error("two cells went into one column")
	}
}

func TestFloatsRoundTrip(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x := rapid.Float64().Draw(t, "x")
		if again, err := strconv.ParseFloat(Text(x), 64); err != nil || again != x {
			t.Fatalf("%v is written as %s", x, Text(x))
		}
	})
}
