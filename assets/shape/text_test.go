package shape

import (
	"testing"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/gomono"
)

// The SVG tests compare these scripts with another renderer's.
func TestScriptsThatTheBuiltInFontLacks(t *testing.T) {
	g := unit(48, 48)
	on := func(letters string) Source { return text(t, letters) }
	for _, letters := range []string{"烟", "けむり", "연기", "دخان", "עשן", "★"} {
		if share := cover(t, on(letters), g, Placement{}).Sum() / (48 * 48); !(share > 0.02 && share < 0.25) {
			t.Errorf("%s covers %g of the domain", letters, share)
		}
	}
	// Arabic letters join, in the forms that Unicode also lists one by one.
	alike(t, cover(t, on("بيت"), g, Placement{}), cover(t, on("\ufe91\ufef4\ufe96"), g, Placement{}), 0.001)
	// Hangul typed as its parts is one syllable.
	alike(t, cover(t, on("\u110b\u1167\u11ab"), g, Placement{}), cover(t, on("연"), g, Placement{}), 0)
}

func TestAFontComesBeforeTheOthers(t *testing.T) {
	bold, err := ReadFont("bold.ttf", gobold.TTF)
	if err != nil {
		t.Fatal(err)
	}
	letters, err := bold.Text("R烟")
	if err != nil {
		t.Fatal(err)
	}
	alike(t, cover(t, letters, unit(32, 32), Placement{}), cover(t, text(t, "R烟"), unit(32, 32), Placement{}), 0.002)
	warned(t, letters, `lacks "烟"`)
	_, err = ReadFont("a.woff2", []byte("wOF2"))
	says(t, err, "a.woff2", ".ttf")
	_, err = ReadFont("a.ttf", gomono.TTF[:500])
	says(t, err, "damaged")
}

func FuzzText(f *testing.F) {
	f.Add("a\u0301 سلام (12)\n\u200d烟")
	f.Add("\u202e \u200b")
	f.Fuzz(func(t *testing.T, letters string) {
		if s, err := Text(letters); err == nil && cover(t, s, unit(8, 8), Placement{}).Finite() != nil {
			t.Fatal("the cover is not finite")
		}
	})
}
