package studio

import (
	"fmt"
	"image"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/ui/internal/worker"
)

const (
	plateBytes = 256 << 20 // over all frames, which are shrunk to fit
	plateWidth = 1280
)

// plate is the pictures behind the camera that is looked through, one for each step.
type plate struct {
	of     string         // says which
	frames []*image.NRGBA // those read so far
}

// at is nil while there is none. Past its end the plate stands still.
func (p plate) at(step int) *image.NRGBA {
	if len(p.frames) == 0 {
		return nil
	}
	return p.frames[min(step, len(p.frames)-1)]
}

func (s *Studio) keepPlate() {
	camera, d, of := s.Camera(), s.Scene().Domain, ""
	if camera != nil && camera.Plate != "" {
		of = fmt.Sprint(camera.Plate, d.Steps, d.Dt, camera.At(d, 0).Aspect)
	}
	if of == s.plate.of {
		return
	}
	s.workers.plater.Cancel()
	s.plate = plate{of: of}
	if of == "" {
		return
	}
	path, aspect := camera.Plate, camera.At(d, 0).Aspect
	s.workers.plater.Start(func(job worker.Job) error {
		return readPlate(job, path, d.Steps, d.Dt, aspect, func(frame *image.NRGBA) {
			job.Post(func() { s.plate.frames = append(s.plate.frames, frame) })
		})
	}, func(err error) {
		if err != nil {
			s.warn("The plate cannot be shown: " + err.Error())
		}
	})
}

// readPlate gives a picture for each step. A video plays in the scene's seconds, and numbered images one to a step.
func readPlate(job worker.Job, path string, steps int, dt, aspect float64, give func(*image.NRGBA)) error {
	const fastest = 120 // frames a second
	clip, err := footage.Open(job, path, max(steps, int(float64(steps)*dt*fastest))+1, footage.Even)
	if err != nil {
		return err
	}
	perStep := 1.0
	if clip.Interval > 0 {
		perStep = dt / clip.Interval
	}
	width := min(math.Sqrt(plateBytes/4*aspect/float64(min(steps+1, len(clip.Times)))), plateWidth)
	pixels, step := []int{max(int(width), 1), max(int(width/aspect), 1)}, 0
	for frame, err := range clip.Frames(job, pixels) {
		if err != nil || step > steps {
			return err
		}
		var picture *image.NRGBA
		for ; step <= steps && math.Round(float64(step)*perStep) <= frame.Time; step++ {
			if picture == nil {
				picture = imageOf(frame.Colors(pixels))
			}
			give(picture)
		}
	}
	return nil
}

// imageOf takes colours with row 0 at the bottom.
func imageOf(colors *array.Array) *image.NRGBA {
	height, width := colors.Shape[0], colors.Shape[1]
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y, row := range slices.Collect(slices.Chunk(colors.Data, 3*width)) {
		to := picture.Pix[(height-1-y)*picture.Stride:]
		for i, v := range row {
			to[i/3*4+i%3], to[i/3*4+3] = uint8(min(max(v, 0), 1)*255+0.5), 255
		}
	}
	return picture
}
