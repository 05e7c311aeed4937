package solve

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"slices"
	"strings"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/measure"
	"backdraft/sim/scene"
)

// A checkpoint is this line, its format and a CRC-32 as little-endian words, and a progress in Go's gob encoding.
const (
	checkpointMagic  = "Backdraft checkpoint\n"
	checkpointFormat = 1
)

// progress is all that a solve needs to go on. Gob matches fields by name, so they keep their names and types.
type progress struct {
	Problem    scene.Fingerprint
	Seconds    float64
	Iterations []Iteration

	Measured *measure.State // in place of all below, for a scene whose footage is measured

	Planning bool
	Planned  int     // how many keyframes have their first guess
	Kept     int     // the last step up to which the scene's own winds still suit its keyframes
	Stages   []stage // those still to do before the rounds on the scene's own grid, the present one first
	Round    int     // how many of those rounds are done
	Futile   int     // rounds in a row that gained next to nothing
	Kicks    int     // restarts from shaken vortices or winds

	Base   control.Values // where the present stage began
	Trail  []point        // its descent from there
	Stride float64
	Losses []float64 // at each of its iterations
	Floor  float64   // see goal.Verdict

	Latest   control.Values
	Proven   *control.Values // the best that has been run on the scene's own grid
	Loss     float64         // of that
	Residual float64         // the worst of its keyframes'
	Misses   []string        // the goals that it is far from
	Unproven bool            // Latest has not been run there
	Optimism float64         // the residual to expect there, over that on the present level; 0 until one has failed
	Backward float64         // seconds
}

// point is a descent.Point at half the size.
type point struct {
	X, Gradient []float32
	Loss        float64
}

func convert[To, From float32 | float64](values []From) (converted []To) {
	if values != nil {
		converted = make([]To, len(values))
	}
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}

func (p *progress) keep(search *descent.Search) {
	p.Trail, p.Stride = nil, search.Stride
	for _, each := range search.Trail {
		p.Trail = append(p.Trail, point{convert[float32](each.X), convert[float32](each.Gradient), each.Loss})
	}
}

func (p *progress) restore(search *descent.Search) {
	search.Stride = p.Stride
	for _, each := range p.Trail {
		search.Trail = append(search.Trail, descent.Point{X: convert[float64](each.X), Gradient: convert[float64](each.Gradient), Loss: each.Loss})
	}
}

func (p *progress) encode() ([]byte, error) {
	head := len(checkpointMagic) + 8
	file := bytes.NewBuffer(append([]byte(checkpointMagic), make([]byte, 8)...))
	if err := gob.NewEncoder(file).Encode(p); err != nil {
		return nil, err
	}
	data := file.Bytes()
	binary.LittleEndian.PutUint32(data[head-8:], checkpointFormat)
	binary.LittleEndian.PutUint32(data[head-4:], crc32.ChecksumIEEE(data[head:]))
	return data, nil
}

func decodeProgress(data []byte, s *scene.Scene) (*progress, error) {
	const cure = "solve again without --resume"
	data, ours := bytes.CutPrefix(data, []byte(checkpointMagic))
	if !ours || len(data) < 8 {
		return nil, scene.Inputf("cannot resume: this is not a checkpoint of Backdraft's; %s", cure)
	}
	if format := binary.LittleEndian.Uint32(data); format > checkpointFormat {
		return nil, scene.Inputf("cannot resume: the checkpoint is in format %d, and this Backdraft reads up to format %d; update Backdraft", format, checkpointFormat)
	}
	p := &progress{}
	if binary.LittleEndian.Uint32(data[4:]) != crc32.ChecksumIEEE(data[8:]) || gob.NewDecoder(bytes.NewReader(data[8:])).Decode(p) != nil {
		return nil, scene.Inputf("cannot resume: the checkpoint is damaged; %s", cure)
	}
	if changes := s.Fingerprint().Changes(p.Problem); len(changes) > 0 {
		verb := "have"
		if slices.Equal(changes, []string{"flow"}) {
			verb = "has"
		}
		return nil, scene.Inputf("cannot resume: the scene's %s %s changed since the checkpoint; undo that, or %s", strings.Join(changes, " and "), verb, cure)
	}
	if !p.suits(s) {
		return nil, scene.Inputf("cannot resume: the checkpoint is damaged; %s", cure)
	}
	return p, nil
}

// suits reports whether a progress has the shape that a solve of this scene gives it.
func (p *progress) suits(s *scene.Scene) bool {
	if s.Measured() || p.Measured != nil {
		return p.Measured != nil && p.Measured.Sound() && s.Footage != nil
	}
	oddStage := func(st stage) bool {
		within := func(n, most int) bool { return n >= 1 && n <= most }
		return !slices.EqualFunc(st.Fidelity.Cells, s.Domain.Cells, within) || !(st.Fidelity.Stride > 0)
	}
	oddPoint := func(each point) bool {
		return len(each.X) != len(p.Trail[0].X) || each.Gradient != nil && len(each.Gradient) != len(each.X) || len(p.Losses) == 0
	}
	return p.Round >= 0 && !slices.ContainsFunc(p.Stages, oddStage) && !slices.ContainsFunc(p.Trail, oddPoint) &&
		p.Base.Suit(s) && p.Latest.Suit(s) && (p.Proven == nil || p.Proven.Suit(s))
}
