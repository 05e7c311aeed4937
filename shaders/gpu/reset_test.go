package gpu

import (
	"errors"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"
)

func headless(t *testing.T) *Device {
	t.Helper()
	d, err := Headless("")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

func TestTheContextIsToldOfResets(t *testing.T) {
	d := headless(t)
	if d.resetStatus == nil || d.Err() != nil {
		t.Errorf("the context is not robust, or has failed: %v", d.Err())
	}
}

// No test can make a driver reset, so its answer is supplied.
func TestAResetIsNamedInPlaceOfWhatFollowsFromIt(t *testing.T) {
	for status, want := range map[uint32]string{
		gl.GUILTY_CONTEXT_RESET: "too long", gl.INNOCENT_CONTEXT_RESET: "another program", gl.UNKNOWN_CONTEXT_RESET: "start again",
	} {
		t.Run(want, func(t *testing.T) {
			d := headless(t)
			d.resetStatus = func() uint32 { return status }
			if status == gl.GUILTY_CONTEXT_RESET {
				d.Run("fill", nil, []int{1, 1})
			}
			if err := d.Err(); !errors.Is(err, ErrReset) || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}
