package words

import (
	"testing"
	"unicode/utf8"
)

func TestLinesBreakOnlyAtSpaces(t *testing.T) {
	letters := func(text string) float32 { return float32(utf8.RuneCountInString(text)) }
	for text, want := range map[string]string{
		"the loss 0.00123 falls": "the loss\n0.00123\nfalls",
		"ten across ok":          "ten across\nok",
		"one\n\ntwo":             "one\n\ntwo",
		"in /très/long/path x":   "in\n/très/long\n/path x",
	} {
		if got := Wrap(text, 10, letters); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
	if got := Wrap("ab", -1, letters); got != "a\nb" {
		t.Errorf("with no room it gives %q", got)
	}
}
