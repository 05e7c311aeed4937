package footage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"backdraft/assets/internal/picture"
)

// containers are those that hold their own frames. Playlists and scripts are left out, since they name other files and URLs.
const containers = "mov,matroska,avi,mpeg,mpegts,mpegvideo,m4v,h264,hevc,flv,asf,ogg,mxf,nut,ivf,dv,yuv4mpegpipe,cine,ser"

var errOldFFmpeg = errors.New("this ffmpeg is too old; install version 4 or later")

func video(ctx context.Context, path string, cells []int) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		show := func(p *picture.Picture) bool { return yield(p, nil) }
		err := playVideo(ctx, path, cells, "-fps_mode", show)
		if errors.Is(err, errOldFFmpeg) {
			err = playVideo(ctx, path, cells, "-vsync", show) // its name before version 5.1
		}
		if err != nil {
			yield(nil, inFile(path, err))
		}
	}
}

// arguments asks for every frame once, upright and with square pixels, as a stream of PAM images.
func arguments(absolute string, cells []int, timingFlag string) []string {
	// ffmpeg shrinks a large video much faster than we would, and four pixels a cell are plenty.
	shrink := fmt.Sprintf("min(1,max(%d/(iw*sar),%d/ih))", max(4*cells[0], 720), max(4*cells[1], 720))
	return []string{
		"-nostdin", "-v", "error", "-max_pixels", "100000000",
		"-protocol_whitelist", "file", "-format_whitelist", containers, "-i", "file:" + absolute,
		"-map", "0:V:0", timingFlag, "passthrough",
		"-vf", fmt.Sprintf("scale=w='max(1,round(iw*sar*%[1]s))':h='max(1,round(ih*%[1]s))':flags=area+accurate_rnd+full_chroma_int", shrink),
		"-pix_fmt", "rgba", "-c:v", "pam", "-f", "image2pipe", "pipe:1",
	}
}

func playVideo(ctx context.Context, path string, cells []int, timingFlag string, show func(*picture.Picture) bool) error {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return errors.New("reading a video needs the ffmpeg program, which is not on the PATH; install it, or use a GIF or numbered images")
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	command := exec.CommandContext(ctx, program, arguments(absolute, cells, timingFlag)...)
	var log complaints
	command.Stderr = &log
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return fmt.Errorf("cannot run ffmpeg: %w", err)
	}
	for stream := bufio.NewReader(pipe); ; {
		frame, err := readPAM(stream)
		if errors.Is(err, io.EOF) {
			return log.explain(command.Wait())
		}
		if err != nil || !show(picture.New(frame)) {
			stop()
			_ = command.Wait() // It was killed, so its status says nothing.
			return err
		}
	}
}

// readPAM reads one image as ffmpeg writes it. It returns io.EOF when there are no more.
func readPAM(stream *bufio.Reader) (image.Image, error) {
	if _, err := stream.Peek(1); err != nil {
		return nil, err
	}
	var width, height int
	if _, err := fmt.Fscanf(stream, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n", &width, &height); err != nil {
		return nil, errors.New("ffmpeg's output is not the stream of images that was asked for")
	}
	if err := picture.CheckSize(width, height); err != nil {
		return nil, err
	}
	frame := image.NewNRGBA(image.Rect(0, 0, width, height))
	if _, err := io.ReadFull(stream, frame.Pix); err != nil {
		return nil, errors.New("ffmpeg stopped in the middle of a frame")
	}
	return frame, nil
}

// complaints keeps the start of ffmpeg's log.
type complaints struct{ text []byte }

func (c *complaints) Write(p []byte) (int, error) {
	c.text = append(c.text, p[:min(len(p), headBytes-len(c.text))]...)
	return len(p), nil
}

func (c *complaints) explain(exit error) error {
	says := func(words string) bool { return strings.Contains(string(c.text), words) }
	switch {
	case says("partial file"), says("ended prematurely"), says("moov atom not found"):
		return errors.New("this video is cut short, or is not a video")
	case exit == nil:
		return nil
	case says("Unrecognized option"):
		return errOldFFmpeg
	case says("exceeds specified max pixel count"):
		return errors.New("its frames are past the limit of 100 megapixels an image")
	case says("not on whitelist"):
		return errors.New("it is not a video such as MP4, MOV, MKV, WebM or AVI; a playlist, which names other files, is never followed")
	case says("matches no streams"):
		return errors.New("there is no picture in it")
	}
	first, _, _ := strings.Cut(strings.TrimSpace(string(c.text)), "\n")
	return fmt.Errorf("ffmpeg cannot read it as a video: %s (%w)", regexp.MustCompile(`^\[.*?\] `).ReplaceAllString(first, ""), exit)
}
