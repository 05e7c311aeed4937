package shape

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"backdraft/assets/internal/textfile"
)

// DecodeText returns a text file as UTF-8 with line feeds, whether it was saved as UTF-8, UTF-16 or
// UTF-32, with or without a byte-order mark, and with any line endings. A legacy code page is an
// error that names the line, since its letters can only be guessed. In a comment, after #, they do no harm.
func DecodeText(data []byte) (string, error) {
	data = textfile.Normalize(data)
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file")
	}
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if !utf8.Valid(withoutComment(line)) {
			return "", fmt.Errorf("line %d has a letter in a legacy code page, which is ambiguous; save the file as UTF-8", number)
		}
	}
	return string(bytes.ToValidUTF8(data, []byte("\uFFFD"))), nil
}

func withoutComment(line []byte) []byte {
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case quote == '"' && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c == '#':
			return line[:i]
		}
	}
	return line
}
