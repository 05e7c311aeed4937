package safefile

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
)

// Rename is os.Rename, but on Windows it waits up to two seconds for a file that is in use. Windows will not
// replace or move an open file, and virus scanners and indexers open each new one for a moment.
func Rename(from, to string) error {
	return persist(func() error { return os.Rename(from, to) }, inUse, time.Sleep)
}

func inUse(err error) bool {
	const accessDenied, sharingViolation = syscall.Errno(5), syscall.Errno(32)
	return runtime.GOOS == "windows" && (errors.Is(err, accessDenied) || errors.Is(err, sharingViolation))
}

func persist(rename func() error, inUse func(error) bool, sleep func(time.Duration)) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := rename()
		if !inUse(err) {
			return err
		}
		if pause > 2*time.Second {
			if link, ok := errors.AsType[*os.LinkError](err); ok {
				link.Err = fmt.Errorf("it is read-only, or open in another program (%w)", link.Err)
			}
			return err
		}
		sleep(pause)
	}
}
