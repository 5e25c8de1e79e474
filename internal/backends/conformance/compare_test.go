package conformance

import (
	"fmt"
	"math"
	"testing"
)

func TestCompareNamesTheFirstDifference(t *testing.T) {
	type tally struct {
		counts []uint64
		Mean   *float64
	}
	for _, c := range []struct {
		got, want any
		says      string
	}{
		{[]float64{math.NaN(), 1}, []float64{-math.NaN(), 1}, "<nil>"},
		{tally{}, tally{counts: []uint64{}}, "<nil>"},
		{math.Copysign(0, -1), 0.0, "result is -0, not 0"},
		{math.NaN(), 1.0, "result is NaN, not 1"},
		{[]tally{{counts: []uint64{1, 2}}}, []tally{{counts: []uint64{1, 3}}}, "result[0].counts[1] is 2, not 3"},
		{tally{Mean: new(1.5)}, tally{Mean: new(2.5)}, "result.Mean is 1.5, not 2.5"},
		{[]int{1}, []int{1, 2}, "result has 1 elements, not 2"},
	} {
		if says := fmt.Sprint(compare(c.got, c.want)); says != c.says {
			t.Errorf("compare(%v, %v) says %s, want %s", c.got, c.want, says, c.says)
		}
	}
}
