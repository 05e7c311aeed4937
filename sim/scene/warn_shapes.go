package scene

import (
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

const (
	mostCutOff   = 0.01 // of a shape, that may lie past the sides with no word said
	mostCropped  = 0.05 // of a picture in colour, or of footage
	mostThin     = 0.1  // of the cells that smoke touches
	fewestThin   = 4    // cells; a sharp corner makes one or two
	finestValues = 1 << 23
)

// use is a shape, with the table that it is in.
type use struct {
	*Shape
	table string
	index int
}

func (u use) key() string {
	if u.table == "smoke" {
		return u.table
	}
	return entry(u.table, u.index)
}

func (s *Scene) uses() []use {
	var uses []use
	if s.Footage == nil {
		uses = append(uses, use{s.Smoke, "smoke", 0})
	}
	for i := range s.Obstacles {
		uses = append(uses, use{&s.Obstacles[i], "obstacle", i})
	}
	for i, source := range s.Sources {
		uses = append(uses, use{source.Shape, "source", i})
	}
	for i, k := range s.Keyframes {
		uses = append(uses, use{k.Shape, "keyframe", i})
	}
	for i, f := range s.Follows {
		uses = append(uses, use{f.Shape, "follow", i})
	}
	return slices.DeleteFunc(uses, func(u use) bool { return u.Shape == nil })
}

func warnOfShapes(s *Scene) (warnings []string) {
	for _, u := range s.uses() {
		source, err := u.Source()
		if err != nil {
			continue
		}
		for _, doubt := range shape.Warnings(source, s.Domain.grid(s.Domain.Cells)) {
			if u.File != "" {
				doubt = u.File + ": " + doubt
			}
			warnings = append(warnings, u.key()+": "+doubt)
		}
		if u.table != "obstacle" && !u.Fill && !u.Invert && shape.IsOutline(source) {
			warnings = append(warnings, fmt.Sprintf("%s: %s is an outline, so only its line counts; fill = true fills it", u.key(), u.File))
		}
		if drawn, err := s.drawingOf(u); err == nil { // Whatever needs the shape reports an error.
			doubts := []string{drawn.cutOff(u), drawn.thin(u), drawn.plugged(u)}
			if u.table == "source" && len(s.Sources[u.index].Path) > 0 {
				doubts[0] = "" // It may well be carried in from outside.
			}
			for _, warning := range doubts {
				if warning != "" {
					warnings = append(warnings, u.key()+": "+warning)
				}
			}
		}
	}
	return warnings
}

// drawing is a shape where a scene finally puts it.
type drawing struct {
	target  target
	source  shape.Source
	grid    shape.Grid
	at      shape.Placement
	cover   *array.Array
	matched bool // match_volume chose its size
}

// placing is a drawing with no cover yet.
func (s *Scene) placing(k Keyframe, key string) (d drawing, err error) {
	if d.target, err = s.target(k, key, s.Domain.Cells, nil); err != nil {
		return d, err
	}
	if d.source, err = d.target.shape.Source(); err != nil {
		return d, err
	}
	d.grid, d.matched = d.target.grid, d.target.room != nil
	d.at, err = explicit(d.source, d.grid, d.target.shape.placement())
	return d, err
}

func (s *Scene) drawingOf(u use) (d drawing, err error) {
	k := Keyframe{Shape: u.Shape, Compare: Opacity} // Such a one takes no colour from the smoke.
	switch u.table {
	case "keyframe":
		k = s.Keyframes[u.index]
	case "follow":
		k.View = s.Follows[u.index].View
	}
	if d, err = s.placing(k, u.key()); err != nil {
		return d, err
	}
	if d.matched {
		fit, err := d.target.room.fit(d.source, d.grid, d.at)
		d.cover, d.at = fit.cover, fit.at
		return d, err
	}
	d.cover, err = d.target.shape.on(d.grid)
	return d, err
}

// cutOff speaks of what lies past the domain's sides. A ball, a box or an obstacle is often put across one on purpose.
func (d drawing) cutOff(u use) string {
	share := d.shareOutside()
	switch percent := math.Round(100 * share); {
	case u.Invert, u.wanders():
	case share > 0.999 && !u.Roams():
		return "lies wholly outside the domain; its center and size are in world units, as domain.width is"
	case u.Color && share > mostCropped:
		return fmt.Sprintf("%g%% of the picture lies past the domain's sides and is cropped; give domain.cells its proportions, or set a size that fits", percent)
	case u.Color, share <= mostCutOff, u.table == "obstacle":
	case d.matched:
		return fmt.Sprintf("match_volume makes the shape %.2g long, so %g%% of it lies past the domain's sides and is cut off; use less smoke, a fuller shape or a wider domain, or move it", d.at.Size, percent)
	case u.Box == nil && (u.Ball == nil || u.table == "keyframe"):
		return fmt.Sprintf("%g%% of the shape lies past the domain's sides and is cut off; change its center or size", percent)
	}
	return ""
}

// kept is the stretch of an axis in which a shape between two bounds is drawn. A periodic side cuts only a picture that is too wide.
func (d drawing) kept(axis int, low, high float64) (from, to float64) {
	side, picture := float64(d.grid.Cells[axis])*d.grid.CellSize, d.target.shape.Color
	switch {
	case !d.grid.Periodic[axis]:
		return 0, side
	case picture && high-low > side+d.grid.CellSize:
		from = side * math.Floor((low+high)/2/side)
		return from, from + side
	}
	return math.Inf(-1), math.Inf(1)
}

// shareOutside draws the shape alone, on cells that just hold it.
func (d drawing) shareOutside() float64 {
	low, high, err := d.source.Bounds(d.grid, d.at)
	inside, longest := true, 0.0
	for axis := range low {
		from, to := d.kept(axis, low[axis], high[axis])
		inside = inside && low[axis] > from-1e-9 && high[axis] < to+1e-9
		longest = max(longest, high[axis]-low[axis])
	}
	if err != nil || inside {
		return 0
	}
	own, at := shape.Grid{CellSize: longest / float64(sidesAlone(len(low)))}, d.at
	at.Center, at.Invert = slices.Clone(at.Center), false
	for axis := range low {
		own.Cells, at.Center[axis] = append(own.Cells, max(int(math.Ceil((high[axis]-low[axis])/own.CellSize)), 4)), at.Center[axis]-low[axis]
	}
	cover, err := d.source.Cover(own, at)
	if err != nil {
		return 0
	}
	var all, kept float64
	cells := len(array.OnCells(own.Cells, 1).Data)
	for i, v := range cover.Data {
		amount, cell := math.Abs(float64(v)), i/(len(cover.Data)/cells)
		all += amount
		for axis, n := range own.Cells {
			from := low[axis] + float64(cell%n)*own.CellSize
			first, last := d.kept(axis, low[axis], high[axis])
			amount *= max(min(from+own.CellSize, last)-max(from, first), 0) / own.CellSize
			cell /= n
		}
		kept += amount
	}
	if all == 0 {
		return 0
	}
	return 1 - kept/all
}

// plugged speaks of an obstacle's openings that the fluid could have passed through.
func (d drawing) plugged(u use) string {
	width := shape.Opening(d.source) * d.at.Size
	if u.table != "obstacle" || len(d.grid.Cells) < 3 || width < d.grid.CellSize {
		return ""
	}
	return fmt.Sprintf("%s is a surface with openings %.2g wide, which are closed, so it is solid throughout; "+
		"to let the fluid in, give its walls a thickness of a cell or more", u.File, width)
}

// warnOfParts speaks of files with coordinates of their own that are each centred, and so lie one inside another.
func warnOfParts(s *Scene) []string {
	var parts []use
	for _, u := range s.uses() {
		source, err := u.Source()
		if err != nil || u.table == "keyframe" || u.table == "follow" || u.file == nil || u.Place == InFile || !shape.HasCoordinates(source) {
			continue
		}
		for _, other := range parts {
			if slices.Equal(u.Center, other.Center) && u.file != other.file && (u.table == "obstacle" || other.table == "obstacle") {
				return []string{fmt.Sprintf(`%s: %s and %s are each centred on the same point, so one lies inside the other; `+
					`if they are parts of one model, give each place = "file" and the same scale`, u.key(), other.File, u.File)}
			}
		}
		parts = append(parts, u)
	}
	return nil
}

// thin speaks of lines and gaps that are narrower than a cell.
func (d drawing) thin(u use) string {
	if u.Color || u.Shade || u.Values != nil {
		return ""
	}
	touched := 0
	for _, v := range d.cover.Data {
		if v > faintest {
			touched++
		}
	}
	parts := d.countThin(false)
	switch {
	case u.table == "obstacle" && parts >= min(fewestThin, max(touched, 1)):
		return "parts of it are thinner than a cell, so this grid cannot give them their true thickness; use more cells, or thicken them"
	case u.table == "obstacle" && d.countThin(true) >= fewestThin:
		return "it has gaps narrower than a cell, which this grid may close; use more cells, or widen them"
	case u.table != "obstacle" && float64(parts) > mostThin*float64(touched):
		return fmt.Sprintf("%.0f%% of its cells hold parts thinner than a cell, which come out faint; use more cells or a larger size, or thicken them", 100*float64(parts)/float64(touched))
	}
	return ""
}

// faintest is the least cover that counts.
const faintest = 0.005

// countThin counts the cells that the shape, or else a gap in it, crosses at less than a cell's width.
// What is only faint, such as a soft edge, is told from that by drawing it finer.
func (d drawing) countThin(gaps bool) (count int) {
	cells, dim := d.grid.Cells, len(d.grid.Cells)
	amount := func(v float32) float32 {
		if gaps {
			return 1 - v
		}
		return v
	}
	var narrow []int
	for cell, v := range d.cover.Data {
		if v = amount(v); v <= faintest || v > 0.95 {
			continue
		}
		var sum, most float32
		eachInBlock(cells, cell, 1, -1, 3, func(near int) {
			sum, most = sum+amount(d.cover.Data[near]), max(most, amount(d.cover.Data[near]))
		})
		if most < 0.95 && float64(sum) < 0.9*math.Pow(3, float64(dim-1)) { // A wall one cell thick would give that power.
			narrow = append(narrow, cell)
		}
	}
	scale := min(int(math.Pow(finestValues/float64(len(d.cover.Data)), 1/float64(dim))), 4)
	if len(narrow) == 0 || scale < 2 {
		return 0
	}
	finer := shape.Grid{CellSize: d.grid.CellSize / float64(scale)}
	for _, n := range cells {
		finer.Cells = append(finer.Cells, n*scale)
	}
	fine, err := d.source.Cover(finer, d.at)
	if err != nil {
		return 0
	}
	for _, cell := range narrow {
		var coarsePeak, finePeak float32
		eachInBlock(cells, cell, 1, -1, 3, func(near int) { coarsePeak = max(coarsePeak, amount(d.cover.Data[near])) })
		eachInBlock(cells, cell, scale, 0, scale, func(part int) { finePeak = max(finePeak, amount(fine.Data[part])) })
		if finePeak > min(1.4*coarsePeak, 0.98) {
			count++
		}
	}
	return count
}

// eachInBlock visits a square or a cube on a lattice that is scale times as fine as cells. It starts
// at an offset from a cell's corner. Past a side, the last place stands in.
func eachInBlock(cells []int, cell, scale, offset, side int, visit func(index int)) {
	count := 1
	for range cells {
		count *= side
	}
	for part := range count {
		index, stride, rest := 0, 1, cell
		for _, n := range cells {
			index += stride * min(max(rest%n*scale+offset+part%side, 0), n*scale-1)
			stride, rest, part = stride*n*scale, rest/n, part/side
		}
		visit(index)
	}
}
