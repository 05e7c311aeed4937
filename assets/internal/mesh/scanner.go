package mesh

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// scanner gives the words of each line of text that has any.
type scanner struct {
	rest      []byte
	line      int
	words     [][]byte
	continues bool // a backslash joins a line to the next, as in OBJ
}

func (s *scanner) next() bool {
	s.words = s.words[:0]
	for len(s.rest) > 0 {
		var text []byte
		text, s.rest, _ = bytes.Cut(s.rest, []byte("\n"))
		s.line++
		text, _, _ = bytes.Cut(text, []byte("#"))
		joined := false
		if s.continues {
			text, joined = bytes.CutSuffix(bytes.TrimSpace(text), []byte(`\`))
		}
		for word := range bytes.FieldsSeq(text) {
			s.words = append(s.words, word)
		}
		// A name may end in a backslash, as a Windows folder does, so only numbers carry on.
		if len(s.words) > 0 && (!joined || !s.is("f") && !s.is("v")) {
			return true
		}
	}
	return len(s.words) > 0
}

func (s *scanner) is(keyword string) bool { return bytes.EqualFold(s.words[0], []byte(keyword)) }

func (s *scanner) locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", s.line, err)
}

// vertex reads the three numbers after the keyword. Any more are a weight or a colour.
func (s *scanner) vertex() (v vector, err error) {
	for axis := range min(3, len(s.words)-1) {
		if v[axis], err = number(s.words[1+axis]); err != nil {
			return v, err
		}
	}
	if len(s.words) < 4 {
		return v, fmt.Errorf("a vertex needs x, y and z, but this has %d numbers", len(s.words)-1)
	}
	return v, nil
}

func number(word []byte) (float64, error) {
	value, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		value, err = strconv.ParseFloat(strings.ReplaceAll(string(word), "−", "-"), 64)
	}
	if err == nil && finite(value) {
		return value, nil
	}
	word = word[:min(len(word), 40)]
	if err == nil {
		return 0, fmt.Errorf("%q is not a usable number", word)
	}
	pointed := strings.Replace(string(word), ",", ".", 1)
	if _, err := strconv.ParseFloat(pointed, 64); err == nil && !bytes.HasSuffix(word, []byte(",")) {
		return 0, fmt.Errorf("%q has a decimal comma; write %s, or export the file again with decimal points", word, pointed)
	}
	return 0, fmt.Errorf("%q is not a number; numbers have a decimal point, and only spaces between them", word)
}

// finite leaves room to subtract one coordinate from another.
func finite(value float64) bool { return math.Abs(value) < 1e300 }
