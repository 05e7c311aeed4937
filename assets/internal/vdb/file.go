// Package vdb reads grids of numbers and of vectors from OpenVDB's files.
package vdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	magic         = " BDV\x00\x00\x00\x00"
	oldestVersion = 222 // of OpenVDB 1.1, since when the layout has stood
	uuidLength    = 36
)

var (
	errDamaged = errors.New("this .vdb file is damaged or cut short; write it again")

	treeType = regexp.MustCompile(`^Tree_(\w+?)_5_4_3(_HalfFloat)?$`)
)

// Holds reports whether a file is OpenVDB's.
func Holds(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// stream is the bytes that are still to be read. After a fault, all that it gives is zero.
type stream struct {
	rest []byte
	err  error
}

func (s *stream) fail(err error) {
	if s.err == nil {
		s.rest, s.err = nil, err
	}
}

func (s *stream) bytes(count int) []byte {
	if count < 0 || count > len(s.rest) {
		s.fail(errDamaged)
		return nil
	}
	taken := s.rest[:count]
	s.rest = s.rest[count:]
	return taken
}

// fixed is bytes for a count that does not come from the file.
func (s *stream) fixed(count int) []byte {
	if taken := s.bytes(count); s.err == nil {
		return taken
	}
	return make([]byte, count)
}

func (s *stream) int32() int { return int(int32(binary.LittleEndian.Uint32(s.fixed(4)))) }

func (s *stream) int64() int { return int(int64(binary.LittleEndian.Uint64(s.fixed(8)))) }

func (s *stream) float64() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(s.fixed(8)))
}

func (s *stream) vector() [3]float64 { return [3]float64{s.float64(), s.float64(), s.float64()} }

func (s *stream) text() string { return string(s.bytes(s.int32())) }

// metadata returns each entry's bytes by its name.
func (s *stream) metadata() map[string]string {
	entries := map[string]string{}
	for count := s.int32(); count > 0 && s.err == nil; count-- {
		name, _ := s.text(), s.text()
		entries[name] = s.text()
	}
	return entries
}

// Entry is a grid as its file lists it.
type Entry struct {
	Name       string
	Components int // 1 or 3, and 0 for a kind that cannot be read, such as points

	unique, parent string
	kind           valueKind
	body           []byte // from its start to the file's end
}

// File is the list of a file's grids.
type File []Entry

// Open lists a file's grids, and reads none.
func Open(data []byte) (File, error) {
	s := &stream{rest: data}
	s.fixed(len(magic))
	version := s.int32()
	s.fixed(8) // the library's own version
	indexed := s.fixed(1)[0] != 0
	if s.err == nil && version < oldestVersion {
		return nil, fmt.Errorf("it is in version %d of the .vdb format, and the oldest that is read is %d; write it again", version, oldestVersion)
	}
	s.fixed(uuidLength)
	s.metadata()
	var file File
	for count := s.int32(); count > 0 && s.err == nil; count-- {
		e := Entry{unique: s.text()}
		e.Name, _, _ = strings.Cut(e.unique, "\x1e") // A number follows that, where grids share a name.
		if parts := treeType.FindStringSubmatch(s.text()); parts != nil {
			e.kind = kindOf(parts[1], parts[2] != "")
		}
		e.Components, e.parent = e.kind.components, s.text()
		s.fixed(16) // where it starts, and where its leaves do
		end := s.int64()
		e.body = s.rest
		file = append(file, e)
		switch {
		case indexed:
			s.bytes(end - (len(data) - len(s.rest)))
		case e.Components == 0 && count > 1:
			s.fail(fmt.Errorf("its grid %.40q is of a kind that cannot be read or passed over; write the file without it", e.Name))
		case count > 1: // A file that was written as a stream does not say where a grid ends.
			e.read(s)
		}
	}
	return file, s.err
}

// Names lists those of the grids that have this many components.
func (f File) Names(components int) (names []string) {
	for _, e := range f {
		if e.Components == components {
			names = append(names, e.Name)
		}
	}
	return names
}

// Grid reads the first grid of this name, which must be one of Names.
func (f File) Grid(name string) (*Grid, error) {
	e := f[slices.IndexFunc(f, func(e Entry) bool { return e.Name == name && e.Components > 0 })]
	s := &stream{rest: e.body}
	g := e.read(s)
	if e.parent != "" && s.err == nil { // It shares another's values, under a transform of its own.
		at := slices.IndexFunc(f, func(other Entry) bool { return other.unique == e.parent && other.Components == e.Components })
		if at < 0 {
			return nil, errDamaged
		}
		s = &stream{rest: f[at].body}
		g.tree = f[at].read(s).tree
	}
	return g, s.err
}

// Grid is one field.
type Grid struct {
	LevelSet  bool // its values are distances from a surface, negative inside
	Staggered bool // each component lies on its voxel's lower face
	transform
	tree
}

func (e Entry) read(s *stream) *Grid {
	compression := s.int32()
	class := s.metadata()["class"]
	g := &Grid{LevelSet: class == "level set", Staggered: class == "staggered", transform: readTransform(s)}
	if e.parent == "" {
		g.tree = (&treeReader{stream: s, kind: e.kind, compression: compression}).tree()
	}
	return g
}
