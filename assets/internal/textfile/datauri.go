package textfile

import (
	"encoding/base64"
	"net/url"
	"strings"
)

// DataURI returns the file that a link such as "data:image/png;base64,…" holds.
func DataURI(link string) (data []byte, ok bool) {
	kind, text, _ := strings.Cut(link, ",")
	if !strings.HasPrefix(kind, "data:") {
		return nil, false
	}
	if unescaped, err := url.PathUnescape(text); err == nil {
		text = unescaped
	}
	if !strings.HasSuffix(kind, ";base64") {
		return []byte(text), true
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(text), ""), "="))
	return data, err == nil
}
