package browse

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestFoldersComeFirstAndNumbersInOrder(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"shot10.toml", "Shot2.TOML", "notes.txt", ".hidden.toml"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir(filepath.Join(dir, "zoo"), 0o700); err != nil {
		t.Fatal(err)
	}
	want := []Entry{{"zoo", true}, {"Shot2.TOML", false}, {"shot10.toml", false}}
	if got, err := List(dir, []string{".toml"}); err != nil || !slices.Equal(got, want) {
		t.Errorf("listed %v, %v", got, err)
	}
}

func TestTypedPaths(t *testing.T) {
	t.Setenv("HOME", "/home/ada")
	for typed, want := range map[string]string{
		"a b.toml ": "/films/a b.toml", "../a": "/a", "~/a": "/home/ada/a", "~a": "/films/~a", `"/x y/a"`: "/x y/a", "": "/films",
	} {
		if got := Resolve("/films", typed); got != want {
			t.Errorf("%q means %q, want %q", typed, got, want)
		}
	}
}
