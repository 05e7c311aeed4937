package export

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"backdraft/assets/safefile"
)

const (
	manifestName   = ".backdraft-files"
	manifestHeader = "backdraft files, format 1"
)

// stamp identifies a file's content. As a Writer it takes that content in.
type stamp struct {
	size     int64
	checksum uint32
	modified int64 // in nanoseconds, or 0; a match saves reading the file
}

func (s *stamp) Write(data []byte) (int, error) {
	s.size += int64(len(data))
	s.checksum = crc32.Update(s.checksum, crc32.IEEETable, data)
	return len(data), nil
}

func stampOf(path string) (stamp, error) {
	var s stamp
	file, err := os.Open(path)
	if err != nil {
		return s, err
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(&s, file)
	return s, err
}

// matches reports whether an ordinary file has the content of one of the stamps.
func matches(path string, info fs.FileInfo, stamps []stamp) bool {
	var actual *stamp
	for _, s := range slices.Backward(stamps) {
		if !info.Mode().IsRegular() || s.size != info.Size() {
			continue
		}
		if s.modified != 0 && s.modified == info.ModTime().UnixNano() {
			return true
		}
		if actual == nil {
			read, err := stampOf(path)
			if err != nil {
				return false
			}
			actual = &read
		}
		if s.checksum == actual.checksum {
			return true
		}
	}
	return false
}

// manifest lists what we have written in a folder. A line is added before its file takes its name,
// and older lines stay, so whenever the process dies both the old and the new content are known.
type manifest struct {
	path   string
	stamps map[string][]stamp // by name, with forward slashes
	log    *os.File
}

func readManifest(dir string) (*manifest, error) {
	m := &manifest{path: filepath.Join(dir, manifestName), stamps: map[string][]stamp{}}
	if info, err := os.Lstat(m.path); errors.Is(err, fs.ErrNotExist) {
		return m, nil
	} else if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file", m.path)
	}
	text, err := os.ReadFile(m.path)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(text)) {
		var s stamp
		var name string
		// A line that a crash or a full disk cut short lacks its closing quote.
		if _, err := fmt.Sscanf(line, "%d %x %d %q", &s.size, &s.checksum, &s.modified, &name); err == nil && filepath.IsLocal(name) {
			m.stamps[name] = append(m.stamps[name], s)
		}
	}
	return m, nil
}

// line starts with its line break, which ends any line that was cut short.
func (s stamp) line(name string) string {
	return fmt.Sprintf("\n%d %08x %d %q", s.size, s.checksum, s.modified, name)
}

// add records a file. A durable record also outlasts a power cut.
func (m *manifest) add(name string, s stamp, durable bool) error {
	line := s.line(name)
	if m.log == nil {
		log, err := os.OpenFile(m.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
		if err != nil {
			return err
		}
		if m.log = log; len(m.stamps) == 0 {
			line = manifestHeader + line
		}
	}
	if _, err := m.log.WriteString(line); err != nil {
		return err
	}
	m.stamps[name] = append(m.stamps[name], s)
	if durable {
		return m.log.Sync()
	}
	return nil
}

// settle forgets a file's older contents, once the newest has its name.
func (m *manifest) settle(name string) {
	if stamps := m.stamps[name]; len(stamps) > 1 {
		m.stamps[name] = []stamp{stamps[len(stamps)-1]}
	}
}

// close drops the lines that are out of date. Should that fail, the longer list is as good.
func (m *manifest) close() error {
	var err error
	if m.log != nil {
		err = m.log.Close()
	}
	if len(m.stamps) == 0 {
		_ = os.Remove(m.path)
	} else if m.log != nil {
		text := bytes.NewBufferString(manifestHeader)
		for _, name := range slices.Sorted(maps.Keys(m.stamps)) {
			for _, s := range m.stamps[name] {
				text.WriteString(s.line(name))
			}
		}
		text.WriteString("\n")
		_ = safefile.Write(m.path, func(w io.Writer) error {
			_, err := text.WriteTo(w)
			return err
		})
	}
	m.log = nil
	return err
}
