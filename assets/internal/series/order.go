package series

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	digits     = "0123456789"
	jitter     = 0.2 // of an interval, by which a camera's clock or a rounded number strays from an even beat
	widestSkip = 9   // usual steps; a wider one starts a new take, or is a clock's
)

// Series is the files of a sequence, in order, with what their names say of their times.
type Series struct {
	Files []string
	// Beats has the time of each file in usual intervals from the first: 0, 1, 2… unless numbers are missing.
	Beats []int
	// Paired is set for double frames: each even file and the next are a pair, with an unknown time between pairs.
	Paired bool
	// Mixed is not nil if the files belong to several series, such as two cameras'.
	Mixed  error
	Doubts []string
}

func ordered(files []string) Series {
	slices.SortFunc(files, natural)
	s := Series{Files: files, Beats: make([]int, len(files))}
	for i := range s.Beats {
		s.Beats[i] = i
	}
	if len(files) < 2 {
		return s
	}
	if firsts, second := pairs(files); firsts != nil {
		leading := ordered(firsts)
		s.Files, s.Paired, s.Mixed = nil, true, leading.Mixed
		for _, file := range leading.Files {
			s.Files = append(s.Files, file, second[file])
		}
		return s
	}
	if number := numbers(files); number != nil {
		slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(number[a], number[b]) })
		s.time(number)
		return s
	}
	s.Mixed, s.Doubts = mixed(files), strays(files)
	return s
}

var (
	realNumber = regexp.MustCompile(`^-?\d+(?:[.,p](\d+))?(?:e[-+]?\d+)?$`)
	wholePart  = regexp.MustCompile(`\d+[.,p]$`)
)

// numbers returns the number in each file's name, or nil unless the names differ in just one number.
func numbers(files []string) map[string]float64 {
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.ToLower(filepath.Base(file))
	}
	prefix, suffix := common(names)
	prefix, suffix = strings.TrimRight(prefix, digits), strings.TrimLeft(suffix, digits)
	for i, name := range names {
		names[i] = name[len(prefix) : len(name)-len(suffix)]
	}
	whole := wholePart.FindString(prefix)
	if !areDecimals(names) {
		whole = ""
	}
	number, fractions := map[string]float64{}, []string{}
	for i, text := range names {
		parts := realNumber.FindStringSubmatch(whole + text)
		if parts == nil {
			return nil
		}
		value, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "p", ".").Replace(parts[0]), 64)
		if err != nil || math.Abs(value) > 1<<53 {
			return nil
		}
		if parts[1] != "" {
			fractions = append(fractions, parts[1])
		}
		number[files[i]] = value
	}
	if len(fractions) > 0 && !sameLength(fractions) && !areDecimals(fractions) {
		return nil
	}
	return number
}

// areDecimals tells the digits after a point, as in 0.9 and 0.95, from a count that follows a dot, as in v2.9 and v2.10.
// A number is written with a zero at its end only if all are written to one length, and then either reading gives their order.
func areDecimals(fractions []string) bool {
	return !sameLength(fractions) && !slices.ContainsFunc(fractions, func(f string) bool { return len(f) > 1 && strings.HasSuffix(f, "0") })
}

func sameLength(texts []string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return len(text) != len(texts[0]) })
}

// common returns what all names start with, and what the rest of them all end with.
func common(names []string) (prefix, suffix string) {
	prefix = names[0]
	for _, name := range names {
		for !strings.HasPrefix(name, prefix) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	suffix = names[0][len(prefix):]
	for _, name := range names {
		for !strings.HasSuffix(name[len(prefix):], suffix) {
			suffix = suffix[1:]
		}
	}
	return prefix, suffix
}

// time sets the beats, if the files' numbers rise by a steady step and only a few are missing.
func (s *Series) time(number map[string]float64) {
	steps := make([]float64, len(s.Files)-1)
	for i := range steps {
		steps[i] = number[s.Files[i+1]] - number[s.Files[i]]
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	beats, doubts := []int{0}, []string{}
	for i, step := range steps {
		count := math.Round(step / usual)
		between := fmt.Sprintf("%s to %s", filepath.Base(s.Files[i]), filepath.Base(s.Files[i+1]))
		switch {
		case number[s.Files[i+1]] >= 100 && (step == usual+40 || step == usual+4040) && math.Mod(number[s.Files[i+1]], 100) < usual:
			count = 1 // A clock's digits have passed a minute or an hour.
		case count > widestSkip && usual > 0:
			count = 1
			doubts = append(doubts, "the numbers leap from "+between+", which is taken as one interval; if a new take starts there, use one of them")
		case !(count >= 1 && math.Abs(step/usual-count) <= jitter*count):
			s.Doubts = []string{"the numbers in the names rise unevenly, as from " + between + ", and the frames are taken as evenly spaced"}
			return
		}
		beats = append(beats, beats[i]+int(count))
	}
	s.Beats, s.Doubts = beats, doubts[:min(len(doubts), 1)]
}

// natural compares runs of digits by their value, and the rest without regard to case.
func natural(a, b string) int {
	x, y := strings.ToLower(a), strings.ToLower(b)
	for x != "" && y != "" {
		restX, restY := strings.TrimLeft(x, "0123456789"), strings.TrimLeft(y, "0123456789")
		order := cmp.Compare(x[0], y[0])
		if len(restX) < len(x) && len(restY) < len(y) {
			m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
			order = cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n))
		} else {
			restX, restY = x[1:], y[1:]
		}
		if order != 0 {
			return order
		}
		x, y = restX, restY
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

// Endings returns an ending for the name of each file's copy, which keeps its order and its time.
// With their own extension, copies that are saved among the frames would match the user's "*.png".
func (s Series) Endings() (endings []string) {
	for i, beat := range s.Beats {
		ending := fmt.Sprintf(".%06d.frame", beat)
		if s.Paired {
			ending = fmt.Sprintf(".%06d.frame_%c", i/2, 'a'+i%2)
		}
		endings = append(endings, ending)
	}
	return endings
}
