package export

import (
	"encoding/binary"
	"maps"
	"os"
	"slices"

	"backdraft/assets/array"
)

// reelBytes is how much of one field waits in memory to be drawn.
const reelBytes = 32 << 20

// reel holds a field's steps until they are drawn: in memory at first, and then in a temporary
// file. That is in the output folder, as the system's own may well be memory too.
type reel struct {
	dir    string
	room   int // bytes of memory left
	frames map[int]stored
	file   *os.File
	end    int64
}

// stored has no Data if it is in the file.
type stored struct {
	array.Array
	offset int64
}

func newReel(dir string) *reel { return &reel{dir: dir, room: reelBytes, frames: map[int]stored{}} }

func (r *reel) fits(a *array.Array) bool { return len(r.frames) == 0 || 4*len(a.Data) <= r.room }

func (r *reel) put(step int, a *array.Array) error {
	if r.fits(a) {
		r.room -= 4 * len(a.Data)
		r.frames[step] = stored{Array: *a}
		return nil
	}
	var err error
	if r.file == nil {
		r.file, err = temporary(r.dir)
	}
	if err == nil {
		err = binary.Write(r.file, binary.NativeEndian, a.Data)
	}
	if err != nil {
		return cannotWrite("the frames that wait to be drawn, in "+r.dir, err)
	}
	r.frames[step] = stored{array.Array{Shape: a.Shape}, r.end}
	r.end += 4 * int64(len(a.Data))
	return nil
}

func (r *reel) has(step int) bool { return r.frames[step].Shape != nil }

func (r *reel) steps() []int { return slices.Sorted(maps.Keys(r.frames)) }

func (r *reel) get(step int) (*array.Array, error) {
	frame := r.frames[step]
	if frame.Data != nil {
		return &frame.Array, nil
	}
	a := array.New(frame.Shape...)
	raw := make([]byte, 4*len(a.Data))
	if _, err := r.file.ReadAt(raw, frame.offset); err != nil {
		return nil, err
	}
	_, err := binary.Decode(raw, binary.NativeEndian, a.Data)
	return a, err
}

// empty drops every step. The reel may be used again.
func (r *reel) empty() {
	if r.file != nil {
		discard(r.file)
	}
	*r = *newReel(r.dir)
}
