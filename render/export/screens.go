package export

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export/internal/gif"
	"backdraft/render/internal/ink"
)

// picture is a frame as it is shown, or as a compositor wants it.
type picture interface {
	*image.NRGBA | *render.Layers
}

// screen takes pictures of one size, in order, into the files of one format.
type screen[P picture] interface {
	show(step int, picture P) error
	finish() error
	// close drops whatever has not been finished.
	close()
}

type screens[P picture] []screen[P]

// newScreens puts PNG first, since the movies take away a picture's alpha.
func (j *job) newScreens(name string, formats []Format, fps float64) screens[*image.NRGBA] {
	var all screens[*image.NRGBA]
	_, backdrop := render.Colors(j.scene.Look)
	if slices.Contains(formats, PNG) {
		all = append(all, &pngScreen{job: j, field: solve.Field(name)})
	}
	if slices.Contains(formats, GIF) {
		all = append(all, &gifScreen{folder: j.folder, name: name + ".gif", fps: fps, backdrop: backdrop, seamless: j.Loop})
	}
	if slices.Contains(formats, MP4) {
		all = append(all, &mp4Screen{ctx: j.ctx, folder: j.folder, name: name + ".mp4", fps: fps, backdrop: backdrop})
	}
	return all
}

func (j *job) newLayerScreens(field solve.Field) (all screens[*render.Layers]) {
	if slices.Contains(j.Formats, EXR) {
		all = append(all, exrScreen{j, field})
	}
	if slices.Contains(j.Formats, Flipbook) {
		all = append(all, &flipbook{job: j, field: field})
	}
	return all
}

func (all screens[P]) show(step int, picture P) error {
	for _, s := range all {
		if err := s.show(step, picture); err != nil {
			return err
		}
	}
	return nil
}

func (all screens[P]) finish() error {
	for _, s := range all {
		if err := s.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (all screens[P]) close() {
	for _, s := range all {
		s.close()
	}
}

// pngScreen is also its encoder's pool of one buffer.
type pngScreen struct {
	job    *job
	field  solve.Field
	buffer *png.EncoderBuffer
}

func (s *pngScreen) show(step int, picture *image.NRGBA) error {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: s}
	return s.job.folder.frame(s.job.frameName(s.field, step, PNG), func(w io.Writer) error { return encoder.Encode(w, picture) })
}

func (s *pngScreen) Get() *png.EncoderBuffer       { return s.buffer }
func (s *pngScreen) Put(buffer *png.EncoderBuffer) { s.buffer = buffer }
func (s *pngScreen) finish() error                 { return nil }
func (s *pngScreen) close()                        {}

type gifScreen struct {
	folder   *Folder
	name     string
	fps      float64
	backdrop color.NRGBA
	seamless bool
	draft    *draft
	writer   *gif.Writer
}

func (s *gifScreen) show(_ int, picture *image.NRGBA) (err error) {
	if s.draft == nil {
		if s.draft, err = s.folder.draft(s.name); err != nil {
			return err
		}
		s.writer = gif.NewWriter(s.draft, s.fps)
		s.writer.Seamless = s.seamless
	}
	ink.Flatten(picture, s.backdrop)
	if err := s.writer.Add(picture); err != nil {
		return s.draft.failed(err)
	}
	return nil
}

func (s *gifScreen) finish() error {
	if err := s.writer.Close(); err != nil {
		return s.draft.failed(err)
	}
	return s.draft.publish()
}

func (s *gifScreen) close() {
	if s.draft != nil {
		s.draft.discard()
	}
}
