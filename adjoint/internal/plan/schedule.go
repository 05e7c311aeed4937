package plan

import "math"

// Quality is how hard a plan tries.
type Quality int

// The qualities.
const (
	Full   Quality = iota
	Quick          // about a third of the work, for about twice the residual
	Sketch         // a moment's work
)

// level is how finely a transition is modelled during one descent. Counts of cells are along the region's longest side.
type level struct {
	cells, smokeCells int
	blur              float64 // in that side's lengths; 0 measures by distance
	iterations        int
	starts            int // the loss has local minima, so this many of the best of the level before go on

	steps     int  // of the tracers
	tracers   int  // about how many the smoke gets, and as many again the sources, where one for each cell would be too few
	byDensity bool // density stands in for opacity
}

// leastSteps is the fewest that tracers take, by the dimension.
var leastSteps = map[int]int{2: 18, 3: 12}

func levelsFor(dim int) []level {
	if dim == 2 {
		return []level{
			{cells: 32, smokeCells: 32, iterations: 10, starts: 4},
			{cells: 40, smokeCells: 48, blur: 0.03, iterations: 25, starts: 4},
			{cells: 48, smokeCells: 64, blur: 0.012, iterations: 60, starts: 1},
			{cells: 96, smokeCells: 200, blur: 0.003, iterations: 80, starts: 1},
		}
	}
	return []level{
		{cells: 14, smokeCells: 16, iterations: 10, starts: 2},
		{cells: 16, smokeCells: 24, blur: 0.04, iterations: 25, starts: 2},
		{cells: 20, smokeCells: 32, blur: 0.02, iterations: 50, starts: 1},
		{cells: 32, smokeCells: 56, blur: 0.01, iterations: 80, starts: 1},
	}
}

// schedule lists the levels of a search. One that goes on from an earlier plan needs only the last.
func (tr *transition) schedule(quality Quality) []level {
	levels := levelsFor(len(tr.grid.Box))
	switch finest := &levels[len(levels)-1]; {
	case tr.background != nil:
		// A flow that moves of itself strays from any plan, so there the work goes into planning often and not into planning finely.
		finest.cells, finest.smokeCells = 2*finest.cells/3, 2*finest.smokeCells/3
		finest.blur, finest.iterations = max(finest.blur, 0.005), 100
	case tr.visible():
		finest.iterations += finest.iterations / 2 // Thick smoke hides from an opacity's derivative, which slows the descent.
	}
	for i := range levels {
		tr.adapt(&levels[i], i)
	}
	switch quality {
	case Sketch:
		levels = levels[:2]
		levels[0].starts = 1
	case Quick:
		levels = levels[:len(levels)-1]
		levels[0].starts = 2
	}
	if tr.amplitudes == nil {
		return levels
	}
	last := levels[len(levels)-1]
	if tr.background != nil {
		last.iterations /= 2
	}
	return []level{last}
}

// adapt fits a level to the transition and its grid.
func (tr *transition) adapt(l *level, index int) {
	l.byDensity, l.tracers = index < 2, 700*(index+1)
	// Every level has the same steps, as a change would send a long flow another way.
	l.steps = max(3*tr.intervals(), leastSteps[len(tr.grid.Box)]) + int(60*tr.far)
	if tr.damping != nil {
		l.cells = max(l.cells, obstacleCells(len(tr.grid.Box)))
	}
	// Nothing is gained by a model finer than the flow's own grid.
	own := tr.ownCells()
	l.cells, l.smokeCells = min(l.cells, own), min(l.smokeCells, own)
	if l.blur > 0 {
		l.blur = max(l.blur, 0.5/float64(own))
	}
}

// obstacleCells is the fewest cells along the region's longest side on which a way between obstacles is sought.
func obstacleCells(dim int) int { return 128 >> (dim - 1) }

// knotCount counts the free knots: enough to follow a background, or else a few for the way and more for a hold or a fixed end.
// The device takes the intervals between them in groups of three.
func (tr *transition) knotCount() int {
	groups := 1 + int(math.Ceil(tr.far))
	switch {
	case tr.background != nil:
		groups = min(max((tr.steps+10)/20, 2), 4)
	case tr.hold > 0 || tr.last != nil:
		groups++
	}
	if tr.last != nil {
		return 3*groups - 1
	}
	return 3 * groups
}

// ownCells counts the flow's cells along the region's longest side.
func (tr *transition) ownCells() int {
	own := 16
	for axis, n := range tr.grid.Box {
		own = max(own, int(math.Round(float64(n)*(tr.region.high[axis]-tr.region.low[axis]))))
	}
	return own
}
