package scene

import (
	"bytes"
	"io"

	"backdraft/assets/array"
)

// sceneTOML is a scene as it is written. Files are named by an encoder's store.
type sceneTOML struct {
	Format    int            `toml:"format"`
	Domain    domainTOML     `toml:"domain"`
	Method    methodTOML     `toml:"method"`
	Smoke     *shapeTOML     `toml:"smoke,omitempty"`
	Velocity  *velocityTOML  `toml:"velocity,omitempty"`
	Vortices  []vortexTOML   `toml:"vortex,omitempty"`
	Rings     []ringTOML     `toml:"ring,omitempty"`
	Obstacles []shapeTOML    `toml:"obstacle,omitempty"`
	Keyframes []keyframeTOML `toml:"keyframe,omitempty"`
	Footage   *footageTOML   `toml:"footage,omitempty"`
	Wind      windTOML       `toml:"wind"`
	Solve     solveTOML      `toml:"solve"`
	Look      lookTOML       `toml:"look"`
}

type domainTOML struct {
	Cells     []int   `toml:"cells"`
	Width     float64 `toml:"width"`
	Steps     int     `toml:"steps"`
	Dt        float64 `toml:"dt"`
	Viscosity float64 `toml:"viscosity"`
}

type methodTOML struct {
	Scheme   Scheme `toml:"scheme"`
	Backward Scheme `toml:"backward,omitempty"`
	Long     int    `toml:"long"`
	Short    int    `toml:"short"`
	Modes    int    `toml:"modes"`
}

type shapeTOML struct {
	File   string    `toml:"file,omitempty"`
	Text   string    `toml:"text,omitempty"`
	Ball   *Ball     `toml:"ball,omitempty,inline"`
	Box    *Box      `toml:"box,omitempty,inline"`
	Center []float64 `toml:"center,omitempty"`
	Size   float64   `toml:"size,omitempty"`
	Depth  float64   `toml:"depth,omitempty"`
	Invert bool      `toml:"invert,omitempty"`
	Color  bool      `toml:"color,omitempty"`
}

type velocityTOML struct {
	File string `toml:"file"`
}

type vortexTOML struct {
	Center   []float64 `toml:"center"`
	Strength float64   `toml:"strength"`
	Radius   float64   `toml:"radius"`
	Fixed    bool      `toml:"fixed,omitempty"`
	Target   []float64 `toml:"target,omitempty"`
}

type ringTOML struct {
	Center      []float64 `toml:"center"`
	Normal      []float64 `toml:"normal"`
	Radius      float64   `toml:"radius"`
	Core        float64   `toml:"core"`
	Circulation float64   `toml:"circulation"`
}

type keyframeTOML struct {
	Step int `toml:"step"`
	shapeTOML
	Velocity    string  `toml:"velocity,omitempty"`
	Weight      float64 `toml:"weight"`
	MatchVolume bool    `toml:"match_volume,omitempty"`
}

type footageTOML struct {
	File  string `toml:"file,omitempty"`
	Scene string `toml:"scene,omitempty"`
	Every int    `toml:"every"`
	Fit   int    `toml:"fit,omitempty"`
}

type windTOML struct {
	Kind  WindKind `toml:"kind"`
	Count int      `toml:"count"`
	File  string   `toml:"file,omitempty"`
}

type solveTOML struct {
	Vary       []Unknown `toml:"vary"`
	Start      Start     `toml:"start"`
	Guess      int       `toml:"guess"`
	Seed       int64     `toml:"seed"`
	Iterations *int      `toml:"iterations"`
	Seconds    *float64  `toml:"seconds"`
	Residual   *float64  `toml:"residual"`
}

type lookTOML struct {
	Smoke    string `toml:"smoke"`
	Backdrop string `toml:"backdrop"`
}

// store takes the files of a scene, and returns what the scene should call them.
type store interface {
	content(*content) string
	footage(*Footage) string
	truth(*Scene) string
}

// encoder lays a scene out for writing.
type encoder struct {
	faults
	store store
}

func (e *encoder) scene(s *Scene) sceneTOML {
	out := sceneTOML{
		Format: format,
		Domain: domainTOML{s.Domain.Cells, s.Domain.Width, s.Domain.Steps, s.Domain.Dt, s.Domain.Viscosity},
		Method: methodTOML(s.Method),
		Wind:   windTOML{Kind: s.Wind.Kind, Count: s.Wind.Count},
		Solve:  solveTOML(s.Solve),
		Look:   lookTOML(s.Look),
	}
	if s.Smoke != nil {
		out.Smoke = new(e.shape(s.Smoke))
	}
	if s.Velocity != nil && s.Velocity.Faces != nil {
		out.Velocity = &velocityTOML{e.velocity(s.Velocity)}
	}
	for _, v := range s.Vortices {
		out.Vortices = append(out.Vortices, vortexTOML(v))
	}
	for _, r := range s.Rings {
		out.Rings = append(out.Rings, ringTOML(r))
	}
	for i := range s.Obstacles {
		out.Obstacles = append(out.Obstacles, e.shape(&s.Obstacles[i]))
	}
	for _, k := range s.Keyframes {
		out.Keyframes = append(out.Keyframes, e.keyframe(k))
	}
	if f := s.Footage; f != nil {
		out.Footage = &footageTOML{Every: f.Every, Fit: f.Fit}
		if f.Truth != nil {
			out.Footage.Scene = e.store.truth(f.Truth)
		} else {
			out.Footage.File = e.store.footage(f)
		}
	}
	if s.Wind.Table != nil {
		out.Wind.File = e.generated("winds.npz", s.Wind.Table.Write)
	}
	return out
}

func (e *encoder) shape(s *Shape) shapeTOML {
	out := shapeTOML{Text: s.Text, Ball: s.Ball, Box: s.Box, Center: s.Center, Size: s.Size, Depth: s.Depth, Invert: s.Invert, Color: s.Color}
	if s.Values != nil {
		out.File = e.generated("painted.npy", func(w io.Writer) error { return array.WriteNPY(w, s.Values) })
	} else if s.File != "" && s.file != nil {
		out.File = e.store.content(s.file)
	}
	return out
}

func (e *encoder) keyframe(k Keyframe) keyframeTOML {
	out := keyframeTOML{Step: k.Step, Weight: k.Weight, MatchVolume: k.MatchVolume}
	if k.Shape != nil {
		out.shapeTOML = e.shape(k.Shape)
	}
	if k.Velocity != nil {
		out.Velocity = e.velocity(k.Velocity)
	}
	return out
}

func (e *encoder) velocity(v *Velocity) string {
	if v.Faces == nil {
		return "rest"
	}
	return e.generated("velocity.npz", func(w io.Writer) error { return array.WriteFaces(w, v.Faces) })
}

func (e *encoder) generated(name string, write func(io.Writer) error) string {
	var data bytes.Buffer
	e.add(name, write(&data))
	return e.store.content(newContent(name, data.Bytes()))
}
