//go:build !nogui && linux

package app

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	asProgram = "BACKDRAFT_TEST_AS_PROGRAM"
	// Every wait is for a condition. This only catches a hang.
	patience = 3 * time.Minute
)

func init() { runtime.LockOSThread() }

// TestMain lets the test binary stand in for the program, which saves linking ImGui twice.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(Main(os.Args[1:]))
	}
	os.Exit(m.Run())
}

// screen is a 1280×720 Xvfb of the test's own, and the program that runs on it.
type screen struct {
	t       *testing.T
	dir     string
	env     []string
	program *exec.Cmd
	log     *bytes.Buffer
	ended   chan struct{}
	window  string
}

func newScreen(t *testing.T) *screen {
	s := &screen{t: t, dir: t.TempDir()}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-fbdir", s.dir, "-nolisten", "tcp", "-noreset", "-nocursor")
	out, err := server.StdoutPipe()
	s.must(err)
	s.must(server.Start())
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	number, err := bufio.NewReader(out).ReadString('\n')
	s.must(err)
	s.env = append(os.Environ(), "DISPLAY=:"+strings.TrimSpace(number), "XDG_STATE_HOME="+s.dir, "XDG_CURRENT_DESKTOP=", asProgram+"=1")
	return s
}

func (s *screen) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *screen) launch(args ...string) {
	self, err := os.Executable()
	s.must(err)
	program, ended := exec.Command(self, args...), make(chan struct{})
	s.program, s.ended, s.log = program, ended, &bytes.Buffer{}
	program.Env, program.Dir, program.Stderr = s.env, s.dir, s.log
	s.must(program.Start())
	go func() {
		_ = program.Wait()
		close(ended)
	}()
	s.t.Cleanup(func() {
		_ = program.Process.Kill()
		<-ended
	})
}

// open starts the program, and waits until it has drawn its canvas.
func (s *screen) open(args ...string) {
	s.t.Helper()
	s.await("an empty screen", func() bool { return s.pixel(5, 400) == color.RGBA{A: 255} })
	s.launch(args...)
	s.await("the window", func() bool {
		s.window, _ = s.xdotool("search", "--onlyvisible", "--name", "Backdraft")
		return s.window != "" && s.pixel(5, 400).B > 0
	})
	s.do("mousemove 640 700")
}

func (s *screen) xdotool(args ...string) (string, error) {
	cmd := exec.Command("xdotool", args...)
	cmd.Env = s.env
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

// do runs a chain of xdotool commands.
func (s *screen) do(chain string) {
	s.t.Helper()
	_, err := s.xdotool(strings.Fields(chain)...)
	s.must(err)
}

// enter types text, and presses Enter.
func (s *screen) enter(text string) {
	_, err := s.xdotool("type", "--", text)
	s.must(err)
	s.do("key Return")
}

// drag jumps the mouse along x, y pairs with the left button down, and then parks it on the status bar.
func (s *screen) drag(path ...int) {
	chain := fmt.Sprintf("mousemove %d %d mousedown 1", path[0], path[1])
	for i := 2; i < len(path); i += 2 {
		chain += fmt.Sprintf(" mousemove %d %d", path[i], path[i+1])
	}
	s.do(chain + " mouseup 1 mousemove 640 700")
}

func (s *screen) await(what string, reached func() bool) {
	s.t.Helper()
	for start := time.Now(); !reached(); time.Sleep(40 * time.Millisecond) {
		select {
		case <-s.ended:
			s.t.Fatalf("the program ended before %s: %v\n%s", what, s.program.ProcessState, s.log)
		default:
		}
		if time.Since(start) > patience {
			s.t.Fatal("never saw " + what)
		}
	}
}

func (s *screen) awaitTitle(want string) {
	s.t.Helper()
	s.await("the title "+want, func() bool {
		title, _ := s.xdotool("getwindowname", s.window)
		return title == want
	})
}

func (s *screen) awaitExit(status int) {
	s.t.Helper()
	select {
	case <-s.ended:
	case <-time.After(patience):
		s.t.Fatal("the program never ended")
	}
	if s.ended = nil; s.program.ProcessState.ExitCode() != status {
		s.t.Fatalf("%v, want status %d\n%s", s.program.ProcessState, status, s.log)
	}
}

// pixels reads the screen from Xvfb's XWD file, whose header is big-endian and whose pixels are BGRX.
func (s *screen) pixels() func(x, y int) color.RGBA {
	data, err := os.ReadFile(filepath.Join(s.dir, "Xvfb_screen0"))
	s.must(err)
	word := func(i int) int { return int(binary.BigEndian.Uint32(data[4*i:])) }
	rows, stride := data[word(0)+12*word(19):], word(12)
	return func(x, y int) color.RGBA {
		p := rows[y*stride+4*x:]
		return color.RGBA{p[2], p[1], p[0], 255}
	}
}

func (s *screen) pixel(x, y int) color.RGBA { return s.pixels()(x, y) }

// find counts the pixels of some kind in a rectangle, and gives their mean place.
func (s *screen) find(within image.Rectangle, kind func(color.RGBA) bool) (count int, center image.Point) {
	at := s.pixels()
	for y := within.Min.Y; y < within.Max.Y; y++ {
		for x := within.Min.X; x < within.Max.X; x++ {
			if kind(at(x, y)) {
				count, center = count+1, center.Add(image.Pt(x, y))
			}
		}
	}
	return count, center.Div(max(count, 1))
}
