package pipe

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"unsafe"

	"backdraft/assets/array"
)

// protocol changes whenever a message does. The Python package refuses any other than its own.
const protocol = 1

// mostValues is far more than any array that fits in memory, and keeps a damaged shape from overflowing.
const mostValues = 1 << 36

// message is a request or a reply: a line of JSON, and then the values of the arrays that
// it lists, as float32 in C order and in the machine's byte order.
type message struct {
	// In a request.
	Do      string `json:"do,omitzero"`      // "forward", "backward", or nothing but the release
	Tape    int    `json:"tape,omitzero"`    // the client's number for it; 0 records none
	Release []int  `json:"release,omitzero"` // tapes to close first
	Start   int    `json:"start,omitzero"`
	Steps   int    `json:"steps,omitzero"`

	// In a reply.
	Error    string    `json:"error,omitzero"`
	Kind     string    `json:"kind,omitzero"` // of the error: "input", "blown up" or nothing
	Warnings []string  `json:"warnings,omitzero"`
	Greeting *greeting `json:"greeting,omitzero"`

	Listed []listed `json:"arrays"`
	arrays map[string]*array.Array
}

// greeting is sent unasked, with the scene's state at step 0.
type greeting struct {
	Protocol  int     `json:"protocol"`
	Cells     []int   `json:"cells"`
	Width     float64 `json:"width"`
	Steps     int     `json:"steps"`
	Dt        float64 `json:"dt"`
	Viscosity float64 `json:"viscosity"`
	Renderer  string  `json:"renderer"`
}

type listed struct {
	Name  string `json:"name"`
	Shape []int  `json:"shape"`
}

func bytesOf(a *array.Array) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a.Data))), 4*len(a.Data))
}

func read(r *bufio.Reader) (m message, err error) {
	line, err := r.ReadBytes('\n')
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(line, &m); err != nil {
		return m, fmt.Errorf("a request must start with a line of JSON, as the Python package sends: %w", err)
	}
	m.arrays = map[string]*array.Array{}
	for _, entry := range m.Listed {
		count := 1.0
		for _, n := range entry.Shape {
			if count *= float64(n); n < 0 || count > mostValues {
				return m, fmt.Errorf("a request gives %s the shape %v", entry.Name, entry.Shape)
			}
		}
		m.arrays[entry.Name] = array.New(entry.Shape...)
		if _, err := io.ReadFull(r, bytesOf(m.arrays[entry.Name])); err != nil {
			return m, err
		}
	}
	return m, nil
}

func (m message) write(w io.Writer) error {
	m.Listed = []listed{}
	for _, name := range slices.Sorted(maps.Keys(m.arrays)) {
		m.Listed = append(m.Listed, listed{name, append([]int{}, m.arrays[name].Shape...)})
	}
	if err := json.NewEncoder(w).Encode(m); err != nil {
		return err
	}
	for _, entry := range m.Listed {
		if _, err := w.Write(bytesOf(m.arrays[entry.Name])); err != nil {
			return err
		}
	}
	return nil
}
