package shape

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/textfile"
)

const (
	nacaPoints  = 200 // along each side
	nextElement = 999 // as x and y, parts the elements of a wing in MSES's and XFOIL's files
)

var (
	errNoAirfoil = errors.New("it is not an airfoil")
	nacaDigits   = regexp.MustCompile(`^(?i:naca)?[ -]*(\d{4,5})$`)
)

// airfoil is a wing's section, in the coordinates of its file: usually a chord from 0 to 1.
type airfoil struct{ contour }

func (a airfoil) own() bounds { return a.ink }

// NACA returns a wing section of the four-digit or the five-digit series, such as "2412" or "23012", with its nose to the left.
func NACA(name string) (Source, error) {
	parts := nacaDigits.FindStringSubmatch(strings.TrimSpace(name))
	if parts == nil {
		return nil, fmt.Errorf(`%.40q is not four or five digits, such as "2412" or "23012"; for other series, name a .dat file`, name)
	}
	var digits []float64
	for _, digit := range parts[1] {
		digits = append(digits, float64(digit-'0'))
	}
	thickness := (10*digits[len(digits)-2] + digits[len(digits)-1]) / 100
	camber, err := nacaCamber(digits[:len(digits)-2])
	if err == nil && thickness == 0 {
		err = errors.New("its last two digits are its thickness, which must be above zero")
	}
	if err != nil {
		return nil, fmt.Errorf("there is no NACA %s: %w", parts[1], err)
	}
	var line []outline.Point
	for i := range 2*nacaPoints + 1 { // from the tail over the top and back, closest where it bends most
		angle := math.Pi * float64(i) / nacaPoints
		x := (1 + math.Cos(angle)) / 2
		half := math.Copysign(5*thickness*(0.2969*math.Sqrt(x)+x*(-0.1260+x*(-0.3516+x*(0.2843-0.1015*x)))), math.Pi-angle)
		height, slope := camber(x)
		sin, cos := math.Sincos(math.Atan(slope))
		line = append(line, outline.Point{X: x - half*sin, Y: height + half*cos})
	}
	return placeable{form: airfoil{newContour(outline.Path{line})}}, nil
}

// nacaCamber returns the mean line that a section's first digits name.
func nacaCamber(digits []float64) (func(x float64) (height, slope float64), error) {
	if len(digits) == 3 {
		return fiveDigitCamber(digits[0]/2, int(digits[1]), int(digits[2]))
	}
	most, at := digits[0]/100, digits[1]/10
	if most > 0 && at == 0 {
		return nil, errors.New("its second digit says where the camber is greatest, and must be above zero")
	}
	return func(x float64) (height, slope float64) {
		reach := 1 - at
		if x < at {
			reach = at
		}
		along := (x - at) / reach
		return most * (1 - along*along), -2 * most * along / reach
	}, nil
}

// fiveDigitCamber has the published constants for a design lift coefficient of 0.3, and scales them.
func fiveDigitCamber(lift float64, position, reflex int) (func(x float64) (height, slope float64), error) {
	line, known := map[[2]int]struct{ joint, gain, rear float64 }{
		{1, 0}: {0.0580, 361.4, 0}, {2, 0}: {0.1260, 51.64, 0}, {3, 0}: {0.2025, 15.957, 0}, {4, 0}: {0.2900, 6.643, 0}, {5, 0}: {0.3910, 3.230, 0},
		{2, 1}: {0.1300, 51.99, 0.000764}, {3, 1}: {0.2170, 15.793, 0.00677}, {4, 1}: {0.3180, 6.520, 0.0303}, {5, 1}: {0.4410, 3.191, 0.1355},
	}[[2]int{position, reflex}]
	if !known {
		return nil, errors.New("its second and third digits must be 10, 20, 30, 40 or 50, or for a reflexed one 21, 31, 41 or 51")
	}
	return func(x float64) (height, slope float64) {
		cubic, past, start := 1.0, x-line.joint, cube(line.joint)
		if past > 0 {
			cubic = line.rear
		}
		gain, fall := lift*line.gain/6, line.rear*cube(1-line.joint)+start
		return gain * (cubic*cube(past) - fall*x + start), gain * (3*cubic*past*past - fall)
	}, nil
}

func cube(x float64) float64 { return x * x * x }

// readAirfoil reads a section's points: round it from the tail as Selig lists them, or each side from the nose as Lednicer does.
func readAirfoil(data []byte) (airfoil, error) {
	points, err := readPoints(data)
	if err != nil {
		return airfoil{}, err
	}
	var path outline.Path
	for len(points) > 0 {
		end := slices.Index(points, outline.Point{X: nextElement, Y: nextElement})
		if end < 0 {
			end = len(points)
		}
		line, err := loopOf(points[:end])
		if err != nil {
			return airfoil{}, err
		}
		path, points = append(path, line), points[min(end+1, len(points)):]
	}
	section := airfoil{newContour(path)}
	if !section.enclosesArea() {
		return airfoil{}, errors.New("its points enclose no area; an airfoil needs both its sides")
	}
	return section, nil
}

// readPoints returns the rows of x and y in a text, between any titles above and notes below.
func readPoints(data []byte) (points []outline.Point, err error) {
	lines := strings.Split(string(textfile.Normalize(data)), "\n")
	ended, others := 0, 0
	for i, line := range lines {
		line, _, _ = strings.Cut(line, "#")
		row, blank := numbersIn(line)
		switch {
		case blank:
		case len(row) == 2 || len(row) == 3 && row[2] == 0:
			if ended > 0 && err == nil {
				err = fmt.Errorf("line %d is not the x and y of an airfoil's point: %.60q", ended, lines[ended-1])
			}
			points = append(points, outline.Point{X: row[0], Y: row[1]})
		default:
			others++
			if ended == 0 && len(points) > 0 {
				ended = i + 1
			}
		}
	}
	if len(points) < max(3, others) {
		return nil, errNoAirfoil
	}
	return points, err
}

// numbersIn is nil for a line that holds anything else.
func numbersIn(line string) (row []float64, blank bool) {
	split := func(separators string) []string {
		return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(separators, r) })
	}
	const spaces = " \t\u00a0;()\""
	words := split(spaces + ",")
	if decimal := split(spaces); len(decimal) > 1 && !strings.Contains(line, ".") && !strings.Contains(line+" ", ", ") && !strings.Contains(line, `","`) {
		words = decimal // Its commas are within its numbers.
	}
	for _, word := range words {
		value, ok := textfile.Number(word)
		if !ok {
			return nil, false
		}
		row = append(row, value)
	}
	return row, len(words) == 0
}

// loopOf puts one element's points in order round it.
func loopOf(points []outline.Point) ([]outline.Point, error) {
	if len(points) < 3 {
		return points, nil
	}
	byX := func(a, b outline.Point) int { return cmp.Compare(a.X, b.X) }
	byY := func(a, b outline.Point) int { return cmp.Compare(a.Y, b.Y) }
	first, rest := points[0], points[1:]
	chord := slices.MaxFunc(rest, byX).X - slices.MinFunc(rest, byX).X
	isCount := func(x float64) bool { return x >= 2 && x == math.Trunc(x) }
	// Lednicer's first row counts the points of each side. As a point it would lie far above the rest.
	if isCount(first.X) && isCount(first.Y) && first.Y > slices.MaxFunc(rest, byY).Y && (first.Y > chord || int(first.X+first.Y) == len(rest)) {
		if int(first.X+first.Y) > len(rest)+1 {
			return nil, fmt.Errorf("it is cut short: it promises %g and %g points, and has %d", first.X, first.Y, len(rest))
		}
		points = rest
	}
	// Two sides that run the same way are parted by a leap over nearly all the chord.
	for i := 2; i < len(points)-1; i++ {
		leap := points[i].X - points[i-1].X
		if math.Abs(leap) > 0.9*chord && leap*(points[i-1].X-points[0].X) < 0 && leap*(points[len(points)-1].X-points[i].X) < -0.8*chord*chord {
			slices.Reverse(points[:i])
			break
		}
	}
	return points, nil
}
