package svg

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/typeset"
)

const maxLetters = 20_000 // in one text

// letter is a character of a text, with what the elements around it say of its place.
type letter struct {
	rune
	span         *span
	x, y         *float64 // either starts a new chunk
	dx, dy, turn *float64
	newLine      bool
}

// span is a run of characters in one element.
type span struct {
	state
	track  *track // that it is set along, if any
	shapes outline.Path
}

// setGlyph is a glyph at its place.
type setGlyph struct {
	typeset.Glyph
	letter letter
	at     point
}

// text draws a text element.
func (d *drawing) text(s state, onto *layer) {
	letters := d.gather(s, nil, nil)
	if last := len(letters) - 1; last >= 0 && letters[last].rune == ' ' && !letters[last].span.keepsSpaces() {
		letters = letters[:last]
	}
	var (
		pen   point
		left  float64
		spans []*span
		whole outline.Path
	)
	for len(letters) > 0 && d.spend(s, 0) {
		first := letters[0]
		count := 1
		for count < len(letters) && !letters[count].startsChunk(first) {
			count++
		}
		if first.newLine && first.y == nil {
			pen = point{X: left, Y: pen.Y + first.span.lineHeight()}
		}
		if first.span.track != nil && (len(spans) == 0 || spans[len(spans)-1].track != first.span.track) {
			pen = point{X: first.span.track.start}
		} else {
			pen = point{X: given(first.x, pen.X), Y: given(first.y, pen.Y)}
		}
		left = given(first.x, left)
		for _, g := range d.setChunk(letters[:count], &pen) {
			in := g.letter.span
			if !slices.Contains(spans, in) {
				spans = append(spans, in)
			}
			shape := g.outline()
			in.shapes, whole = append(in.shapes, shape...), append(whole, shape...)
		}
		letters = letters[count:]
	}
	for _, in := range spans {
		d.figure(in.state, onto, figure{path: in.shapes, closed: slices.Repeat([]bool{true}, len(in.shapes))}, "nonzero", whole)
	}
}

func given(value *float64, otherwise float64) float64 {
	if value == nil {
		return otherwise
	}
	return *value
}

func (l letter) startsChunk(first letter) bool {
	return l.x != nil || l.y != nil || l.newLine || l.span.track != first.span.track
}

// gather appends the letters within an element, with white space collapsed as a browser does it.
func (d *drawing) gather(s state, along *track, letters []letter) []letter {
	if s.node.name == "textPath" {
		along = d.track(s)
	}
	start := len(letters)
	for _, child := range s.node.children {
		switch child.name {
		case "":
			letters = (&span{state: s, track: along}).add(letters, child.text)
		case "tspan", "textPath", "a":
			if child.attributes["display"] != "none" {
				in := s.enter(child)
				in.fade *= in.opacity("opacity")
				in.rise += in.baselineShift(s.fontSize)
				letters = d.gather(in, along, letters)
			}
		}
		if d.spend(s, 20_000*len(child.text)); len(letters) > maxLetters {
			s.fail(s.node.errorf("%v", errTooDetailed))
			return letters[:start]
		}
	}
	own := letters[start:]
	for _, list := range []struct {
		key   string
		whole float64
		slot  func(*letter) **float64
	}{
		{"x", s.width, func(l *letter) **float64 { return &l.x }}, {"y", s.height, func(l *letter) **float64 { return &l.y }},
		{"dx", s.width, func(l *letter) **float64 { return &l.dx }}, {"dy", s.height, func(l *letter) **float64 { return &l.dy }},
		{"rotate", 0, func(l *letter) **float64 { return &l.turn }},
	} {
		words := arguments(s.node.attributes[list.key])
		for i := 0; i < len(own) && len(words) > 0 && (i < len(words) || list.key == "rotate"); i++ {
			value, ok := length(words[min(i, len(words)-1)], list.whole, s.fontSize)
			if !ok {
				s.unreadable(list.key, s.node.attributes[list.key])
			}
			if slot := list.slot(&own[i]); *slot == nil { // An inner element has had its say.
				*slot = &value
			}
		}
	}
	return letters
}

func (in *span) add(letters []letter, text string) []letter {
	switch in.inherited["text-transform"] {
	case "uppercase":
		text = strings.ToUpper(text)
	case "lowercase":
		text = strings.ToLower(text)
	}
	for _, r := range text {
		last := len(letters) - 1
		l := letter{rune: r, span: in, newLine: last >= 0 && letters[last].rune == '\n'}
		switch {
		case r == '\n' && strings.HasPrefix(in.inherited["white-space"], "pre"):
		case unicode.IsControl(r), r == ' ', r == '\u2028', r == '\u2029':
			if l.rune = ' '; !in.keepsSpaces() && (last < 0 || letters[last].rune == ' ') {
				continue
			}
		}
		letters = append(letters, l)
	}
	return letters
}

// setChunk lays out letters that share one anchor, and moves the pen past them.
func (d *drawing) setChunk(letters []letter, pen *point) (glyphs []setGlyph) {
	var runs [][]letter
	var all []rune
	for _, l := range letters {
		if l.rune == '\n' {
			continue
		}
		if all = append(all, l.rune); len(runs) == 0 || runs[len(runs)-1][0].span != l.span {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], l)
	}
	first, start := letters[0].span, pen.X+given(letters[0].dx, 0)
	ordered := slices.Clone(runs)
	if typeset.RightToLeft(all) {
		slices.Reverse(ordered)
	}
	for _, run := range ordered {
		in, text := run[0].span, make([]rune, len(run))
		for i, l := range run {
			text[i] = l.rune
		}
		shaped, err := typeset.Line(text, d.font(in.state))
		if err != nil {
			in.fail(in.node.errorf("cannot be drawn: %v", strings.Replace(err.Error(), "name its file with font", "convert the text to paths", 1)))
		}
		for i, g := range shaped {
			l := run[g.Letter]
			if i == 0 || shaped[i-1].Letter != g.Letter {
				pen.X, pen.Y = pen.X+given(l.dx, 0), pen.Y+given(l.dy, 0)
			}
			glyphs = append(glyphs, setGlyph{g, l, *pen})
			if pen.X += g.Advance * in.fontSize; g.Advance > 0 {
				pen.X += in.spacing("letter-spacing")
			}
			if l.rune == ' ' {
				pen.X += in.spacing("word-spacing")
			}
		}
	}
	stretch := 1.0
	if wanted := first.textLength(); wanted > 0 && pen.X > start {
		stretch = wanted / (pen.X - start)
	}
	back := first.anchor() * stretch * (pen.X - start)
	for i := range glyphs {
		glyphs[i].at.X = start + stretch*(glyphs[i].at.X-start) - back
		if stretch < 1 { // The letters would overlap.
			glyphs[i].Path = glyphs[i].Path.Map(scaling(stretch, 1).apply)
		}
	}
	pen.X = start + stretch*(pen.X-start) - back
	return glyphs
}

// outline returns the glyph in user units, with any line under or through it.
func (g setGlyph) outline() outline.Path {
	in, shape := g.letter.span, g.Path
	for name, height := range map[string]float64{"underline": -0.13, "line-through": 0.25} {
		if strings.Contains(in.inherited["text-decoration"]+in.inherited["text-decoration-line"], name) {
			shape = append(slices.Clone(shape), []point{{Y: height}, {Y: height + 0.06}, {X: g.Advance, Y: height + 0.06}, {X: g.Advance, Y: height}})
		}
	}
	place := shift(g.at.X, g.at.Y)
	if half := g.Advance * in.fontSize / 2; in.track != nil {
		middle, heading, on := in.track.at(g.at.X + half)
		if !on {
			return nil
		}
		place = shift(middle.X, middle.Y).times(rotation(heading * 180 / math.Pi)).times(shift(-half, g.at.Y))
	}
	place = place.times(rotation(given(g.letter.turn, 0))).times(shift(0, in.baselineDrop()-in.rise))
	return shape.Map(place.times(scaling(in.fontSize, -in.fontSize)).apply)
}

// track is a line that text is set along.
type track struct {
	steps [][2]point
	ends  []float64 // the distance along it to the end of each step
	start float64
}

func (d *drawing) track(s state) *track {
	guide := s
	if guide.node = d.referred(s.node.attributes["href"]); guide.node == nil {
		guide.node = &node{name: "path", line: s.node.line, attributes: map[string]string{"d": s.node.attributes["path"]}}
	}
	transform, _ := parseTransform(guide.node.attributes["transform"]) // As a browser, take what can be read.
	t, total := &track{}, 0.0
	for _, line := range guide.geometry().path.Map(transform.apply) {
		for i := 1; i < len(line); i++ {
			if step := math.Hypot(line[i].X-line[i-1].X, line[i].Y-line[i-1].Y); step > 0 {
				total += step
				t.steps, t.ends = append(t.steps, [2]point{line[i-1], line[i]}), append(t.ends, total)
			}
		}
	}
	if d.spend(s, 100*len(t.steps)); total == 0 {
		s.fail(s.node.errorf("follows a path that is not in this file, or has no length"))
	}
	t.start = s.measure("startOffset", total, 0)
	return t
}

// at returns the point at a distance along the track, and the direction there in radians.
func (t *track) at(distance float64) (p point, heading float64, on bool) {
	i, _ := slices.BinarySearch(t.ends, distance)
	if !(distance >= 0) || i == len(t.ends) {
		return p, 0, false
	}
	to, back := t.steps[i][1], t.ends[i]-distance
	heading = direction(t.steps[i][0], to)
	return point{X: to.X - back*math.Cos(heading), Y: to.Y - back*math.Sin(heading)}, heading, true
}

func direction(from, to point) float64 { return math.Atan2(to.Y-from.Y, to.X-from.X) }
