package export

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"backdraft/assets/safefile"
	"backdraft/render"
	"backdraft/sim/scene"
)

// Folder is an output folder. It replaces or removes only files that Backdraft wrote there and
// that nobody has changed since. Names are relative to it, with forward slashes.
// Its methods may be called from several goroutines.
type Folder struct {
	dir    string
	unlock func()

	mutex    sync.Mutex
	manifest *manifest
	fresh    map[string]bool // the frames and movies of the latest export
}

// OpenFolder makes the folder if need be, proves that it can be written, and keeps other
// Backdraft processes out until Close. It removes only the temporary files of a killed run.
func OpenFolder(dir string) (*Folder, error) {
	if dir == "" {
		return nil, scene.Inputf("the output folder has no name")
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, scene.Inputf("%s is a file; name a folder for the output", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, unwritable(dir, err)
	}
	unlock, free := lockFolder(dir)
	if !free {
		return nil, scene.Inputf("another Backdraft is writing to %s; wait for it, or choose another folder", dir)
	}
	f := &Folder{dir: dir, unlock: unlock, fresh: map[string]bool{}}
	f.removeTemporaries()
	err := probe(dir)
	if err == nil {
		if f.manifest, err = readManifest(dir); err != nil {
			err = unwritable(dir, err)
		}
	}
	if err != nil {
		unlock()
		return nil, err
	}
	return f, nil
}

// Close releases the folder.
func (f *Folder) Close() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	err := f.manifest.close()
	f.unlock()
	return err
}

// Path returns where a file of this name is.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// Check returns an InputError if one of these names is taken by a file that is not ours.
func (f *Folder) Check(names ...string) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, name := range names {
		if err := f.vacant(name); err != nil {
			return err
		}
	}
	return nil
}

// vacant allows a name that is free, or ours, or already has the content that is to be written.
func (f *Folder) vacant(name string, coming ...stamp) error {
	if !filepath.IsLocal(name) {
		return fmt.Errorf("%q is not a name inside the output folder", name)
	}
	info, err := os.Lstat(f.Path(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return unwritable(filepath.Dir(f.Path(name)), err)
	case matches(f.Path(name), info, f.manifest.stamps[name]), matches(f.Path(name), info, coming):
		return nil
	case len(f.manifest.stamps[name]) > 0:
		return scene.Inputf("%s has been changed since Backdraft wrote it, and will not be overwritten; move it, or choose another folder", f.Path(name))
	}
	return scene.Inputf("%s was not written by Backdraft, and will not be overwritten; move it, or choose another folder", f.Path(name))
}

// claim records content that is about to take a name.
func (f *Folder) claim(name string, s stamp, durable bool) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if err := f.vacant(name, s); err != nil {
		return err
	}
	return f.manifest.add(name, s, durable)
}

// Write makes one file, all or nothing, so that it outlasts a crash or a power cut.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	if err := f.Check(name); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(f.Path(name)), 0o777); err != nil {
		return cannotWrite(f.Path(name), err)
	}
	err := safefile.Write(f.Path(name), func(w io.Writer) error {
		var s stamp
		if err := write(io.MultiWriter(w, &s)); err != nil {
			return err
		}
		return f.claim(name, s, true)
	})
	if err == nil {
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.manifest.settle(name)
	}
	return err
}

// SaveScene writes a scene and the files that it needs, as [scene.Scene.Save] does.
func (f *Folder) SaveScene(name string, s *scene.Scene) error {
	files, err := s.Files(name)
	if err != nil {
		return err
	}
	for i, file := range files {
		var content stamp
		if err := file.Write(&content); err != nil {
			return err
		}
		if err := f.claim(path.Join(path.Dir(name), file.Name), content, i == len(files)-1); err != nil {
			return cannotWrite(f.Path(name), err)
		}
	}
	if err := s.Save(f.Path(name)); err != nil {
		return err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, file := range files {
		f.manifest.settle(path.Join(path.Dir(name), file.Name))
	}
	for known := range f.manifest.stamps {
		if partOfScene(known, name) {
			if _, err := os.Lstat(f.Path(known)); errors.Is(err, fs.ErrNotExist) {
				delete(f.manifest.stamps, known)
			}
		}
	}
	return nil
}

func partOfScene(name, sceneName string) bool {
	return strings.HasPrefix(name, strings.TrimSuffix(sceneName, path.Ext(sceneName))+".")
}

// Remove removes a file if it is ours. One that is missing or not ours is no error.
func (f *Folder) Remove(name string) error {
	return f.removeAll(func(known string) bool { return known == name })
}

// RemoveScene removes what SaveScene wrote. A scene that has been edited since stays, with its files.
func (f *Folder) RemoveScene(name string) error {
	if f.Check(name) != nil {
		return nil
	}
	return f.removeAll(func(known string) bool { return partOfScene(known, name) })
}

// RemoveStale removes the frames and movies of every export but the latest [Write] to this
// Folder, which does so itself. Call it where new results come with no export.
func (f *Folder) RemoveStale() error {
	stems := []string{comparisonName}
	for _, info := range render.Fields(2) {
		stems = append(stems, string(info.Field))
	}
	ofField := regexp.MustCompile(`^(` + strings.Join(stems, "|") + `)(/\d+\.\w+|\.(gif|mp4|pvd|sheet\.png|motion\.png|sheet\.json))$`)
	return f.removeAll(func(name string) bool {
		isTrace := name == forcesName || name == probesName || name == probesTableName
		return !f.fresh[name] && (ofField.MatchString(name) || isTrace || strings.HasPrefix(name, blenderFolder+"/"))
	})
}

func (f *Folder) removeAll(pick func(name string) bool) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	var first error
	emptied := map[string]bool{}
	for name, stamps := range f.manifest.stamps {
		if !pick(name) {
			continue
		}
		if info, err := os.Lstat(f.Path(name)); err == nil && matches(f.Path(name), info, stamps) {
			if err := os.Remove(f.Path(name)); err != nil {
				first = cmp.Or(first, err)
				continue
			}
			emptied[path.Dir(name)] = true
		}
		delete(f.manifest.stamps, name)
	}
	for _, dir := range slices.Backward(slices.Sorted(maps.Keys(emptied))) { // inner folders first
		if info, err := os.Lstat(f.Path(dir)); dir != "." && err == nil && info.IsDir() {
			_ = os.Remove(f.Path(dir)) // It stays if anything is left in it.
		}
	}
	return first
}

func (f *Folder) removeTemporaries() {
	dirs := []string{f.dir, f.Path(blenderFolder), f.Path(obstaclesFolder)}
	for _, info := range render.Fields(2) {
		dirs = append(dirs, f.Path(string(info.Field)))
	}
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if safefile.IsTemporary(entry.Name()) {
				_ = os.Remove(filepath.Join(dir, entry.Name()))
			}
		}
	}
}
