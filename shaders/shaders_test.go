package shaders

import (
	"strings"
	"testing"
	"unicode"
)

func TestCommentsGoAndLinesStay(t *testing.T) {
	got := withoutComments("a = b / c; // ν /* \nd/* × // \n − */e /**/ f\n")
	if want := "a = b / c;  \nd \ne   f\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDriversAreGivenOnlyASCII(t *testing.T) {
	for _, name := range Names() {
		kernel, err := Load(name)
		if err != nil {
			t.Fatal(err)
		}
		source, err := kernel.Source(nil)
		if err != nil || strings.Contains(source, "//") || strings.ContainsFunc(source, func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Errorf("%s has a comment or a character beyond ASCII, or fails: %v", name, err)
		}
	}
}
