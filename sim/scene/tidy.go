package scene

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// sideFiles holds the paths of side files by their name up to the digest. Only frames share one.
type sideFiles map[string][]string

// sideFilesOf finds the side files that Save wrote for the scene file now in dir, if there is one.
func sideFilesOf(dir, name string) sideFiles {
	all := sideFiles{}
	for _, file := range namesIn(dir) {
		if mark := sideMark.FindStringIndex(file); mark != nil && strings.HasPrefix(file, sidePrefix(name)) {
			stem := file[:mark[0]+1+hashDigits]
			all[stem] = append(all[stem], dir+file)
		}
	}
	return all.namedBy(dir + name)
}

// namedBy returns those that a scene file refers to, itself or through the scene that it films.
func (all sideFiles) namedBy(scenes ...string) sideFiles {
	used := sideFiles{}
	for i := 0; i < len(scenes) && len(used) < len(all); i++ {
		data, _, err := folder{}.readScene(scenes[i])
		if err != nil {
			continue
		}
		// Dropping zero bytes makes the digits of UTF-16 plain.
		text := strings.ReplaceAll(string(data), "\x00", "")
		for stem, paths := range all {
			if used[stem] == nil && strings.Contains(text, filepath.Ext(stem)) {
				used[stem] = paths
				if filepath.Ext(paths[0]) == ".toml" {
					scenes = append(scenes, paths[0])
				}
			}
		}
	}
	return used
}

// removeUnused is a courtesy, so it gives up on any error. It spares the frames that are being
// read from there, whatever a scene in the folder names, such as a copy of the old one, and any
// file whose content is not what its name says: that one is the user's.
func (s *Scene) removeUnused(dir, name string, older sideFiles) {
	scenes := []string{dir + name}
	for _, file := range namesIn(dir) {
		if strings.Contains(strings.ToLower(file), ".toml") && !sideMark.MatchString(file) {
			scenes = append(scenes, dir+file)
		}
	}
	used := older.namedBy(scenes...)
	maps.DeleteFunc(older, func(stem string, paths []string) bool { return used[stem] != nil || s.reads(paths[0]) })
	for stem, paths := range older {
		if digest, err := digestOf(paths); err == nil && strings.HasSuffix(stem, digest[:hashDigits]) {
			for _, path := range paths {
				_ = os.Remove(path)
			}
		}
	}
}

func namesIn(dir string) []string {
	entries, _ := os.ReadDir(cmp.Or(dir, "."))
	var names []string
	for _, e := range entries {
		if !e.IsDir() {
			names = append(names, e.Name())
		}
	}
	return names
}

// reads reports whether a file is among those that the scene reads as it needs them.
func (s *Scene) reads(path string) bool {
	return s.Footage != nil && s.Footage.clip.holds(path) || slices.ContainsFunc(s.uses(), func(u use) bool { return u.clip.holds(path) })
}

func (c *clip) holds(path string) bool {
	if c == nil {
		return false
	}
	info, err := os.Stat(path)
	return err != nil || slices.ContainsFunc(c.files, func(file string) bool {
		other, err := os.Stat(file)
		return err == nil && os.SameFile(info, other)
	})
}
