// Package report reads and writes report.json, the figures of one command.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"backdraft/sim/scene"
)

// Name is the report's name in an output folder.
const Name = "report.json"

const format = 1

// Status says how a command ended.
type Status string

// The values of status.
const (
	Done    Status = "done"
	Stopped Status = "stopped"
	Failed  Status = "failed"
)

// Figure is a number that is null in JSON when it is NaN or infinite.
type Figure float64

// Undefined is the figure of what was not measured, or has no meaning.
func Undefined() Figure { return Figure(math.NaN()) }

// Defined reports whether f is a finite number.
func (f Figure) Defined() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// String gives four digits, or a dash for an undefined figure.
func (f Figure) String() string {
	if !f.Defined() {
		return "-"
	}
	return fmt.Sprintf("%.4g", float64(f))
}

// MarshalJSON implements json.Marshaler.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Defined() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Figure) UnmarshalJSON(data []byte) error {
	*f = Undefined() // null leaves it so
	return json.Unmarshal(data, (*float64)(f))
}

// Report mirrors the file.
type Report struct {
	Format            int               `json:"format"`
	Status            Status            `json:"status"`
	Error             string            `json:"error,omitempty"`
	Request           string            `json:"request,omitempty"` // a digest of what a solve was asked, by which a sweep knows finished work
	Renderer          *string           `json:"renderer"`
	Seconds           Figure            `json:"seconds"`
	DeviceBytes       *int64            `json:"device_bytes"`
	ForwardSeconds    Figure            `json:"forward_seconds"`
	BackwardSeconds   Figure            `json:"backward_seconds"`
	PoissonIterations Figure            `json:"poisson_iterations"`
	Loss              Figure            `json:"loss"`
	Keyframes         []Keyframe        `json:"keyframes"`
	Follows           []Follow          `json:"follows"`
	Fed               *float64          `json:"fed,omitempty"` // the volume of smoke that feeds added
	HeatFlux          map[string]Figure `json:"heat_flux,omitempty"`
	Substeps          int               `json:"substeps,omitempty"` // the most that any step was split into; left out if none was
	VolumeError       Figure            `json:"volume_error"`
	Effort            Figure            `json:"effort"`
	Viscosity         Figure            `json:"viscosity"`
	Vortices          []Vortex          `json:"vortices"`
	Footage           *Footage          `json:"footage,omitempty"`
	Forces            []Figure          `json:"forces,omitempty"` // the mean along each [[force]] goal's direction
	Checks            []Check           `json:"checks,omitzero"`
	Warnings          []string          `json:"warnings,omitempty"` // of a solve that ended far from its goal
	Obstacles         []Obstacle        `json:"obstacles,omitempty"`
	Iterations        []Iteration       `json:"iterations"`

	scene *scene.Scene // that was last set
}

// Keyframe says how well one smoke keyframe is met.
type Keyframe struct {
	Step     int    `json:"step"`
	IoU      Figure `json:"iou"`
	Residual Figure `json:"residual"`
	// The worst of those over the steps that it holds for; absent with no hold.
	HeldIoU      *float64 `json:"held_iou,omitempty"`
	HeldResidual *float64 `json:"held_residual,omitempty"`
}

// Follow says how well the smoke keeps to a moving figure, over its frames.
type Follow struct {
	MeanIoU  Figure `json:"mean_iou"`
	LeastIoU Figure `json:"least_iou"`
}

// Vortex is a vortex as it was used, and where it ends.
type Vortex struct {
	Center   []Figure `json:"center"`
	Strength Figure   `json:"strength"`
	Radius   Figure   `json:"radius"`
	End      []Figure `json:"end"`
}

// Footage says how well the smoke follows the footage.
type Footage struct {
	Explained       Figure `json:"explained"`
	PredictionError Figure `json:"prediction_error"`
	VelocityError   Figure `json:"velocity_error"`
}

// Iteration is one accepted step of a solve.
type Iteration struct {
	Seconds Figure   `json:"seconds"`
	Loss    Figure   `json:"loss"`
	Cells   []int    `json:"cells"`
	Forces  []Figure `json:"forces,omitempty"`
}

// New returns a report in which nothing is measured yet.
func New() *Report {
	none := Undefined()
	return &Report{
		Format: format, Seconds: none, ForwardSeconds: none, BackwardSeconds: none,
		PoissonIterations: none, Loss: none, VolumeError: none, Effort: none, Viscosity: none,
		Keyframes: []Keyframe{}, Follows: []Follow{}, Vortices: []Vortex{}, Iterations: []Iteration{},
	}
}

// Write writes the report as JSON.
func (r *Report) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// Highlights words the figures that say how well the goals are met.
func (r *Report) Highlights() (lines []string) {
	if len(r.Iterations) > 0 {
		lines = append(lines, fmt.Sprintf("loss %v after iteration %d", r.Loss, len(r.Iterations)))
	}
	for _, k := range r.Keyframes {
		line := fmt.Sprintf("keyframe at step %d: IoU %v, residual %v", k.Step, k.IoU, k.Residual)
		if k.HeldIoU != nil {
			line += fmt.Sprintf("; IoU at least %v while it holds", Figure(*k.HeldIoU))
		}
		lines = append(lines, line)
	}
	for i, f := range r.Follows {
		lines = append(lines, fmt.Sprintf("follow %d: mean IoU %v, and at least %v", i, f.MeanIoU, f.LeastIoU))
	}
	if r.Fed != nil {
		lines = append(lines, fmt.Sprintf("a volume of %v was fed", Figure(*r.Fed)))
	}
	if r.Substeps > 0 {
		lines = append(lines, fmt.Sprintf("long steps were split into up to %d substeps", r.Substeps))
	}
	for _, name := range slices.Sorted(maps.Keys(r.HeatFlux)) {
		lines = append(lines, fmt.Sprintf("heat flux from %s: %v", name, r.HeatFlux[name]))
	}
	for i, force := range r.Forces {
		line := fmt.Sprintf("force %d: %v", i, force)
		if len(r.Iterations) > 0 && i < len(r.Iterations[0].Forces) {
			line += fmt.Sprintf(", from %v at the start", r.Iterations[0].Forces[i])
		}
		lines = append(lines, line)
	}
	for i, o := range r.Obstacles {
		if o.Drag.Defined() {
			lines = append(lines, fmt.Sprintf("obstacle %d: drag coefficient %v, lift coefficient %v, Strouhal number %v", i, o.Drag, o.Lift, o.Strouhal))
		}
	}
	if r.Effort > 0 {
		lines = append(lines, fmt.Sprintf("the winds' effort is %v", r.Effort))
	}
	if r.Footage != nil {
		lines = append(lines, fmt.Sprintf("footage: %v of the change explained", r.Footage.Explained))
		if r.Footage.PredictionError.Defined() {
			lines = append(lines, fmt.Sprintf("on the frames that were not fitted, %v of the change is missed", r.Footage.PredictionError))
		}
	}
	if r.VolumeError.Defined() {
		lines = append(lines, fmt.Sprintf("volume error %.2g%%", 100*r.VolumeError))
	}
	return lines
}

// Read reads the report in an output folder.
func Read(dir string) (*Report, error) {
	path := filepath.Join(dir, Name)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := New()
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}
