package series

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	digitRun    = regexp.MustCompile(`\d+`)
	cameraLabel = regexp.MustCompile(`(cam|camera|view|take|ch|channel)[_ .-]?$`)
)

// pairs finds double frames, whose names differ only by an a and a b in one place. It returns the first
// file of each pair and the second file of each first, or nil.
func pairs(files []string) (firsts []string, second map[string]string) {
	byName := map[string]string{}
	for _, file := range files {
		byName[strings.ToLower(filepath.Base(file))] = file
	}
	sample := strings.ToLower(filepath.Base(files[0]))
	for at := range len(sample) {
		if sample[at] != 'a' || cameraLabel.MatchString(sample[:at]) {
			continue
		}
		// Numbers may differ in length, so the place is counted among the a's and b's.
		rank := strings.Count(sample[:at], "a") + strings.Count(sample[:at], "b")
		firsts, second = nil, map[string]string{}
		for _, file := range files {
			if partner := byName[withB(strings.ToLower(filepath.Base(file)), rank)]; partner != "" {
				firsts, second[file] = append(firsts, file), partner
			}
		}
		if 2*len(firsts) == len(files) {
			return firsts, second
		}
	}
	return nil, nil
}

// withB returns a name whose a, after so many other a's and b's, has become a b. It is empty if that letter is no a.
func withB(name string, rank int) string {
	for at, letter := range name {
		if letter == 'a' && rank == 0 {
			return name[:at] + "b" + name[at+1:]
		}
		if letter == 'a' || letter == 'b' {
			rank--
		}
	}
	return ""
}

// mixed returns an error if two series among the files have frames of the same number.
func mixed(files []string) error {
	byText := byPattern(files, -1)
	if len(byText) > 1 {
		return overlap(byText, -1)
	}
	// All are named alike, but in several numbers. The one with the fewest values may tell cameras apart.
	name := strings.ToLower(filepath.Base(files[0]))
	runs := digitRun.FindAllStringIndex(name, -1)
	var fewest map[string][]string
	label, last := -1, -1
	for run := range runs {
		groups := byPattern(files, run)
		if len(groups) < 2 {
			continue
		}
		last = run
		if cameraLabel.MatchString(name[:runs[run][0]]) {
			return overlap(groups, run)
		}
		if fewest == nil || len(groups) <= len(fewest) {
			fewest, label = groups, run
		}
	}
	// A slow number before a fast one is a clock's minutes, or a long recording's parts, unless a word names it.
	if label < 0 || label != last && !endsInWord.MatchString(name[:runs[label][0]]) {
		return nil
	}
	return overlap(fewest, label)
}

var endsInWord = regexp.MustCompile(`(^|[^\d])[a-z]$`)

// byPattern groups files by their names with a star for each run of digits but one.
func byPattern(files []string, kept int) map[string][]string {
	groups := map[string][]string{}
	for _, file := range files {
		run := -1
		pattern := digitRun.ReplaceAllStringFunc(filepath.Base(file), func(number string) string {
			run++
			if run == kept {
				return number
			}
			return "*"
		})
		groups[pattern] = append(groups[pattern], file)
	}
	return groups
}

// overlap names two groups that share two frames' numbers, leaving out one run of digits.
func overlap(groups map[string][]string, skipped int) error {
	owner, shared := map[string]string{}, 0
	for _, pattern := range slices.SortedFunc(maps.Keys(groups), natural) {
		for _, file := range groups[pattern] {
			runs := digitRun.FindAllString(filepath.Base(file), -1)
			if skipped >= 0 {
				runs = slices.Delete(runs, skipped, skipped+1)
			}
			frame := strings.Join(runs, " ")
			other, taken := owner[frame]
			if !taken || frame == "" {
				owner[frame] = pattern
				continue
			}
			shared++
			if shared == 2 {
				return fmt.Errorf("the files are of several series, such as %s and %s; give the pattern of one of them", other, pattern)
			}
		}
	}
	return nil
}

// strays doubts a file that is named like no other, beside a series.
func strays(files []string) (doubts []string) {
	groups := byPattern(files, -1)
	for _, pattern := range slices.Sorted(maps.Keys(groups)) {
		if len(groups[pattern]) == 1 && 2*len(groups) <= len(files)+1 {
			doubts = append(doubts, filepath.Base(groups[pattern][0])+
				" is not named like the other files, and is read as a frame; if it is none, move it or give a pattern that leaves it out")
		}
	}
	return doubts
}
