package transport

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"unsafe"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/terms"
)

// History keeps fields of the forward pass for the backward pass: in host memory, and past a budget on disk.
type History struct {
	// Budget is the most bytes kept in memory. It starts as half of what is free, or as the
	// megabytes in the environment variable BACKDRAFT_HISTORY_MB.
	Budget int64

	records map[Key]record
	splits  map[int]split // of the steps that have more than one substep
	coming  gpu.Downloads // the records in memory whose values have not arrived
	order   [][]float32   // the records in memory, as they were put
	spare   [][]float32   // from before the last Reset
	held    int64
	file    *os.File
	written int64
	scratch []float32
	err     error
}

// Key names a field in a history.
type Key struct {
	Smoke bool // or else the velocity halfway to the next step
	Step  int

	halfway bool // it is a scalar, halfway through a substep
	scalar  terms.Scalar
	substep int
}

type record struct {
	cells    []int
	channels int
	values   []float32 // nil on disk
	offset   int64
}

// NewHistory returns an empty history.
func NewHistory() *History {
	h := &History{Budget: 4 << 30, records: map[Key]record{}, splits: map[int]split{}}
	if free, known := gpu.HostMemory(); known {
		h.Budget = free / 2
	}
	if megabytes, err := strconv.ParseInt(os.Getenv("BACKDRAFT_HISTORY_MB"), 10, 32); err == nil {
		h.Budget = megabytes << 20
	}
	return h
}

// Err returns the first failure of the disk.
func (h *History) Err() error { return h.err }

// Held is the bytes that are kept in memory, and on disk.
func (h *History) Held() (memory, disk int64) { return h.held, h.written }

// Has reports whether a field was put.
func (h *History) Has(key Key) bool { return h.records[key].cells != nil }

// Put keeps a copy of a field. It does nothing to a nil history.
func (h *History) Put(key Key, f *gpu.Field) {
	if h == nil || h.err != nil || h.Has(key) {
		return
	}
	r, bytes := record{cells: f.Cells(), channels: f.Channels(), offset: h.written}, 4*int64(f.Len())
	if h.held+bytes <= h.Budget {
		// Passes repeat, so the next spare is as a rule the right size.
		if len(h.spare) > 0 {
			r.values, h.spare = h.spare[0], h.spare[1:]
		}
		r.values = slices.Grow(r.values[:0], f.Len())[:f.Len()]
		h.coming.Add(f, func(values []float32) { copy(r.values, values) })
		h.held += bytes
		h.order = append(h.order, r.values)
	} else {
		h.scratch = f.DownloadTo(h.scratch)
		if err := h.spill(); err != nil {
			h.err = fmt.Errorf("the flow's history does not fit in memory, nor on the disk at %s; free some space there, "+
				"set %s to a larger disk, or use fewer cells or steps: %w", os.TempDir(), tempVariable(), err)
		}
		h.written += bytes
	}
	h.records[key] = r
}

func (h *History) putSplit(step int, s split) {
	if h != nil && s.count > 1 {
		h.splits[step] = s
	}
}

func (h *History) splitOf(step int) split { return cmp.Or(h.splits[step], split{count: 1}) }

func (h *History) putMidpoint(step, substep int, mid terms.State) {
	h.Put(Key{Step: step, substep: substep}, mid.Projected)
	for k := range terms.ScalarCount {
		if field := mid.Scalar(k); field != nil {
			h.Put(Key{Step: step, halfway: true, scalar: k, substep: substep}, field)
		}
	}
}

// midpoint returns the state halfway through a substep, in fields that a scope owns.
func (h *History) midpoint(d *gpu.Device, owner *gpu.Scope, step, substep int) terms.State {
	mid := terms.State{Projected: owner.Keep(h.Get(d, Key{Step: step, substep: substep}))}
	for k := range terms.ScalarCount {
		if key := (Key{Step: step, halfway: true, scalar: k, substep: substep}); h.Has(key) {
			mid.SetScalar(k, owner.Keep(h.Get(d, key)))
		}
	}
	return mid
}

func (h *History) spill() (err error) {
	if h.file == nil {
		if h.file, err = os.CreateTemp("", "backdraft-history-"); err != nil {
			return err
		}
		// With no name, the file goes with the process however that ends. Windows refuses, and Close removes it.
		_ = os.Remove(h.file.Name())
	}
	_, err = h.file.WriteAt(asBytes(h.scratch), h.written)
	return err
}

func tempVariable() string {
	if runtime.GOOS == "windows" {
		return "TMP"
	}
	return "TMPDIR"
}

func asBytes(values []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), 4*len(values))
}

// Get returns a field that was put.
func (h *History) Get(d *gpu.Device, key Key) *gpu.Field {
	h.coming.Flush()
	r := h.records[key]
	f := d.Field(r.cells, r.channels)
	if r.values != nil {
		return f.Upload(r.values)
	}
	h.scratch = h.scratch[:f.Len()]
	if _, err := h.file.ReadAt(asBytes(h.scratch), r.offset); err != nil && h.err == nil {
		h.err = fmt.Errorf("cannot read the flow's history back from the disk: %w", err)
	}
	return f.Upload(h.scratch)
}

// Reset forgets every field, and keeps the memory for the next pass.
func (h *History) Reset() {
	h.coming.Drop()
	clear(h.records)
	clear(h.splits)
	h.spare, h.order, h.held, h.written = append(h.order, h.spare...), nil, 0, 0
}

// Close frees the memory, the disk, and the device's storage for fields on their way.
func (h *History) Close() {
	h.coming.Drop()
	if h.file != nil {
		_ = h.file.Close() // Nothing in it is wanted.
		_ = os.Remove(h.file.Name())
	}
	*h = History{Budget: h.Budget, records: map[Key]record{}, splits: map[int]split{}}
}
