package safefile

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"
)

func TestRenamesWaitOnlyForAFileInUse(t *testing.T) {
	busy := errors.New("busy")
	for _, c := range []struct {
		fault       error
		lasts, wait time.Duration
		says        string
	}{
		{busy, 100 * time.Millisecond, 127 * time.Millisecond, ""},
		{busy, time.Hour, 2047 * time.Millisecond, "open in another program"},
		{errors.New("no such folder"), time.Hour, 0, "no such folder"},
	} {
		var waited time.Duration
		err := persist(func() error {
			if waited < c.lasts {
				return &os.LinkError{Op: "rename", Err: c.fault}
			}
			return nil
		}, func(err error) bool { return errors.Is(err, busy) }, func(pause time.Duration) { waited += pause })
		if waited != c.wait || (err == nil) != (c.says == "") || err != nil && !strings.Contains(err.Error(), c.says) {
			t.Errorf("%v for %v: got %v after %v, want %q after %v", c.fault, c.lasts, err, waited, c.says, c.wait)
		}
	}
}
