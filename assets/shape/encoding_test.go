package shape

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

// saved returns text as some editor might save it.
func saved(t *rapid.T, text string) []byte {
	as := rapid.SampledFrom([]encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	}).Draw(t, "encoding")
	text = strings.ReplaceAll(text, "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "ending"))
	data, err := as.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTextReadsTheSameHoweverItWasSaved(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := "# " + rapid.StringOf(rapid.RuneFrom([]rune("a é煙😀\n\"\\"))).Draw(t, "text")
		if got, err := DecodeText(saved(t, want)); got != want || err != nil {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func TestACodePageMattersOnlyOutsideComments(t *testing.T) {
	if _, err := DecodeText([]byte("a = \"#\" # caf\xe9")); err != nil {
		t.Error(err)
	}
	_, err := DecodeText([]byte("\r\nfile = \"#1 caf\xe9.png\""))
	says(t, err, "line 2", "UTF-8")
}

func FuzzDecodeText(f *testing.F) {
	for _, seed := range []string{"a = 'é' # \xe9\r\n", "\xff\xfea\x00\r\x00", "\x00\x00\x00a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _ := DecodeText(data); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("got %q", text)
		}
	})
}
