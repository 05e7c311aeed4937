package shape

import (
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/series"
	"backdraft/assets/internal/video"
)

const (
	maxFrames      = 100_000
	maxPackedBytes = 1 << 30 // of the frames of one file, which cannot be read out of order and so are kept compressed
	// faintestFrame is the share of the strongest frame's contrast under which a picture holds only noise.
	faintestFrame = 0.1
)

var shapeFiles = series.Kind{
	Name:       "images, arrays, meshes or volumes",
	Extensions: append([]string{".svg", ".npy", ".npz", ".mat", ".obj", ".stl", ".ply", ".glb", ".gltf", ".vdb"}, series.Images.Extensions...),
}

// Files is footage.Copies for the frames of a shape.
func Files(path string) (files, endings []string, err error) {
	found, err := series.Find(path, shapeFiles)
	return found.Files, found.Endings(), cmp.Or(err, inFile(path, found.Mixed))
}

// IsVideo reports whether a file's first bytes are those of a video.
func IsVideo(head []byte) bool { return video.Holds(head) }

// listed plays a list of frames.
type listed struct {
	times  []float64 // of each, in intervals
	length float64   // until the first would come again
	files  []string  // nil if all are in one
	empty  []bool
	read   func(frame int) (placeable, error)
}

func (l *listed) moment(frame int, _ float64, loop bool) float64 {
	time := float64(frame)
	if loop {
		time = math.Mod(time, l.length)
	}
	return float64(max(sort.SearchFloat64s(l.times, time+0.5)-1, 0))
}

func (l *listed) at(moment float64) (placeable, error) {
	if l.empty[int(moment)] {
		return placeable{}, nil
	}
	return l.read(int(moment))
}

func (l *listed) name(moment float64) string {
	if l.files != nil {
		return filepath.Base(l.files[int(moment)])
	}
	return fmt.Sprintf("frame %.0f", moment)
}

// survey looks at each frame of a list once, to check them and to find where they lie.
type survey struct {
	listed
	boxes     []bounds // nil for an empty frame
	contrasts []float64
	first     placeable // that is not empty
	firstName string
}

// add takes the next frame, or the error with which it was refused.
func (s *survey) add(frame placeable, err error) error {
	name := s.name(float64(len(s.boxes)))
	if v, ok := unfilled(frame.form).(values); ok && err == nil && !slices.ContainsFunc(v[0].data, func(x float32) bool { return x != 0 }) {
		err = blank{}
	}
	switch {
	case len(s.boxes) == maxFrames:
		return fmt.Errorf("it is past the limit of %d frames a sequence", maxFrames)
	case isBlank(err):
		s.boxes, s.contrasts = append(s.boxes, nil), append(s.contrasts, 0)
		return nil
	case err != nil:
		return inFile(name, err)
	case s.first.form == nil:
		s.first, s.firstName = frame, name
	}
	_, counts := latticeOf(frame.form)
	_, firstCounts := latticeOf(s.first.form)
	if kind, firstKind := kindOf(frame.form), kindOf(s.first.form); kind != firstKind || len(counts) != len(firstCounts) {
		return fmt.Errorf("%s is %s, but %s is %s; give a pattern that matches only the frames", name, kind, s.firstName, firstKind)
	}
	for axis := range counts {
		if math.Abs(float64(counts[axis]*firstCounts[0])/float64(counts[0]*firstCounts[axis])-1) > 0.02 {
			return fmt.Errorf("%s has the size %v, but %s has %v; frames must have the same proportions", name, counts, s.firstName, firstCounts)
		}
	}
	contrast := 1.0
	if image, ok := frame.form.(stencil); ok && !image.soft {
		contrast = image.contrast
	}
	s.boxes, s.contrasts = append(s.boxes, sharedBox(frame.form)), append(s.contrasts, contrast)
	return nil
}

func kindOf(f form) string {
	switch f := unfilled(f).(type) {
	case stencil:
		return "an image"
	case values:
		return fmt.Sprintf("an array of %d axes", len(f[0].counts))
	case volume:
		return "a volume"
	case airfoil:
		return "an airfoil"
	}
	return "a mesh"
}

func (s *survey) sequence(fps float64, doubts ...string) (q *Sequence, err error) {
	if s.first.form == nil {
		return nil, errors.New("all its frames are empty")
	}
	frames := s.listed
	q = &Sequence{FPS: fps, player: &frames, doubts: doubts}
	var empty []string
	strongest := slices.Max(s.contrasts)
	for i, box := range s.boxes {
		frames.empty = append(frames.empty, box == nil || s.contrasts[i] < faintestFrame*strongest)
		if frames.empty[i] {
			empty = append(empty, s.name(float64(i)))
		} else {
			q.whole = box.joined(q.whole)
		}
	}
	if len(empty) == 1 {
		q.doubts = append(q.doubts, empty[0]+" is empty, so there is no shape while it shows")
	} else if len(empty) > 1 {
		q.doubts = append(q.doubts, fmt.Sprintf("%d frames are empty, the first of them %s, so there is no shape while they show", len(empty), empty[0]))
	}
	q.sample, err = q.at(float64(slices.Index(frames.empty, false)))
	return q, err
}

// OpenSequence looks through a video, or the images, arrays, meshes or volumes of a folder or a pattern, which read gives.
// A file is read again whenever its frame is needed. Errors name the frame.
func OpenSequence(ctx context.Context, path string, r Reading, read func(path string) ([]byte, error)) (*Sequence, error) {
	found, err := series.Find(path, shapeFiles)
	if err != nil {
		return nil, err
	}
	if len(found.Files) == 1 {
		return r.readVideo(ctx, found.Files[0])
	}
	decode := func(frame int) (placeable, error) {
		data, err := read(found.Files[frame])
		if err != nil {
			return placeable{}, err
		}
		return r.decode(found.Files[frame], data)
	}
	s := &survey{listed: listed{files: found.Files, length: float64(found.Beats[len(found.Beats)-1] + 1)}}
	s.read = func(frame int) (placeable, error) {
		source, err := decode(frame)
		return source, inFile(filepath.Base(found.Files[frame]), err)
	}
	gap := ""
	for i, beat := range found.Beats {
		if err := cmp.Or(ctx.Err(), s.add(decode(i))); err != nil {
			return nil, err
		}
		s.times = append(s.times, float64(beat))
		if gap == "" && beat > i {
			gap = fmt.Sprintf("%.0f of its frames are missing, first after %s; the frame before a gap stays in their place",
				s.length-float64(len(found.Files)), s.name(float64(i-1)))
		}
	}
	return s.sequence(0, append(found.Doubts, gap)...)
}

// packer is a survey that keeps its pictures, compressed.
type packer struct {
	survey
	reading Reading
	masks   []picture.Mask // with each Cover compressed
	size    int
	packing *flate.Writer
}

func (p *packer) pack(image *picture.Picture) error {
	frame, err := p.reading.fromPicture(image)
	if err := p.add(frame, err); err != nil {
		return err
	}
	var mask picture.Mask
	if s, ok := frame.form.(stencil); ok {
		var packed bytes.Buffer
		if p.packing == nil {
			p.packing, _ = flate.NewWriter(nil, flate.BestSpeed) // The level is a valid one.
		}
		p.packing.Reset(&packed)
		_, _ = p.packing.Write(s.mask.Cover) // A buffer takes anything.
		_ = p.packing.Close()
		mask = *s.mask
		mask.Cover = bytes.Clone(packed.Bytes())
	}
	p.masks, p.size = append(p.masks, mask), p.size+len(mask.Cover)
	if p.size > maxPackedBytes {
		return fmt.Errorf("by frame %d it is past the limit of %d GB of compressed frames; cut it, or save it as numbered images", len(p.masks), maxPackedBytes>>30)
	}
	return nil
}

// timed returns the sequence, given when each frame starts and perhaps when the last ends, in seconds and as finely as tick.
func (p *packer) timed(stamps []float64, tick float64) (*Sequence, error) {
	masks, soft := p.masks, p.reading.Shade
	p.read = func(frame int) (placeable, error) {
		mask := masks[frame]
		cover, err := io.ReadAll(flate.NewReader(bytes.NewReader(mask.Cover)))
		mask.Cover = cover
		return placeable{form: newStencil(&mask, soft)}.doubting(mask.Doubt), err
	}
	times, interval := series.InIntervals(stamps, tick, max(len(stamps), len(masks)))
	p.times, p.length = times[:len(masks)], float64(len(masks))
	if len(times) > len(masks) {
		p.length = times[len(masks)]
	} else if len(masks) > 0 {
		p.length = times[len(masks)-1] + 1
	}
	fps := 0.0
	if interval > 0 {
		fps = 1 / interval
	}
	return p.sequence(fps)
}

func (r Reading) readVideo(ctx context.Context, path string) (*Sequence, error) {
	p := &packer{reading: r}
	for image, err := range video.Frames(ctx, path, []int{1, 1}) {
		if err == nil {
			err = p.pack(image.Compressed())
		}
		if err != nil {
			return nil, err
		}
	}
	stamps, err := video.Times(ctx, path, len(p.masks))
	if err != nil {
		return nil, err
	}
	return p.timed(stamps, video.Tick)
}

func (r Reading) readPictures(data []byte) (q *Sequence, err error) {
	p := &packer{reading: r}
	if picture.Format(data) != "GIF" {
		for image, failed := range picture.All(bytes.NewReader(data), int64(len(data))) {
			if failed == nil {
				failed = p.pack(image)
			}
			if failed != nil {
				return nil, failed
			}
		}
		if len(p.masks) == 1 && picture.HasMore(data) {
			return nil, errors.New("an animated PNG or WebP does not play; save it as a GIF or as numbered images, or set still = true")
		}
		return p.timed(nil, 0)
	}
	stamps := []float64{0}
	damage := picture.PlayGIF(data, func(image *picture.Picture, delay int) bool {
		stamps, err = append(stamps, stamps[len(stamps)-1]+float64(delay)*picture.GIFTick), p.pack(image)
		return err == nil
	})
	if err := cmp.Or(err, damage); err != nil {
		return nil, err
	}
	return p.timed(stamps, picture.GIFTick)
}
