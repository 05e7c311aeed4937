//go:build !windows

package browse

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheDesktopsDialogAnswersOrIsCancelled(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	t.Setenv("XDG_CURRENT_DESKTOP", "GNOME")
	if System() != nil {
		t.Fatal("it found a dialog where none is installed")
	}
	q := Question{Title: "Save", Want: NewFile, Dir: "/a b", Name: "$x; 100%.toml", Extensions: []string{".toml"}}
	for _, c := range []struct {
		script, path string
		fails        bool
	}{{`printf '%s\n' "${3#--filename=}"`, "/a b/$x; 100%.toml", false}, {"exit 1", "", false}, {"exit 255", "", true}} {
		if err := os.WriteFile(filepath.Join(dir, "zenity"), []byte("#!/bin/sh\n"+c.script), 0o700); err != nil {
			t.Fatal(err)
		}
		if path, err := System()(t.Context(), q); path != c.path || (err != nil) != c.fails {
			t.Errorf("%s gave %q and %v", c.script, path, err)
		}
	}
	if t.Setenv("XDG_CURRENT_DESKTOP", ""); System() != nil {
		t.Error("it used a dialog with no desktop")
	}
}
