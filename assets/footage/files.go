package footage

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

// Files returns the file at path, or the files that a pattern matches in natural order, so that 2
// comes before 10. A pattern has *, ?, [0-9] or a counter such as %04d in its last part. A folder
// stands for the images in it.
func Files(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.Mode().IsRegular():
		return []string{path}, nil
	case err == nil && info.IsDir():
		return matching(path, isImageName, "the folder "+path+" holds no images")
	case err == nil:
		return nil, fmt.Errorf("%s is a pipe or a device; save the footage as a file and name that", path)
	case strings.Contains(path, ":/") && !filepath.IsAbs(path) || strings.Contains(path, "://"):
		return nil, fmt.Errorf("there is no file %s; footage is a local file, never a URL, so download it first", path)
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

func isImageName(name string) bool {
	return slices.Contains([]string{".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".webp", ".pgm", ".ppm", ".pbm", ".pnm", ".pam", ".btf", ".tf8"}, strings.ToLower(filepath.Ext(name)))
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
	slices.SortFunc(files, natural)
	return files, nil
}

// isClutter knows the files that file managers leave among pictures.
func isClutter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini")
}

// natural compares runs of digits by their value, and the rest without regard to case.
func natural(a, b string) int {
	x, y := strings.ToLower(a), strings.ToLower(b)
	for x != "" && y != "" {
		restX, restY := strings.TrimLeft(x, "0123456789"), strings.TrimLeft(y, "0123456789")
		order := cmp.Compare(x[0], y[0])
		if len(restX) < len(x) && len(restY) < len(y) {
			m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
			order = cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n))
		} else {
			restX, restY = x[1:], y[1:]
		}
		if order != 0 {
			return order
		}
		x, y = restX, restY
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}
