package lists

import (
	"strings"
	"testing"
)

func TestDoubtsShowTheOtherReading(t *testing.T) {
	for text, other := range map[string]string{
		"-0.9:0.1:0.9":  "gives 2 values: for the 19 values that Matlab's order gives, write -0.9:0.9:0.1",
		"0.9:-0.1:-0.9": "write 0.9:-0.9:-0.1",
		"7, 1:1:10":     "gives 1 value: for the 10 values that Matlab's order gives, write 1:10:1",
		"1 000":         `is read as the list "1, 000": if you meant 1000,`,
		"12\u202f500":   "meant 12500,",
		"1 000 000":     "meant 1000000,",
		"5.5 100 000":   "meant 100000,",
		"2,500":         "meant 2500,",
		"0,5":           `is read as the list "0, 5": if you meant 0.5,`,
		"\u22120,25":    "meant -0.25,",
		"0,1,0,5":       "meant 0.1,0.5,",
		"2,5":           "meant 2.5,",
		"1,2e-3":        "meant 1.2e-3,",
		"0:10:2,5":      "meant 0:10:2.5,",
		"1 1/2":         "meant 3/2,",
	} {
		if _, err := Floats(text); err != nil {
			t.Errorf("Floats(%q): %v", text, err)
		}
		if got := Doubts(text, false); len(got) != 1 || !strings.Contains(got[0], other) {
			t.Errorf("Doubts(%q) = %q; want one that says %q", text, got, other)
		}
	}
}

func TestPlainListsRaiseNoDoubt(t *testing.T) {
	for _, text := range []string{
		"", "5", "0, 5", "[0,5]", "0,0.5", "0.1,5", "0,5,10", "5,20", "10,100", "1,1e3", "100 200 300", "0 100", "1 0.001",
		"0:1:0.1", "-0.9:0.9:0.1", "-1:1:1", "-1:0.5:0.25", "1:0:-0.1", "2:2:1", "3:6", "log:1:10:3", "1/2 1/3",
	} {
		if got := Doubts(text, false); got != nil {
			t.Errorf("Doubts(%q) = %q", text, got)
		}
	}
}

func TestRefusalsShowWhatToType(t *testing.T) {
	for text, advice := range map[string]string{
		"10^-3": "1e-3", "10**-3": "1e-3", "10^{-3}": "1e-3", "-10^(2)": "-1e2", "2.5 × 10⁻³": "2.5e-3", "2*10^6": "2e6",
		"1d-3": "1e-3", "1*^6": "1e6", "2^20": "1048576", "1_000": "1000", "5%": "5e-2", "10k": "10e3", "(0.1)": "0.1",
	} {
		_, asOne := Float(text)
		_, asList := Floats(text)
		for _, err := range []error{asOne, asList} {
			if err == nil || !strings.HasSuffix(err.Error(), "write "+advice) {
				t.Errorf("%s: %v; want the advice %s", text, err, advice)
			}
		}
	}
	for text, advice := range map[string]string{
		"(0.1, 0.2)": "write 0.1,0.2", "{10^-2, 1}": "write 1e-2,1", "c(1,2)": "write 1,2", "'1,2'": "write 1,2", "1,10^3": "write 1e3",
		"0:10^3:1": "write 1e3", "0-7": "0:7:STEP", "0.1..0.5": "0.1:0.5:STEP", "np.linspace(0, 1, 11)": "from:to:step",
		"0:0.1:1": "write 0:1:0.1", "1:-0.1:0": "write 1:0:-0.1", "10:5:100": "write 10:100:5",
	} {
		if _, err := Floats(text); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%s: %v; want the advice %s", text, err, advice)
		}
	}
}

func TestWholeNumbersHaveNoDecimalComma(t *testing.T) {
	if doubts := Doubts("0,3", true); doubts != nil {
		t.Error(doubts)
	}
}
