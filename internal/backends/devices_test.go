package backends

import (
	"strings"
	"testing"
)

func TestRepeatInALongListOfDevices(t *testing.T) {
	if _, err := ParseDevices("cuda", "0:99998,7"); err == nil || !strings.Contains(err.Error(), "GPU 7 twice") {
		t.Error(err)
	}
}
