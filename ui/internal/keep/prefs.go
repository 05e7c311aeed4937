// Package keep holds what outlasts the window: preferences, recent files, and work that a crash would lose.
package keep

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"backdraft/assets/safefile"
)

const mostRecent = 10

// Folder is where the window keeps its state: $XDG_STATE_HOME/backdraft or the system's equivalent.
func Folder() string {
	base := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(base) {
		var err error
		if runtime.GOOS == "windows" {
			base, err = os.UserCacheDir()
		} else if base, err = os.UserHomeDir(); err == nil {
			base = filepath.Join(base, ".local", "state")
		}
		if err != nil {
			base = os.TempDir()
		}
	}
	return filepath.Join(base, "backdraft")
}

// Prefs are the choices that belong to the user, not to a scene.
type Prefs struct {
	Scale  float64  `json:"scale,omitempty"` // of the interface; 0 follows the screen
	Recent []string `json:"recent,omitempty"`

	OwnFileDialog bool `json:"own_file_dialog,omitempty"` // even where the system has one
}

// ReadPrefs returns the saved preferences, or the defaults where they cannot be read.
func ReadPrefs(folder string) Prefs {
	var p Prefs
	data, err := os.ReadFile(filepath.Join(folder, "window.json"))
	if err != nil || json.Unmarshal(data, &p) != nil {
		return Prefs{}
	}
	return p
}

// Write saves the preferences.
func (p Prefs) Write(folder string) error { return writeJSON(folder, "window.json", p) }

// Used puts a file first among the recent ones.
func (p *Prefs) Used(path string) {
	others := slices.DeleteFunc(slices.Clone(p.Recent), func(old string) bool { return old == path })
	p.Recent = append([]string{path}, others[:min(len(others), mostRecent-1)]...)
}

func writeJSON[T Prefs | Origin | json.RawMessage](folder, name string, value T) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	return safefile.Write(filepath.Join(folder, name), func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
}
