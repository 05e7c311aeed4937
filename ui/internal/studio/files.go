package studio

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"backdraft/assets"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

// Read opens a scene file, a folder with a scene.toml, or an example.
func Read(name string, overrides ...string) (*document.Document, error) {
	s, err := scene.Open(name, overrides...)
	if err != nil {
		return nil, err
	}
	for _, path := range []string{name, filepath.Join(name, "scene.toml")} {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && (path == name || !isExample(name)) {
			if path, err = filepath.Abs(path); err != nil {
				return nil, err
			}
			return document.New(s, filepath.Base(path), path), nil
		}
	}
	return document.New(s, name, ""), nil
}

// disk is the reading and writing in progress.
type disk struct {
	loading, saving string   // in words
	afterSaving     []func() // in order
}

// DiskActivity says which file is being read or written, or is empty.
func (s *Studio) DiskActivity() string {
	switch {
	case s.workers.saver.Busy():
		return s.disk.saving
	case s.workers.loader.Busy():
		return s.disk.loading
	}
	return ""
}

// load reads a file in the background, and then hands what it holds to use.
func load[T any](s *Studio, path string, read func(context.Context) (T, error), use func(T)) {
	var content T
	s.disk.loading = "Reading " + filepath.Base(path) + "… Esc cancels."
	s.workers.loader.Start(func(job worker.Job) (err error) {
		content, err = read(job)
		return err
	}, func(err error) {
		if !s.Failed(err) {
			s.Release()
			use(content)
		}
	})
}

// editSlowly is Edit for a change that has to read a file. It starts again if the user edits the scene meanwhile.
func (s *Studio) editSlowly(label, path string, change func(context.Context, *scene.Scene) (*scene.Scene, error), then func()) {
	trial, edits := s.Scene().Clone(), s.known.edits
	load(s, path, func(ctx context.Context) (*scene.Scene, error) { return change(ctx, trial) }, func(changed *scene.Scene) {
		if s.known.edits != edits {
			s.editSlowly(label, path, change, then)
		} else if s.Edit(label, func(edited *scene.Scene) error {
			changed.Look = edited.Look
			*edited = *changed
			return nil
		}) {
			then()
		}
	})
}

// Open reads a scene in the background, and shows it if confirm goes on. The present one can be
// edited meanwhile, and stays if that fails.
func (s *Studio) Open(name string, confirm func(then func())) {
	load(s, name, func(context.Context) (*document.Document, error) { return Read(name) }, func(doc *document.Document) {
		confirm(func() { s.Show(doc) })
	})
}

// OpenExample is Open for a built-in scene, even where a file has its name.
func (s *Studio) OpenExample(example assets.Example, confirm func(then func())) {
	load(s, example.Name, func(context.Context) (*scene.Scene, error) { return scene.LoadFS(example.Files, "scene.toml") }, func(flow *scene.Scene) {
		confirm(func() { s.Show(document.New(flow, example.Name, "")) })
	})
}

// Save writes the scene to a file in the background. If that succeeds it goes on with then, which may be nil.
func (s *Studio) Save(path string, then func()) {
	s.Release()
	doc, work, revision := s.Doc, s.Scene(), s.Doc.Revision()
	s.AfterSaving(func() {
		s.disk.saving = "Saving " + filepath.Base(path) + "…"
		s.workers.saver.Start(func(job worker.Job) error {
			if carried, err := settled(job, work); err == nil { // Otherwise the work is still worth keeping as it is.
				work = carried
			}
			return work.Save(path)
		}, func(err error) {
			if !s.Failed(err) {
				doc.Saved(path, revision)
				s.remember(path)
				s.keepView()
				s.drafts.due = s.now
				if s.Say("Saved " + path); then != nil {
					then()
				}
			}
			for len(s.disk.afterSaving) > 0 && !s.workers.saver.Busy() {
				next := s.disk.afterSaving[0]
				s.disk.afterSaving = s.disk.afterSaving[1:]
				next()
			}
		})
	})
}

// AfterSaving calls a function once every save that was asked for has ended, which may be at once.
func (s *Studio) AfterSaving(then func()) {
	if s.workers.saver.Busy() {
		s.disk.afterSaving = append(s.disk.afterSaving, then)
	} else {
		then()
	}
}

func (s *Studio) remember(path string) {
	s.Prefs.Used(path)
	s.SavePrefs()
}

// SavePrefs writes the preferences. A read-only home is no reason to trouble the user.
func (s *Studio) SavePrefs() { _ = s.Prefs.Write(s.folder) }

// IsScene reports whether a dropped path is something to open, not to add.
func IsScene(path string) bool {
	_, err := os.Stat(filepath.Join(path, "scene.toml"))
	return err == nil || strings.EqualFold(filepath.Ext(path), ".toml")
}
