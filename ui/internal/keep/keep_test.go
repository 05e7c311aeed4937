package keep

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/sim/scene"
)

func TestOnlyTheDraftOfADeadWindowIsOffered(t *testing.T) {
	folder := t.TempDir()
	draft := NewDraft(folder)
	if err := draft.Write(scene.New(24, 16), "wave.toml", "/films/wave.toml"); err != nil {
		t.Fatal(err)
	}
	if found := Orphans(folder); len(found) != 0 {
		t.Fatal("the draft of an open window was offered")
	}
	draft.Release()
	found := Orphans(folder)
	if len(found) != 1 || found[0].Name != "wave.toml" || found[0].Path != "/films/wave.toml" {
		t.Fatalf("offered %+v", found)
	}
	if len(Orphans(folder)) != 0 {
		t.Error("two windows were offered the same draft")
	}
	if s, err := found[0].Scene(); err != nil || !slices.Equal(s.Domain.Cells, []int{24, 16}) {
		t.Errorf("read back %+v, %v", s, err)
	}
	if err := found[0].Withdraw(); err != nil {
		t.Fatal(err)
	}
	found[0].Release()
	if len(Orphans(folder)) != 0 {
		t.Error("a withdrawn draft was offered")
	}
	if left, _ := os.ReadDir(filepath.Join(folder, "drafts")); len(left) != 0 {
		t.Errorf("a withdrawn draft was left on disk: %v", left)
	}
}

func TestRecentFilesAreFewAndNewestFirst(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	p := Prefs{Scale: 1.5}
	for i := range 15 {
		p.Used(fmt.Sprint(i))
	}
	p.Used("9")
	if err := p.Write(folder); err != nil {
		t.Fatal(err)
	}
	want := []string{"9", "14", "13", "12", "11", "10", "8", "7", "6", "5"}
	if got := ReadPrefs(folder); got.Scale != 1.5 || !slices.Equal(got.Recent, want) {
		t.Errorf("read %+v", got)
	}
	if err := os.WriteFile(filepath.Join(folder, "window.json"), []byte(`{"scale": 2, "recent": 7}`), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := ReadPrefs(folder); got.Scale != 0 {
		t.Errorf("damaged preferences gave %+v", got)
	}
}
