//go:build slow

package mixed

import "testing"

func TestSlowManyMixedScenesKeepTheInvariants(t *testing.T) {
	hold(t, 2, 60, 9, 16)
	hold(t, 3, 20, 2, 3)
}

func TestSlowLongMixedScenesKeepTheInvariants(t *testing.T) {
	hold(t, 2, 1000, 1, 3)
}
