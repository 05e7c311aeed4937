package words

import "testing"

func TestEachMissingScriptBringsOneFont(t *testing.T) {
	var fonts Fonts
	if added := fonts.For([]rune("Größe × ω\n")); added != nil {
		t.Errorf("%d fonts were added for letters that the interface has", len(added))
	}
	added := fonts.For([]rune("烟雾"))
	if len(added) != 1 {
		t.Fatalf("%d fonts were added for Chinese; fonts-wqy-microhei has it", len(added))
	}
	if !fonts.has('雾') || fonts.For([]rune("水")) != nil {
		t.Error("the font lacks the letter, or was added twice")
	}
}
