package export

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"backdraft/assets/safefile"
	"backdraft/sim/scene"
)

// draft is a frame or a movie that takes its name only once it is whole. Unlike Folder.Write, it
// does not wait for the disk: there are thousands, and they can be made again.
type draft struct {
	*bufio.Writer
	folder *Folder
	name   string
	file   *os.File
	stamp  stamp
}

func (f *Folder) draft(name string) (*draft, error) {
	dir := filepath.Dir(f.Path(name))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, cannotWrite(f.Path(name), err)
	}
	file, err := temporary(dir)
	if err != nil {
		return nil, cannotWrite(f.Path(name), err)
	}
	d := &draft{folder: f, name: name, file: file}
	d.Writer = bufio.NewWriterSize(io.MultiWriter(file, &d.stamp), 1<<16)
	return d, nil
}

// frame makes one file through a draft.
func (f *Folder) frame(name string, write func(io.Writer) error) error {
	d, err := f.draft(name)
	if err != nil {
		return err
	}
	defer d.discard()
	if err := write(d); err != nil {
		return d.failed(err)
	}
	return d.publish()
}

func (d *draft) publish() error {
	if err := d.Flush(); err != nil {
		return d.failed(err)
	}
	if err := d.file.Close(); err != nil {
		return d.failed(err)
	}
	info, err := os.Stat(d.file.Name())
	if err != nil {
		return d.failed(err)
	}
	d.stamp.modified = info.ModTime().UnixNano()
	if err := d.folder.claim(d.name, d.stamp, false); err != nil {
		return d.failed(err)
	}
	if err := safefile.Rename(d.file.Name(), d.folder.Path(d.name)); err != nil {
		return d.failed(err)
	}
	d.folder.mutex.Lock()
	defer d.folder.mutex.Unlock()
	d.folder.manifest.settle(d.name)
	d.folder.fresh[d.name] = true
	return nil
}

// discard does nothing once the draft is published.
func (d *draft) discard() { discard(d.file) }

func (d *draft) failed(err error) error { return cannotWrite(d.folder.Path(d.name), err) }

// temporary names its file as safefile does, so that one rule clears up after both.
func temporary(dir string) (*os.File, error) {
	return os.OpenFile(filepath.Join(dir, ".backdraft-"+rand.Text()+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

// probe proves that a folder takes new files, and has room for one.
func probe(dir string) error {
	file, err := temporary(dir)
	if err != nil {
		return unwritable(dir, err)
	}
	defer discard(file)
	if _, err := file.WriteString("\n"); err != nil {
		return cannotWrite("in "+dir, err)
	}
	return nil
}

func unwritable(dir string, err error) error {
	return scene.Inputf("cannot write in the folder %s: %w", dir, cause(err))
}

// writeError is a failure of the disk, after which older files are worth more than a tidy folder.
type writeError struct {
	path string
	err  error
}

func (e writeError) Error() string { return fmt.Sprintf("cannot write %s: %v", e.path, e.err) }
func (e writeError) Unwrap() error { return e.err }

func cannotWrite(path string, err error) error {
	if scene.IsInput(err) {
		return err
	}
	return writeError{path, cause(err)}
}

// cause leaves out the name of a temporary file, which would only mislead.
func cause(err error) error {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		return onPath.Err
	}
	if onLink, ok := errors.AsType[*os.LinkError](err); ok {
		return onLink.Err
	}
	return err
}
