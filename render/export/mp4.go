package export

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"backdraft/render/internal/ink"
	"backdraft/sim/scene"
)

// ffmpeg is the program, and the arguments that choose the best encoder that it was built with.
type ffmpeg struct {
	path  string
	codec []string
}

func findFFmpeg() (ffmpeg, error) {
	path, err := exec.LookPath("ffmpeg")
	if err != nil {
		return ffmpeg{}, scene.Inputf("mp4 needs the ffmpeg program, which is not on the PATH; install ffmpeg, or choose gif or png")
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	encoders, err := exec.CommandContext(ctx, path, "-hide_banner", "-encoders").Output()
	if err != nil {
		return ffmpeg{}, fmt.Errorf("mp4 needs ffmpeg, and %s does not run: %w", path, err)
	}
	for _, codec := range [][]string{{"libx264", "-crf", "16", "-preset", "veryfast"}, {"mpeg4", "-q:v", "2"}} {
		if bytes.Contains(encoders, []byte(" "+codec[0]+" ")) {
			return ffmpeg{path, codec}, nil
		}
	}
	return ffmpeg{}, fmt.Errorf("%s has neither the libx264 nor the mpeg4 encoder; install a fuller ffmpeg, or choose gif or png", path)
}

// mp4Screen pipes pixels to ffmpeg, which fills a draft's file.
type mp4Screen struct {
	ctx      context.Context
	folder   *Folder
	name     string
	fps      float64
	backdrop color.NRGBA

	draft     *draft
	command   *exec.Cmd // nil unless it is running
	input     io.WriteCloser
	complaint bytes.Buffer
	even      *image.NRGBA
}

func (s *mp4Screen) show(_ int, picture *image.NRGBA) error {
	size := picture.Rect.Size()
	if s.draft == nil {
		s.even = image.NewNRGBA(image.Rect(0, 0, size.X+size.X%2, size.Y+size.Y%2))
		if err := s.start(); err != nil {
			return err
		}
	}
	ink.Flatten(picture, s.backdrop)
	// yuv420p needs even sides, so an odd one repeats its last pixel.
	for y := range s.even.Rect.Dy() {
		from, to := picture.Pix[min(y, size.Y-1)*picture.Stride:][:4*size.X], s.even.Pix[y*s.even.Stride:][:s.even.Stride]
		copy(to, from)
		copy(to[len(to)-4:], from[len(from)-4:])
	}
	if _, err := s.input.Write(s.even.Pix); err != nil {
		return cmp.Or(s.wait(), s.draft.failed(err))
	}
	return nil
}

func (s *mp4Screen) start() error {
	program, err := findFFmpeg()
	if err != nil {
		return err
	}
	if s.draft, err = s.folder.draft(s.name); err != nil {
		return err
	}
	path, err := filepath.Abs(s.draft.file.Name())
	if err != nil {
		return err
	}
	arguments := []string{
		"-v", "error", "-xerror", "-y",
		"-f", "rawvideo", "-pixel_format", "rgba", "-video_size", fmt.Sprintf("%dx%d", s.even.Rect.Dx(), s.even.Rect.Dy()),
		"-framerate", strconv.FormatFloat(s.fps, 'f', -1, 64), "-i", "pipe:0",
		// From version 7.1 on, ffmpeg takes the colour tags from the frames and ignores its options for them.
		"-vf", "scale=out_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format=yuv420p," +
			"setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv",
		"-c:v",
	}
	// "file:" keeps any name from being read as an option or a protocol.
	arguments = append(append(arguments, program.codec...), "-movflags", "+faststart", "-f", "mp4", "file:"+path)
	command := exec.CommandContext(s.ctx, program.path, arguments...)
	command.Stderr = &s.complaint
	if s.input, err = command.StdinPipe(); err == nil {
		err = command.Start()
	}
	if err != nil {
		return fmt.Errorf("cannot start ffmpeg: %w", err)
	}
	s.command = command
	return nil
}

func (s *mp4Screen) wait() error {
	_ = s.input.Close()
	err := s.command.Wait()
	s.command = nil
	if err == nil {
		return nil
	}
	if s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	reason, _, _ := strings.Cut(strings.TrimSpace(s.complaint.String()), "\n")
	return s.draft.failed(fmt.Errorf("ffmpeg failed: %s", cmp.Or(reason, err.Error())))
}

func (s *mp4Screen) finish() (err error) {
	if err := s.wait(); err != nil {
		return err
	}
	if s.draft.stamp, err = stampOf(s.draft.file.Name()); err != nil {
		return s.draft.failed(err)
	}
	return s.draft.publish()
}

func (s *mp4Screen) close() {
	if s.command != nil {
		_ = s.command.Process.Kill()
		_ = s.wait()
	}
	if s.draft != nil {
		s.draft.discard()
	}
}
