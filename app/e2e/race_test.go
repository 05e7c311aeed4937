//go:build linux

package e2e

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

const smallRace = "race --cells 32 --steps 8 --residual 0.5"

func TestARaceTimesThePeerAndEachStart(t *testing.T) {
	d := newDesk(t)
	d.write("peer.sh", `cp "$1" start.png && cp "$2" target.png && shift 2 && echo "$@" > flags; echo working; echo '{"iou": 0.7, "residual": 0.6}'`)
	var runs []struct {
		Morph, By                string
		Seconds, Residual, Speed float64
		Reached                  bool
	}
	d.must(json.Unmarshal([]byte(d.run(0, smallRace+" --pairs HA --json -- sh peer.sh").out.String()), &runs))
	if flags := d.read("flags"); flags != "--cells 32 --steps 8 --residual 0.5 --seconds 300\n" || d.read("start.png") == d.read("target.png") {
		t.Errorf("the peer was given %q, or the same picture twice", flags)
	}
	if len(runs) != 3 {
		t.Fatalf("%+v", runs)
	}
	for i, by := range []string{"peer", "plan", "zero"} {
		r := runs[i]
		if r.Morph != "H to A" || r.By != by || r.Reached != (i > 0) || r.Reached != (r.Residual <= 0.5) || !(math.Abs(r.Speed*r.Seconds/runs[0].Seconds-1) < 1e-9) {
			t.Errorf("%+v, against the peer's %g s", r, runs[0].Seconds)
		}
	}
}

func TestARaceSaysWhatIsWrongWithItsPeer(t *testing.T) {
	d := newDesk(t)
	d.write("mute.sh", "echo done")
	d.write("broken.sh", "echo no torch >&2; exit 3")
	for _, c := range []struct {
		peer, want string
		status     int
	}{{"sh mute.sh", `"done"`, 1}, {"sh broken.sh", "no torch", 1}, {"./absent", "absent", 2}} {
		if log := d.run(c.status, smallRace+" --starts zero -- "+c.peer).log.String(); !strings.Contains(log, c.want) {
			t.Errorf("%s: no %s in\n%s", c.peer, c.want, log)
		}
	}
}
