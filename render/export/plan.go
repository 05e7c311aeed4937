package export

import (
	"fmt"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

const comparisonName = "comparison"

// plan says which files an export has.
type plan struct {
	Options
	scene     *scene.Scene
	keyframes map[int]bool
}

func newPlan(s *scene.Scene, o Options) plan {
	p := plan{Options: o.withDefaults(), scene: s, keyframes: map[int]bool{}}
	for _, k := range s.Keyframes {
		p.keyframes[k.Step] = true
	}
	return p
}

func (p plan) writes(field solve.Field, step int) bool {
	switch {
	case !slices.Contains(p.Fields, field),
		field == solve.Solid && step != 0,
		field == solve.Target && !p.keyframes[step] && !p.filmed(step):
		return false
	}
	return p.picks(step)
}

func (p plan) picks(step int) bool {
	return step%p.Every == 0 || step == p.scene.Domain.Steps || p.keyframes[step]
}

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
	if len(p.comparisons()) == 0 || !p.filmed(step) {
		return false
	}
	every := p.scene.Footage.Every
	return step/every%max(p.Every/every, 1) == 0
}

// replayed lists the fields that the replay must give.
func (p plan) replayed() []solve.Field {
	if len(p.comparisons()) == 0 {
		return p.Fields
	}
	return distinct(append(slices.Clone(p.Fields), solve.Smoke, solve.Target), solve.Smoke)
}

func frameName(field solve.Field, step int, format Format) string {
	if format == NPY && (field == solve.Velocity || field == solve.AdjointVelocity || field == solve.Wind) {
		format = "npz"
	}
	return fmt.Sprintf("%s/%04d.%s", field, step, format)
}

func collectionName(field solve.Field) string { return string(field) + ".pvd" }
