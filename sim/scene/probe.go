package scene

import (
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
)

// ProbeField is what a probe reads.
type ProbeField string

// The values of probe.field.
const (
	ProbeVelocity    ProbeField = "velocity"
	ProbePressure    ProbeField = "pressure"
	ProbeSmoke       ProbeField = "smoke"
	ProbeTemperature ProbeField = "temperature"
)

// Probe reads a field at one point, at every step. With a File of readings it is a goal too.
type Probe struct {
	At     []float64  `key:"at,always,place" need:"[0.5, 0.5]" check:"point"`
	Field  ProbeField `key:"field,always" default:"velocity" of:"velocity pressure smoke temperature"`
	File   string     `key:"file,own"` // as the user wrote it
	Weight float64    `key:"weight" default:"1" least:"0"`

	file *content
}

// NewProbe returns a probe of the velocity.
func NewProbe(at ...float64) Probe {
	p := withDefaults[Probe]()
	p.At = slices.Clone(at)
	return p
}

// SetReadings gives the probe the table of a file that is already in memory.
func (p *Probe) SetReadings(name string, data []byte) { p.File, p.file = name, newContent(name, data) }

// ProbeColumns names the values of one of the scene's probes, as the heading of probes.csv does.
func (s *Scene) ProbeColumns(probe int) (names []string) {
	parts := []string{string(s.Probes[probe].Field)}
	switch field := s.Probes[probe].Field; {
	case field == ProbeVelocity:
		parts = []string{"u", "v", "w"}[:s.Domain.Dim()]
	case field == ProbeSmoke && s.Channels() == 3:
		parts = []string{"smoke_r", "smoke_g", "smoke_b"}
	}
	for _, part := range parts {
		names = append(names, fmt.Sprintf("probe%d_%s", probe, part))
	}
	return names
}

// Readings returns the table of one of the scene's probes, or nil if it has none.
func (s *Scene) Readings(probe int) (*array.Series, error) {
	p := s.Probes[probe]
	if p.File == "" {
		return nil, nil
	}
	if p.file == nil {
		return nil, fmt.Errorf("%s was never read; give it with SetReadings", p.File)
	}
	series, err := array.ReadSeries(p.file.data, s.ProbeColumns(probe))
	return series, named(p.File, err)
}

// Fitted reports whether the probe is a goal.
func (p Probe) Fitted() bool { return p.File != "" && p.Weight > 0 }

// ProbesAlone reports whether the scene's only goals that see the fluid at large are its probes.
func (s *Scene) ProbesAlone() bool {
	return slices.ContainsFunc(s.Probes, Probe.Fitted) && len(s.Keyframes)+len(s.Follows) == 0 && s.Footage == nil
}

func (p *Probe) decode(d *decoder, t table) {
	p.file = d.file(t, "file", folder.readArrays)
	if p.file != nil {
		p.File = p.file.name
	}
}

func (p *Probe) encode(e *encoder, _ string) string {
	if p.File == "" || p.file == nil {
		return ""
	}
	return e.store.content(p.file)
}

func (p *Probe) check(c *checker, path string) {
	d, periodic := c.Domain, c.Boundary.Periodic(c.Domain.Dim())
	for axis, side := range d.Extent() {
		if !periodic[axis] && math.Abs(p.At[axis]/side-0.5) > 0.5+1e-9 {
			c.addf(path+".at", "%s lies outside the domain, which runs from %s to %s",
				list(d.InWorld(p.At)), list(d.InWorld(make([]float64, d.Dim()))), list(d.InWorld(d.Extent())))
		}
	}
	if p.Field == ProbeTemperature && c.Heating() == nil {
		c.addf(path+".field", "nothing in the scene has a temperature; add [heat], or read another field")
	}
	if p.File == "" {
		return
	}
	if p.Field != ProbeVelocity && p.Field != ProbeSmoke {
		c.addf(path+".file", "a solve can fit readings of velocity or smoke, and not of %s; leave the file out, and the probe is still written", p.Field)
	}
	for i := range c.Probes {
		if &c.Probes[i] != p {
			continue
		}
		series, err := c.Readings(i)
		c.add(path+".file", err)
		if err == nil && series.Times[len(series.Times)-1] > 0 && countOutside(series, d) < len(series.Times) {
			return
		}
		c.addf(path+".file", "%s has no reading after the start and within the scene's %g seconds; its times are in seconds", p.File, float64(d.Steps)*d.Dt)
	}
}

// countOutside counts the readings from before the scene's start or after its end.
func countOutside(series *array.Series, d Domain) (count int) {
	for _, time := range series.Times {
		if step := math.Round(time / d.Dt); step < 0 || step > float64(d.Steps) {
			count++
		}
	}
	return count
}

func warnOfProbes(s *Scene) (warnings []string) {
	for i, p := range s.Probes {
		series, _ := s.Readings(i) // The scene has passed its check.
		if series != nil && countOutside(series, s.Domain) > 0 {
			warnings = append(warnings, fmt.Sprintf("%s.file: %d of the %d readings in %s lie outside the scene's time, and are not used; raise domain.steps",
				entry("probe", i), countOutside(series, s.Domain), len(series.Times), p.File))
		}
	}
	return warnings
}
