package export

import (
	"cmp"
	"fmt"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

const (
	comparisonName = "comparison"
	forcesName     = "forces.npy"
)

// plan says which files an export has.
type plan struct {
	Options
	scene       *scene.Scene
	keyframes   map[int]bool
	figures     map[int]bool // the steps on which a follow's frames fall
	first, last int          // the steps that bound what is written
	picked      []int        // the steps that are written, in order
	moving      bool         // an obstacle has a path
}

func newPlan(s *scene.Scene, o Options) plan {
	p := plan{Options: o.withDefaults(), scene: s, keyframes: map[int]bool{}, figures: map[int]bool{}}
	p.first, p.last = p.span(s.Domain)
	for _, k := range s.Keyframes {
		p.keyframes[k.Step] = true
	}
	for _, f := range s.Follows {
		for _, step := range f.Steps(s.Domain) {
			p.figures[step] = true
		}
	}
	for step := range s.Domain.Steps + 1 {
		if p.picks(step) {
			p.picked = append(p.picked, step)
		}
	}
	p.moving = s.ObstaclesMove()
	return p
}

// span is the first step and the last. A loop ends after a whole number of frames.
func (o Options) span(d scene.Domain) (first, last int) {
	first, last = o.From, *cmp.Or(o.To, &d.Steps)
	if o.Loop {
		last -= (last - first) % max(o.Every, 1)
	}
	return first, last
}

func hasForces(s *scene.Scene) bool {
	return slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.Surface != scene.Stepped })
}

// fieldFormats lists the formats that each field is written in.
func (p plan) fieldFormats() []Format {
	return slices.DeleteFunc(slices.Clone(p.Formats), func(f Format) bool { return f == Blender })
}

func (p plan) showsObstacles() bool { return len(p.scene.Obstacles) > 0 && !p.NoObstacles }

// drawsObstacles reports whether there are pictures with obstacles in them.
func (p plan) drawsObstacles() bool {
	return p.showsObstacles() && slices.ContainsFunc(p.Formats, Format.IsPicture)
}

func (p plan) writes(field solve.Field, step int) bool {
	switch {
	case !slices.Contains(p.Fields, field),
		field == solve.Target && !p.keyframes[step] && !p.figures[step] && !p.filmed(step):
		return false
	case field == solve.Solid && !p.moving:
		return step == p.first
	}
	return p.picks(step)
}

func (p plan) picks(step int) bool {
	even := (step-p.first)%p.Every == 0
	if p.Loop {
		return step >= p.first && step < p.last && even
	}
	return step >= p.first && step <= p.last && (even || step == p.last || p.keyframes[step])
}

// stepsToNext is how many steps lie between a frame and the next. The last frame has as many as the one before it.
func (p plan) stepsToNext(step int) int {
	index, _ := slices.BinarySearch(p.picked, step)
	index = min(index, len(p.picked)-2)
	if index < 0 {
		return 1
	}
	return p.picked[index+1] - p.picked[index]
}

// showsMotion reports whether any picture needs the velocity.
func (p plan) showsMotion() bool { return p.Passes || slices.Contains(p.Formats, Flipbook) }

func (p plan) filmed(step int) bool { return p.scene.Footage != nil && step%p.scene.Footage.Every == 0 }

// comparisons lists the formats in which the smoke is shown beside its footage.
func (p plan) comparisons() []Format {
	if p.scene.Footage == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(p.Formats), func(f Format) bool { return !f.isMovie() })
}

// compares thins the footage's frames about as much as Every thins the steps.
func (p plan) compares(step int) bool {
	if len(p.comparisons()) == 0 || !p.filmed(step) || step < p.first || step > p.last {
		return false
	}
	every := p.scene.Footage.Every
	return step/every%max(p.Every/every, 1) == 0
}

func (p plan) replay() solve.ReplayOptions {
	want := func(step int) bool { return p.picks(step) || p.compares(step) || p.blends(step) }
	return solve.ReplayOptions{Fields: p.replayed(), Want: want}
}

// replayed lists the fields that the replay must give. A step's obstacles and motion come first, to be ready for its pictures.
func (p plan) replayed() []solve.Field {
	var fields []solve.Field
	toBlender := slices.Contains(p.Formats, Blender)
	if p.drawsObstacles() || p.showsObstacles() && toBlender {
		fields = append(fields, solve.Solid)
	}
	if p.tabulatesVelocity() {
		fields = append(fields, solve.Solid, solve.Unexplained)
	}
	if p.showsMotion() {
		fields = append(fields, solve.Velocity)
	}
	if len(p.fieldFormats()) > 0 {
		fields = append(fields, p.Fields...)
	}
	if len(p.comparisons()) > 0 {
		fields = append(fields, solve.Smoke, solve.Target)
	}
	if toBlender || p.Loop {
		fields = append(fields, solve.Smoke, solve.Velocity)
	}
	return distinct(fields, solve.Smoke)
}

// number is that of a step's files.
func (p plan) number(step int) int {
	if p.FirstFrame == nil {
		return step
	}
	index, _ := slices.BinarySearch(p.picked, step)
	return *p.FirstFrame + index
}

func (p plan) frameName(field solve.Field, step int, format Format) string {
	return frameName(field, p.number(step), format)
}

func frameName(field solve.Field, number int, format Format) string {
	if format == NPY && (field == solve.Velocity || field == solve.AdjointVelocity || field == solve.Wind) {
		format = "npz"
	}
	return fmt.Sprintf("%s/%04d.%s", field, number, format)
}

func collectionName(field solve.Field) string { return string(field) + ".pvd" }
