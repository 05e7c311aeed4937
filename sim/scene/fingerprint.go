package scene

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// Fingerprint tells whether two scenes pose the same problem, wherever their files lie and
// whatever those are called. It ignores the look, and the limits that stop a solve.
type Fingerprint struct {
	Flow     string `json:"flow"`     // the domain, the method, the initial state, obstacles and given winds
	Goals    string `json:"goals"`    // keyframes, figures, vortices' targets and footage
	Unknowns string `json:"unknowns"` // what varies, and where it starts
}

// Changes lists which of "flow", "goals" and "unknowns" differ from an older fingerprint.
func (f Fingerprint) Changes(old Fingerprint) []string {
	var changed []string
	if f.Flow != old.Flow {
		changed = append(changed, "flow")
	}
	if f.Goals != old.Goals {
		changed = append(changed, "goals")
	}
	if f.Unknowns != old.Unknowns {
		changed = append(changed, "unknowns")
	}
	return changed
}

// Fingerprint sums up the scene and the content of its files.
func (s *Scene) Fingerprint() Fingerprint {
	var targets, fixed string
	for i, v := range s.Vortices {
		if v.Target != nil {
			targets += fmt.Sprintln(i, s.Domain.InWorld(v.Target))
		}
		if v.Fixed {
			fixed += fmt.Sprintln(i)
		}
	}
	seenAt := func(view View, step int) {
		if camera, _ := s.Camera(string(view)); camera != nil {
			targets += fmt.Sprintf("%.9g\n", camera.At(s.Domain, step))
		}
	}
	for _, k := range s.Keyframes {
		for step := k.Step; k.View != "" && step <= k.Step+k.Hold; step++ {
			seenAt(k.View, step)
		}
	}
	for _, f := range s.Follows {
		for _, step := range f.Steps(s.Domain) {
			seenAt(f.View, step)
		}
	}
	sorted := *s
	sorted.Solve.Vary = slices.Sorted(slices.Values(s.Solve.Vary))
	return Fingerprint{Flow: sorted.digest("flow", ""), Goals: sorted.digest("goals", targets), Unknowns: sorted.digest("unknowns", fixed)}
}

func (s *Scene) digest(part, more string) string {
	text := (&encoder{store: digests{}, part: part}).scene(s, 0)
	sum := sha256.Sum256(append(norm.NFC.Bytes(text), more...))
	return hex.EncodeToString(sum[:16])
}

// digests is the store that names each file by its content alone.
type digests struct{}

func (digests) content(c *content) string { return c.digest() }

func (digests) frames(c *clip) string { return fmt.Sprint(c.digest, c.endings[len(c.endings)-1]) }

func (digests) truth(s *Scene) string { return s.Fingerprint().Flow }

func (digests) footage(f *Footage) string {
	c, err := f.open()
	if err != nil {
		return f.File
	}
	return c.digest
}
