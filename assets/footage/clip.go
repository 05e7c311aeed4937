package footage

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/series"
	"backdraft/assets/internal/video"
)

const (
	leastSurvey = 12  // frames, from which the frame rate and the brightness are judged
	probeSide   = 160 // of the lattice of pixels on which frames are compared
	dimRange    = 0.3 // of the whole range; deep frames that span less are stretched
)

// Timing says when the frames of a clip were taken.
type Timing string

// The values of footage.timing.
const (
	Recorded Timing = "recorded" // as the file says. A repeated frame is left out, and leaves a gap
	Even     Timing = "even"     // one interval apart, each of them
)

// Clip is footage that has been looked through once. It holds no pictures, and is safe for concurrent use.
type Clip struct {
	Times    []float64 // of each frame that Frames yields, in intervals from the first; 0, 1, 2… unless some are uneven or left out
	Interval float64   // the usual time between frames in seconds, or 0 where the files do not say
	Repeats  int       // how many frames only repeat the one before, and are left out
	Aspect   float64   // the frames' width over their height
	Paired   bool      // the files are double frames, with an unknown time from one pair to the next
	Doubts   []string  // about the files' names, each with its cure

	files       []string
	beats       []int // of the files
	part        Part
	format      string  // of a lone file; empty for a video
	repeated    []bool  // for each frame in the files that was looked at
	black, gain float64 // from the files' values to brightness
}

// Open looks through the first frames of a video, a GIF or the images that Files lists: at least most of them, if there are so many.
func Open(ctx context.Context, path string, most int, timing Timing) (*Clip, error) {
	return Part{}.Open(ctx, path, most, timing)
}

// Open is [Open] for a part of the footage.
func (part Part) Open(ctx context.Context, path string, most int, timing Timing) (*Clip, error) {
	found, err := series.Find(path, series.Images)
	if err != nil {
		return nil, err
	}
	files := found.Files
	c := &Clip{files: files, beats: found.Beats, part: part, format: "stills"}
	if timing != Even {
		if found.Mixed != nil {
			return nil, fmt.Errorf(`%s: %w, or set timing = "even" to take them all in turn`, path, found.Mixed)
		}
		c.Paired, c.Doubts = found.Paired && len(files) > 2, found.Doubts
	}
	if len(files) == 1 {
		head, err := readHead(files[0])
		if err != nil {
			return nil, err
		}
		c.format = picture.Format(head)
	}
	changes, err := c.survey(ctx, most)
	if err != nil {
		return nil, err
	}
	if len(changes) == 0 {
		return nil, fmt.Errorf("%s has no frames", path)
	}
	stamps, tick, err := c.stamps(ctx, part.First+len(changes))
	if err != nil {
		return nil, err
	}
	times, interval := series.InIntervals(stamps[min(part.First, len(stamps)):], tick, len(changes))
	if tick > 0 {
		c.Interval = interval
	}
	if c.repeated = repeats(changes, times); timing == Even || c.Paired {
		times, c.repeated = series.Counting(len(times)), make([]bool, len(times))
	}
	for i, time := range times {
		if c.repeated[i] {
			c.Repeats++
		} else {
			c.Times = append(c.Times, time)
		}
	}
	return c, nil
}

func (c *Clip) pictures(ctx context.Context, cells []int) pictures {
	if !c.part.Crop.Empty() {
		cells = nil // A crop counts the video's own pixels.
	}
	return c.part.of(c.wholePictures(ctx, cells))
}

func (c *Clip) wholePictures(ctx context.Context, cells []int) pictures {
	var source pictures
	switch c.format {
	case "":
		source = inOneFile(c.files[0], video.Frames(ctx, c.files[0], cells))
	case "GIF":
		source = animation(c.files[0])
	default:
		source = stills(c.files)
	}
	return func(yield func(*picture.Picture, error) bool) {
		for p, err := range source {
			if ctx.Err() != nil {
				p, err = nil, ctx.Err()
			}
			if !yield(p, err) || err != nil {
				return
			}
		}
	}
}

// stamps returns the times that the files give their frames, if any, and how finely a file can give them in seconds.
func (c *Clip) stamps(ctx context.Context, count int) (stamps []float64, tick float64, err error) {
	switch c.format {
	case "":
		stamps, err = video.Times(ctx, c.files[0], count)
		return stamps, video.Tick, inFile(c.files[0], err)
	case "GIF":
		stamps, err = gifTimes(c.files[0], count)
		return stamps, picture.GIFTick, err
	}
	for _, beat := range c.beats[:min(count, len(c.beats))] {
		stamps = append(stamps, float64(beat))
	}
	return stamps, 0, nil
}

// survey returns how much each frame differs from the one before, and sets the brightness.
func (c *Clip) survey(ctx context.Context, most int) (changes []float64, err error) {
	var before, early []float64
	var first picture.Picture
	for p, err := range c.pictures(ctx, []int{1, 1}) {
		if err != nil && len(changes) >= max(most, 1) && ctx.Err() == nil {
			break // Damage past the frames that are wanted does no harm.
		} else if err != nil {
			return nil, err
		}
		now := probe(p)
		if before == nil {
			width, height := p.Size()
			first, before, c.Aspect = *p, now, float64(width)/float64(height)
		}
		if len(changes) < leastSurvey {
			early = append(early, now...)
		}
		change := 0.0
		for i, v := range now {
			change += (v - before[i]) * (v - before[i])
		}
		if changes, before = append(changes, math.Sqrt(change)), now; len(changes) >= max(most, leastSurvey) {
			break
		}
	}
	if c.gain = 1 / first.White; first.Deep {
		c.stretch(early, first.White)
	}
	return changes, nil
}

// probe returns the file's own values at a lattice of pixels.
func probe(p *picture.Picture) []float64 {
	width, height := p.Size()
	values := make([]float64, probeSide*probeSide)
	for i := range values {
		values[i] = p.White * float64(p.Grey((2*(i%probeSide)+1)*width/(2*probeSide), (2*(i/probeSide)+1)*height/(2*probeSide)))
	}
	return values
}

// stretch makes frames visible that use little of their range, as a 12-bit camera's do in 16 bits.
// All frames get the same levels, or the change would look like smoke that comes and goes.
func (c *Clip) stretch(values []float64, white float64) {
	slices.Sort(values)
	outliers := len(values) / 5000 // dead and hot pixels
	low, high := values[outliers], values[len(values)-1-outliers]
	if high == low || high-low >= dimRange*white {
		return
	}
	if low > high/2 {
		c.black = low // a thermal camera's, or a bright field
	}
	c.gain = 1 / (high - c.black)
}

// Frame is one picture of a clip. It is good only until the next.
type Frame struct {
	Time float64 // as in Clip.Times

	picture     *picture.Picture
	black, gain float32
}

// Frames yields a frame for each of Times, until the first error. A video is shrunk to what the
// cells along x and y can use. With no cells it keeps its own resolution, as images always do.
func (c *Clip) Frames(ctx context.Context, cells []int) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		read, shown := 0, 0
		for p, err := range c.pictures(ctx, cells) {
			if err != nil {
				yield(Frame{}, err)
				return
			}
			if read++; c.repeated[read-1] {
				continue
			}
			frame := Frame{c.Times[shown], p, float32(c.black / p.White), float32(c.gain * p.White)}
			if shown++; !yield(frame, nil) || shown == len(c.Times) {
				return
			}
		}
		yield(Frame{}, fmt.Errorf("%s has lost frames since it was opened", c.files[0]))
	}
}

// Size is in pixels.
func (f Frame) Size() (width, height int) { return f.picture.Size() }

// Colors returns the frame cropped to cover the cells along x and y, indexed [y, x, 3] from 0 to about 1.
func (f Frame) Colors(cells []int) *array.Array {
	return f.brightened(f.picture.Colors(f.picture.Covering(cells)))
}

// Grey returns the brightness of every pixel, indexed [y, x] with row 0 at the bottom.
func (f Frame) Grey() *array.Array {
	width, height := f.Size()
	grey := array.New(height, width)
	for i := range grey.Data {
		grey.Data[i] = f.picture.Grey(i%width, i/width)
	}
	return f.brightened(grey)
}

func (f Frame) brightened(a *array.Array) *array.Array {
	for i, v := range a.Data {
		a.Data[i] = (v - f.black) * f.gain
	}
	return a
}
