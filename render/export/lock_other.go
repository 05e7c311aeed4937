//go:build !unix

package export

// lockFolder takes no lock on this system, where a folder cannot carry one.
func lockFolder(string) (unlock func(), free bool) { return func() {}, true }
