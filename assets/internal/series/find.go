// Package series finds the files of a sequence, and reads their order and their times from their names.
package series

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Kind is the files that a folder stands for.
type Kind struct {
	Name       string
	Extensions []string
}

// Images are the raster formats.
var Images = Kind{"images", strings.Fields(".png .jpg .jpeg .gif .tif .tiff .bmp .webp .pgm .ppm .pbm .pnm .pam .btf .tf8")}

func (k Kind) has(name string) bool {
	return slices.Contains(k.Extensions, strings.ToLower(filepath.Ext(name)))
}

// Find returns the file at path, a folder's files of some kind, or those that a pattern matches.
// A pattern has *, ?, [0-9] or a counter such as %04d in its last part.
func Find(path string, kind Kind) (Series, error) {
	files, err := find(path, kind)
	return ordered(files), err
}

func find(path string, kind Kind) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.Mode().IsRegular():
		return []string{path}, nil
	case err == nil && info.IsDir():
		return matching(path, kind.has, "the folder "+path+" holds no "+kind.Name)
	case err == nil:
		return nil, fmt.Errorf("%s is a pipe or a device; save it as a file and name that", path)
	case strings.Contains(path, ":/") && !filepath.IsAbs(path) || strings.Contains(path, "://"):
		return nil, fmt.Errorf("there is no file %s; a clip is a local file, never a URL, so download it first", path)
	}
	// Only the last part is a pattern, as the folders above it may well have brackets in their names.
	folder, pattern := filepath.Split(path)
	counter := regexp.MustCompile(`%0?[0-9]*d`)
	if !strings.ContainsAny(pattern, "*?[") && !counter.MatchString(pattern) {
		if os.IsNotExist(err) {
			return nil, fmt.Errorf("there is no file %s", path)
		}
		return nil, err
	}
	pattern = norm.NFC.String(pattern)
	// A name such as "take [2] *.png" means its brackets as they are.
	literal := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern))
	exact, err := regexp.Compile("^" + counter.ReplaceAllString(literal, "[0-9]+") + "$")
	if err != nil {
		return nil, fmt.Errorf("%q is not a pattern such as \"frames/*.png\"", path)
	}
	return matching(folder, func(name string) bool {
		name = norm.NFC.String(name)
		globbed, _ := filepath.Match(pattern, name) // A malformed glob matches nothing.
		return globbed || exact.MatchString(name)
	}, "no file matches "+path)
}

func matching(folder string, wanted func(name string) bool, ifNone string) ([]string, error) {
	entries, err := os.ReadDir(cmp.Or(folder, "."))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", ifNone, err)
	}
	if folder != "" && !os.IsPathSeparator(folder[len(folder)-1]) {
		folder += string(filepath.Separator)
	}
	var files []string
	for _, entry := range entries {
		name := entry.Name()
		if isClutter(name) || !wanted(name) {
			continue
		}
		if info, err := os.Stat(folder + name); err == nil && info.Mode().IsRegular() {
			files = append(files, folder+name)
		}
	}
	if len(files) == 0 {
		return nil, errors.New(ifNone)
	}
	return files, nil
}

// isClutter knows the files that file managers leave among pictures.
func isClutter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini")
}
