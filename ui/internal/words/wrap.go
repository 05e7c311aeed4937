// Package words breaks text into lines, and finds fonts for it.
package words

import (
	"sort"
	"strings"
)

// Wrap breaks lines at spaces, so that measure finds none of them wider than a width.
// ImGui's own wrapping also breaks after a full stop, and so inside numbers.
// Only a word that is too wide for a line of its own, such as a long path, is broken inside.
func Wrap(text string, width float32, measure func(string) float32) string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && measure(line+" "+word) <= width {
				line += " " + word
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			letters := []rune(word)
			for len(letters) > 1 && measure(string(letters)) > width {
				fit := max(sort.Search(len(letters), func(n int) bool { return measure(string(letters[:n+1])) > width }), 1)
				lines, letters = append(lines, string(letters[:fit])), letters[fit:]
			}
			line = string(letters)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}
