package phase

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"backdraft/adjoint/control"
	"backdraft/sim/scene"
)

// A checkpoint is this line, its format and a CRC-32 as little-endian words, and a Progress in Go's gob encoding.
const (
	checkpointMagic  = "Backdraft checkpoint\n"
	checkpointFormat = 2
)

// Progress is all that a solve needs to go on. Gob matches fields by name, so they keep their names and types.
type Progress struct {
	Fingerprint scene.Fingerprint
	Seconds     float64
	Iterations  []Iteration
	Place

	Base     *control.Values // where the present lap began, or the next will
	Latest   *control.Values
	Unproven bool   // Latest has not been run on the scene's own grid
	Best     *Proof // of those that have

	Unplanned bool // the winds await their first guess
	Planned   int  // how many keyframes have theirs
	Kept      int  // the last step up to which the scene's own winds still suit its keyframes
	Detailed  bool // the best result has detail that a coarse level would lose
	Restarted bool // Latest comes from another start than the scene's

	Floor    float64 // see goal.Verdict
	Optimism float64 // the residual to expect on the scene's own grid, over that on the present level; 0 until one has been tried
	Backward float64 // the seconds of a backward pass there
}

// Place is how far a solve has come in its list. All but Phase starts at zero with each phase.
type Place struct {
	Phase   int
	Lap     int      // of the phase
	Idle    int      // laps in a row that gained next to nothing
	Reached *float64 // the loss at which the last lap ended

	Reported int // the last step whose frames a horizon has told the caller of

	Trail  []point // the present lap's descent from Base
	Stride float64
	Losses []float64 // at each of its iterations

	Private []byte // whatever else the phase keeps, in a form of its own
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

// SaveIfDue saves a checkpoint every few seconds, or less often if they are large.
func (v *Solver) SaveIfDue() error {
	if time.Now().Before(v.nextSave) {
		return nil
	}
	return v.save()
}

func (v *Solver) save() error {
	if v.Options.Save == nil {
		return nil
	}
	const workPerSave = 20
	began := time.Now()
	v.Seconds = v.elapsed()
	if v.search != nil {
		v.Trail, v.Stride = nil, v.search.Stride
		for _, each := range v.search.Trail {
			v.Trail = append(v.Trail, point{convert[float32](each.X), convert[float32](each.Gradient), each.Loss})
		}
	}
	var err error
	if v.Keep != nil {
		v.Private, err = v.Keep()
	}
	var data []byte
	if err == nil {
		data, err = v.encode()
	}
	if err == nil {
		err = v.Options.Save(data)
	}
	v.nextSave = time.Now().Add(max(2*time.Second, workPerSave*time.Since(began)))
	return err
}

func (p *Progress) encode() ([]byte, error) {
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

const cure = "solve again without --resume"

// Damaged is the error for a checkpoint that no solve of this scene could have saved.
func Damaged() error { return scene.Inputf("cannot resume: the checkpoint is damaged; %s", cure) }

func decode(data []byte, s *scene.Scene, phases []Phase) (p *Progress, err error) {
	data, ours := bytes.CutPrefix(data, []byte(checkpointMagic))
	if !ours || len(data) < 8 {
		return nil, scene.Inputf("cannot resume: this is not a checkpoint of Backdraft's; %s", cure)
	}
	format, body := binary.LittleEndian.Uint32(data), data[8:]
	switch {
	case format > checkpointFormat:
		return nil, scene.Inputf("cannot resume: the checkpoint is in format %d, and this Backdraft reads up to format %d; update Backdraft",
			format, checkpointFormat)
	case binary.LittleEndian.Uint32(data[4:]) != crc32.ChecksumIEEE(body):
		return nil, Damaged()
	case format == 1:
		p, err = fromFormat1(body, phases)
	default:
		err = gob.NewDecoder(bytes.NewReader(body)).Decode(&p)
	}
	if err != nil {
		return nil, Damaged()
	}
	if changes := s.Fingerprint().Changes(p.Fingerprint); len(changes) > 0 {
		verb := "have"
		if slices.Equal(changes, []string{"flow"}) {
			verb = "has"
		}
		return nil, scene.Inputf("cannot resume: the scene's %s %s changed since the checkpoint; undo that, or %s",
			strings.Join(changes, " and "), verb, cure)
	}
	if !p.suits(s, phases) {
		return nil, Damaged()
	}
	return p, nil
}

// suits reports whether a progress has the shape that a solve of this scene gives it.
func (p *Progress) suits(s *scene.Scene, phases []Phase) bool {
	ragged := func(each point) bool {
		return len(each.X) != len(p.Trail[0].X) || each.Gradient != nil && len(each.Gradient) != len(each.X) || len(p.Losses) == 0
	}
	if p.Phase < 0 || p.Phase > len(phases) || min(p.Lap, p.Planned, p.Kept) < 0 || slices.ContainsFunc(p.Trail, ragged) {
		return false
	}
	if p.Latest == nil {
		return p.Phase == 0 && p.Best == nil && !p.Unproven
	}
	if p.Base == nil || !p.Base.Suit(s) || !p.Latest.Suit(s) || p.Unplanned && !s.Varies(scene.VaryWind) {
		return false
	}
	if p.Best == nil {
		return p.Phase == 0
	}
	return p.Best.Values.Suit(s)
}
