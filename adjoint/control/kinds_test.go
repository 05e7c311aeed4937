package control_test

import (
	"strings"
	"testing"

	"backdraft/adjoint/control"
)

func TestAnUnlistedUnknownIsAnError(t *testing.T) {
	if _, err := control.For("vortex.colour", control.Setting{}); err == nil || !strings.Contains(err.Error(), "vortex.colour") {
		t.Errorf("got %v, want an error that names it", err)
	}
}
