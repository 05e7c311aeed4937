package progress

import (
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func TestPlainLinesAwayFromATerminal(t *testing.T) {
	var out strings.Builder
	m := New(&out)
	m.Show("step 1", 0.1)
	m.shown = time.Now().Add(time.Hour)
	m.Show("step 2", 0.2)
	m.Say("warning: %s", "100%")
	m.Show("step 3", 0.3)
	m.Clear()
	if want := regexp.MustCompile(`^\d+:\d\d step 1\nwarning: 100%\n\d+:\d\d step 3\n$`); !want.MatchString(out.String()) {
		t.Errorf("wrote %q, want %q", out.String(), want)
	}
}

func TestBarFitsTheTerminal(t *testing.T) {
	for _, fraction := range []float64{Unknown, 0, 0.5, 1, 7} {
		var out strings.Builder
		m := &Meter{out: &out, started: time.Now(), columns: func() int { return 50 }}
		m.Show(strings.Repeat("solving ", 20), fraction)
		m.Clear()
		m.Say("done")
		text := out.String()
		if !strings.Contains(text, "solving") || !strings.HasSuffix(text, "\rdone\n") || strings.Count(text, "\n") != 1 {
			t.Errorf("at %v wrote %q", fraction, text)
		}
		for line := range strings.SplitSeq(text, "\r") {
			if utf8.RuneCountInString(line) >= 50 {
				t.Errorf("at %v the line %q would wrap", fraction, line)
			}
		}
	}
}
