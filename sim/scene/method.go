package scene

// Scheme names a way to carry the flow.
type Scheme string

// The values of method.scheme and method.backward.
const (
	LongShort      Scheme = "long-short"
	TimeSparse     Scheme = "time-sparse"
	EFM            Scheme = "efm"
	SemiLagrangian Scheme = "semi-lagrangian"
	Eigenfluids    Scheme = "eigenfluids"
)

var schemes = []Scheme{LongShort, TimeSparse, EFM, SemiLagrangian, Eigenfluids}

// Method chooses the numerics.
type Method struct {
	Scheme   Scheme `key:"scheme,always" default:"long-short" check:"scheme"`
	Backward Scheme `key:"backward" check:"scheme"` // of the backward pass; empty means Scheme
	Long     int    `key:"long,always" default:"10" least:"1" most:"100000"`
	Short    int    `key:"short,always" default:"1" least:"1" most:"100000"`
	Modes    int    `key:"modes,always" default:"32" least:"1" most:"4096"` // eigenfunctions along the longer side, for Eigenfluids
	// Tolerance is the change of velocity, over its norm, at which a pressure solve stops. 0 means 1e-4.
	Tolerance float64 `key:"tolerance" check:"positive" least:"1e-7" most:"0.01"`
}

// followLong is the default of Long where a figure is followed. A solve can look ahead only from a restart, and does so at every frame.
const followLong = 2

func (m *Method) decode(d *decoder, t table) {
	if !t.has("long") && d.doc.root["follow"] != nil {
		m.Long = max(followLong, m.Short)
	}
}

func (m *Method) check(c *checker, _ string) {
	if m.Backward != "" && (m.Backward == Eigenfluids) != (m.Scheme == Eigenfluids) {
		c.addf("method.backward", "eigenfluids cannot be paired with another scheme; leave backward out")
	}
	if m.Short > m.Long {
		c.addf("method.short", "%d is more than method.long, which is %d; lower short or raise long", m.Short, m.Long)
	}
	switch {
	case m.Scheme != Eigenfluids:
	case c.Domain.Dim() == 3:
		c.addf("method.scheme", "eigenfluids is 2D only, and this scene is 3D; choose another scheme")
	case len(c.Obstacles) > 0:
		c.addf("method.scheme", "eigenfluids cannot have obstacles; remove them, or choose another scheme")
	case !c.Boundary.allSlip(2):
		c.addf("method.scheme", "eigenfluids needs a closed box of slip walls; remove [boundary], or choose another scheme")
	}
}
