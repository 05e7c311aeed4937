package keep

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"backdraft/sim/scene"
)

// Origin says what a draft is a draft of.
type Origin struct {
	Name    string    `json:"name"`
	Path    string    `json:"path,omitempty"`
	Written time.Time `json:"written"`
}

// Draft is a folder with a copy of unsaved work. Its window holds a lock on it, which the system
// drops if the window dies. That is how a crash is told from another window that is still open.
type Draft struct {
	Origin
	folder string
	lock   *flock.Flock
}

// NewDraft returns a draft that touches no file until it is written.
func NewDraft(folder string) *Draft { return draftIn(filepath.Join(folder, "drafts", rand.Text())) }

func draftIn(folder string) *Draft {
	return &Draft{folder: folder, lock: flock.New(filepath.Join(folder, "lock"))}
}

func (d *Draft) scenePath() string { return filepath.Join(d.folder, "scene.toml") }

// Write replaces the draft's content.
func (d *Draft) Write(s *scene.Scene, name, path string) error {
	if err := os.MkdirAll(d.folder, 0o700); err != nil {
		return err
	}
	if err := d.lock.Lock(); err != nil {
		return err
	}
	if err := s.Save(d.scenePath()); err != nil {
		return err
	}
	return writeJSON(d.folder, "origin.json", Origin{name, path, time.Now()})
}

// Scene reads the draft.
func (d *Draft) Scene() (*scene.Scene, error) { return scene.Load(d.scenePath()) }

// Withdraw stops the draft from being offered. Its files stay, as a recovered scene may still read footage there.
func (d *Draft) Withdraw() error {
	if err := os.Remove(filepath.Join(d.folder, "origin.json")); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// Release leaves the draft for a later window to offer.
func (d *Draft) Release() { _ = d.lock.Unlock() }

// Discard deletes the draft.
func (d *Draft) Discard() {
	_ = d.Withdraw()
	d.Release()
	_ = os.RemoveAll(d.folder)
}

// Orphans locks and returns the drafts whose windows have died, newest first.
func Orphans(folder string) []*Draft {
	entries, _ := os.ReadDir(filepath.Join(folder, "drafts"))
	var orphans []*Draft
	for _, entry := range entries {
		d := draftIn(filepath.Join(folder, "drafts", entry.Name()))
		if _, err := os.Stat(d.lock.Path()); err != nil {
			continue // Its window is only now making it.
		}
		if free, err := d.lock.TryLock(); err != nil || !free {
			continue
		}
		data, err := os.ReadFile(filepath.Join(d.folder, "origin.json"))
		switch {
		case errors.Is(err, os.ErrNotExist):
			d.Discard()
		case err != nil || json.Unmarshal(data, &d.Origin) != nil:
			d.Release()
		default:
			orphans = append(orphans, d)
		}
	}
	slices.SortFunc(orphans, func(a, b *Draft) int { return b.Written.Compare(a.Written) })
	return orphans
}
