package footage

import "backdraft/assets/internal/series"

// Files returns the file at path, or the files that a pattern matches in the order of their numbers, so that 2 comes before 10
// and 1.05 before 1.1. A pattern has *, ?, [0-9] or a counter such as %04d in its last part. A folder stands for the images in it.
func Files(path string) ([]string, error) {
	found, err := series.Find(path, series.Images)
	return found.Files, err
}

// Copies is Files with an ending for the name of each one's copy, by which the copies keep their order and their times.
func Copies(path string) (files, endings []string, err error) {
	found, err := series.Find(path, series.Images)
	return found.Files, found.Endings(), err
}
