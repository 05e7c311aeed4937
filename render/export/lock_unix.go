//go:build unix

package export

import (
	"errors"
	"os"
	"syscall"
)

// lockFolder takes a lock that dies with the process. A file system without locks counts as free.
func lockFolder(path string) (unlock func(), free bool) {
	dir, err := os.Open(path)
	if err != nil {
		return func() {}, true
	}
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		_ = dir.Close()
		return nil, false
	}
	return func() {
		// A child that is being started shares the lock until it runs, so closing is not enough.
		_ = syscall.Flock(int(dir.Fd()), syscall.LOCK_UN)
		_ = dir.Close()
	}, true
}
