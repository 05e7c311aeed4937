// Package video reads the frames of a video and their times, through the ffmpeg program.
package video

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"backdraft/assets/internal/picture"
)

// containers are those that hold their own frames. Playlists and scripts are left out, since they name other files and URLs.
const containers = "mov,matroska,avi,mpeg,mpegts,mpegvideo,m4v,h264,hevc,flv,asf,ogg,mxf,nut,ivf,dv,yuv4mpegpipe,cine,ser"

var errOldFFmpeg = errors.New("this ffmpeg is too old; install version 4 or later")

// Tick is how finely a video gives its times, in seconds: as in Matroska, the coarsest.
const Tick = 0.001

const logBytes = 64 << 10

// Holds reports whether a file's first bytes are those of a usual container.
func Holds(head []byte) bool {
	at := func(offset int, marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(mark)) })
	}
	const packet = 188 // of an MPEG transport stream
	return at(4, "ftyp", "moov", "mdat", "wide") && !at(8, "hei", "mif1", "avif") || at(0, "RIFF") && at(8, "AVI ") ||
		at(0, "\x1a\x45\xdf\xa3", "\x00\x00\x01\xba", "\x00\x00\x01\xb3", "\x30\x26\xb2\x75", "\x06\x0e\x2b\x34", "OggS", "FLV\x01", "YUV4MPEG") ||
		at(0, "G\x40") && at(packet, "G") && at(2*packet, "G")
}

// Frames yields each frame until the first error, shrunk to what some cells along x and y can use, or with none as it is.
func Frames(ctx context.Context, path string, cells []int) iter.Seq2[*picture.Picture, error] {
	return func(yield func(*picture.Picture, error) bool) {
		filters := "scale=" + frameSize(cells) + ":flags=area+accurate_rnd+full_chroma_int,format=rgba|rgba64be"
		err := runFFmpeg(ctx, path, []string{"-vf", filters, "-c:v", "pam", "-f", "image2pipe"}, func(stream *bufio.Reader) error {
			for {
				p, err := picture.ReadNetpbm(stream)
				if err != nil || !yield(p, nil) {
					return err
				}
			}
		})
		if err != nil {
			yield(nil, err)
		}
	}
}

// frameSize makes pixels square. ffmpeg shrinks a large video much faster than we would, and four pixels a cell are plenty.
func frameSize(cells []int) string {
	shrink := "1"
	if cells != nil {
		shrink = fmt.Sprintf("min(1,max(%d/(iw*sar),%d/ih))", max(4*cells[0], 720), max(4*cells[1], 720))
	}
	return fmt.Sprintf("w='max(1,round(iw*sar*%[1]s))':h='max(1,round(ih*%[1]s))'", shrink)
}

// Times returns when the first frames are shown, in seconds.
func Times(ctx context.Context, path string, count int) (times []float64, err error) {
	output := []string{"-frames:v", strconv.Itoa(count), "-vf", "scale=2:2:flags=neighbor", "-enc_time_base", "1:1000000", "-f", "framecrc"}
	err = runFFmpeg(ctx, path, output, func(stream *bufio.Reader) error {
		for {
			line, err := stream.ReadString('\n')
			if err != nil {
				return err
			}
			var decoded, shown int64
			if _, err := fmt.Sscanf(line, "0, %d, %d,", &decoded, &shown); err == nil {
				times = append(times, float64(shown)/1e6)
			}
		}
	})
	return times, err
}

// runFFmpeg has ffmpeg write every frame of a video once, upright, and hands its output to read.
// That returns io.EOF if it has read it all.
func runFFmpeg(ctx context.Context, path string, output []string, read func(*bufio.Reader) error) error {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return errors.New("reading a video needs the ffmpeg program, which is not on the PATH; install it, or use a GIF or numbered images")
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	for _, timingFlag := range []string{"-fps_mode", "-vsync"} { // its names since version 5.1, and before
		input := []string{
			"-nostdin", "-v", "error", "-max_pixels", "100000000",
			"-protocol_whitelist", "file", "-format_whitelist", containers, "-i", "file:" + absolute,
			"-map", "0:V:0", timingFlag, "passthrough",
		}
		if err = pipeFrom(ctx, program, slices.Concat(input, output, []string{"pipe:1"}), read); !errors.Is(err, errOldFFmpeg) {
			break
		}
	}
	return err
}

func pipeFrom(ctx context.Context, program string, arguments []string, read func(*bufio.Reader) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	command := exec.CommandContext(ctx, program, arguments...)
	var log complaints
	command.Stderr = &log
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return fmt.Errorf("cannot run ffmpeg: %w", err)
	}
	if err = read(bufio.NewReader(pipe)); errors.Is(err, io.EOF) {
		return log.explain(command.Wait())
	}
	stop()
	_ = command.Wait() // It was killed, so its status says nothing.
	return err
}

// complaints keeps the start of ffmpeg's log.
type complaints struct{ text []byte }

func (c *complaints) Write(p []byte) (int, error) {
	c.text = append(c.text, p[:min(len(p), logBytes-len(c.text))]...)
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
