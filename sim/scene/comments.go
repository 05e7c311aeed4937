package scene

import (
	"bytes"
	"slices"
	"strings"
)

// comment is one in a scene file, and the key that it stands above or beside.
type comment struct {
	text, key string
	closing   bool // it comes after every key
}

// commentsOf finds none in a file that is not TOML. Those above the first key have no key.
func commentsOf(data []byte) (comments []comment) {
	d, err := parseDocument(data)
	if err != nil {
		return nil
	}
	text := d.text
	keys, lines := d.keysByLine()
	line, counted := 1, 0
	for _, match := range commentOrString.FindAllStringIndex(text, -1) {
		if text[match[0]] != '#' {
			continue
		}
		line, counted = line+strings.Count(text[counted:match[0]], "\n"), match[0]
		c := comment{text: strings.TrimRight(text[match[0]:match[1]], " \t\r")}
		switch next, beside := slices.BinarySearch(lines, line); {
		case next == len(lines):
			c.closing = true
		case next > 0 || beside:
			c.key = keys[lines[next]]
		}
		comments = append(comments, c)
	}
	return comments
}

// keysByLine returns the key that each line begins, and those lines in order.
func (d *document) keysByLine() (keys map[int]string, lines []int) {
	keys = map[int]string{}
	for key, line := range d.lines {
		other, seen := keys[line]
		if !seen {
			lines = append(lines, line)
		}
		if !seen || key < other {
			keys[line] = key
		}
	}
	slices.Sort(lines)
	return keys, lines
}

// withComments puts each comment above its key in a scene's text, or else above the table that the key was in.
func withComments(text []byte, comments []comment) []byte {
	d, err := parseDocument(text)
	if err != nil {
		return text
	}
	lines := bytes.SplitAfter(text, []byte("\n"))
	above := make([][]byte, len(lines))
	for _, c := range comments {
		at := 0
		for key := c.key; key != "" && at == 0; key = parentOf(key) {
			at = max(d.lines[key]-1, 0)
		}
		if c.closing {
			at = len(lines) - 1
		}
		above[at] = append(append(above[at], c.text...), '\n')
	}
	var kept []byte
	for i, line := range lines {
		kept = append(append(kept, above[i]...), line...)
	}
	if len(kept) > maxSceneBytes {
		return text
	}
	return kept
}
