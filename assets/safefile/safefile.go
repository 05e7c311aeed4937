// Package safefile replaces files so that a crash or a full disk leaves the old one whole.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	tempPrefix = ".backdraft-"
	tempSuffix = ".tmp"
)

// Write makes the file at path from what write gives, all or nothing. An existing file keeps its
// permissions, and a symbolic link is written through. The writer is buffered.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		// The temporary file's name would only mislead.
		var onPath *fs.PathError
		if errors.As(err, &onPath) && IsTemporary(onPath.Path) {
			err = onPath.Err
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// IsTemporary reports whether a file is one that Write leaves behind when its process is killed.
func IsTemporary(path string) bool {
	name := filepath.Base(path)
	return strings.HasPrefix(name, tempPrefix) && strings.HasSuffix(name, tempSuffix)
}

func replace(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return errors.New("it is a folder or a device, not a file")
	}
	dir := filepath.Dir(path)
	// Unlike os.CreateTemp, this gives a new file the permissions that the umask asks for.
	temp, err := os.OpenFile(filepath.Join(dir, tempPrefix+rand.Text()+tempSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		_ = temp.Close()
		_ = os.Remove(temp.Name())
	}()
	if exists {
		_ = temp.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	if err := fill(temp, write); err != nil {
		return err
	}
	if err := Rename(temp.Name(), path); err != nil {
		return errors.Unwrap(err)
	}
	syncFolder(dir)
	return nil
}

func fill(file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

// syncFolder makes a rename outlast a power cut, on the systems that can.
func syncFolder(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}
