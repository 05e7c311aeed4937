package check

import (
	"fmt"
	"math"
)

// Comparison is one unknown's gradient along some direction, found in two ways.
type Comparison struct {
	Name             string  `json:"name"`
	Adjoint          float64 `json:"adjoint"`
	FiniteDifference float64 `json:"finite_difference"`
}

// GradientCheck is one unknown's gradient on one grid, beside finite differences of the loss.
type GradientCheck struct {
	Comparison
	Cells []int
	// Differences is the sweep, longest step first. FiniteDifference is one of its slopes, or NaN if the flow blew up in nearly all.
	Differences []Difference
	// Spread is the relative gap from FiniteDifference to the slope before it, which shows how far it can be trusted.
	Spread float64
	// AtStart is the size of the gradient at the start. It is Adjoint if the scene is its own start.
	AtStart float64
	// NearLeast is set if one of the steps raised the loss in both directions.
	NearLeast bool
	// OneSided is set if the unknown sits at a bound, such as a rate of zero, so that the differences step only away from it.
	OneSided bool
}

// Difference is a finite difference of the loss. A step of 1 is a large change of the unknown.
// The slope is not finite if the flow blew up.
type Difference struct{ Step, Slope float64 }

// Apart is the adjoint's error as a fraction of the finite difference.
func (c GradientCheck) Apart() float64 { return c.errorOver(c.FiniteDifference) }

// ApartOfStart is the adjoint's error as a fraction of the gradient's size at the start.
func (c GradientCheck) ApartOfStart() float64 { return c.errorOver(c.AtStart) }

func (c GradientCheck) errorOver(size float64) float64 {
	if c.Adjoint == c.FiniteDifference {
		return 0
	}
	return math.Abs((c.Adjoint - c.FiniteDifference) / size)
}

// Finding is what a check shows.
type Finding string

// The findings of a check.
const (
	NoEffect  Finding = "no effect"
	AtBound   Finding = "at a bound"
	Agrees    Finding = "agrees"
	Close     Finding = "close"
	Flat      Finding = "flat"
	Unsettled Finding = "unsettled"
	Differs   Finding = "differs"
)

// Where one finding gives way to the next, as fractions.
const (
	agreement = 0.02
	closeness = 0.1
	flatness  = 0.1 // of the gradient at the start
)

// Finding judges the check.
func (c GradientCheck) Finding() Finding {
	switch {
	case c.Adjoint == 0 && c.FiniteDifference == 0:
		return NoEffect
	case c.OneSided && c.Adjoint == 0 && c.FiniteDifference > 0:
		return AtBound
	case c.Apart() <= agreement && c.Spread <= closeness:
		return Agrees
	case c.Apart() <= closeness && c.Spread <= closeness:
		return Close
	case max(c.Adjoint, math.Abs(c.FiniteDifference)) <= flatness*c.AtStart:
		return Flat
	case !(c.Spread <= min(c.Apart()/2, 0.5)):
		return Unsettled
	}
	return Differs
}

// Meaning says the finding in a few sentences.
func (c GradientCheck) Meaning() string {
	var text string
	switch c.Finding() {
	case NoEffect:
		return "Both slopes are zero: a small change of this unknown does not change the loss."
	case AtBound:
		return "This unknown sits at a bound, and the loss rises as it leaves it. So its gradient is rightly zero, and a solve leaves it there."
	case Agrees:
		return "The adjoint agrees with finite differences."
	case Close:
		return "The adjoint is close to finite differences, and good enough to solve with. " +
			"It follows the flow's equations, not each rounding of the grid, so a finer grid should narrow the gap."
	case Flat:
		return fmt.Sprintf("The slope has almost gone, as it does when a scene is solved: both figures are under a tenth of the gradient at the start. "+
			"What is left comes from detail finer than a cell, so their ratio says little. Their gap is %.2g%% of the start's gradient.",
			100*c.ApartOfStart())
	case Unsettled:
		text = "The finite differences do not settle as their step shrinks, so they cannot judge the adjoint. " +
			"The loss is rough here, or changes by no more than its rounding; a slower or shorter flow is smoother."
	case Differs:
		text = "The finite differences settle, and the adjoint differs from them, so a solve may stall here. " +
			"The usual cause is edges or filaments thinner than a cell, and then the gap narrows on finer grids."
	}
	if c.NearLeast && c.AtStart == c.Adjoint {
		text += " But the loss rises both ways within a short step, so the scene may be solved, with little slope left to compare."
	}
	return text
}

// Convergence says what one unknown's checks on ever finer grids show, and returns the order at which the error falls.
// That is NaN where the finite differences are too unsure to tell.
func Convergence(checks []GradientCheck) (order float64, meaning string) {
	coarse, fine := checks[0], checks[len(checks)-1]
	order = math.Log2(coarse.Apart()/fine.Apart()) / math.Log2(float64(fine.Cells[0])/float64(coarse.Cells[0]))
	switch {
	case order >= 1.5 && coarse.Apart() > coarse.Spread:
		return order, fmt.Sprintf("The error falls at order %.1f, as it should where the grid resolves the flow.", order)
	case order >= 0.5 && coarse.Apart() > coarse.Spread:
		return order, fmt.Sprintf("The error falls at order %.1f. Sharp edges of smoke or of obstacles hold it below 2.", order)
	case fine.Finding() == NoEffect || fine.Finding() == AtBound || fine.Finding() == Flat:
		return math.NaN(), "There is too little slope here to show convergence; check the scene before it is solved."
	case !(fine.Apart() > 2*fine.Spread):
		return math.NaN(), "The error on the finest grid is within the spread of the finite differences, so its order cannot be measured."
	case fine.Finding() == Agrees:
		return order, "The error is small on the finest grid, but does not fall steadily. Errors of either sign can cancel on a coarse one."
	}
	return order, "The error does not fall with the grid. Either the flow has detail that none of these grids resolves, " +
		"or the adjoint lacks a term: a smooth, slow flow would tell which."
}
