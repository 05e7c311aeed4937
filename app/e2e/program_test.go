//go:build linux

// Package e2e tests the built program from outside, as a script would use it.
package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	_ "backdraft/app" // so that go test runs these again when the program changes
	"backdraft/assets/array"
)

// patience is far more than anything here needs. It only keeps a hang from taking the whole run.
const patience = 2 * time.Minute

const shot = `
[domain]
cells = [32, 32]
steps = 12
dt = 0.05

[smoke]
ball = { center = [0.42, 0.5], radius = 0.16 }

[[keyframe]]
step = 12
box = { min = [0.42, 0.36], max = [0.70, 0.64] }
match_volume = true

[wind]
count = 100

[solve]
start = "zero"
iterations = 3
`

// TestMain builds the program as a server would have it, and puts it first on the PATH.
func TestMain(m *testing.M) {
	if err := withProgram(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withProgram(m *testing.M) (err error) {
	dir, err := os.MkdirTemp("", "backdraft-e2e-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-tags", "nogui", "-o", dir, "backdraft").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	err = errors.Join(
		os.Setenv("PATH", dir+":"+os.Getenv("PATH")+":/usr/sbin"),
		os.Setenv("LP_NUM_THREADS", "0"), // Threads only slow llvmpipe on tiny grids.
		os.Unsetenv("DISPLAY"), os.Unsetenv("WAYLAND_DISPLAY"), os.Unsetenv("BACKDRAFT_DEVICE"))
	if err == nil {
		m.Run()
	}
	return err
}

// desk is a folder to work in, with shot.toml in it.
type desk struct {
	*testing.T
	dir string
	env []string
}

func newDesk(t *testing.T) *desk {
	t.Parallel()
	d := &desk{T: t, dir: t.TempDir()}
	d.write("shot.toml", shot)
	return d
}

func (d *desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *desk) path(name string) string { return filepath.Join(d.dir, name) }

func (d *desk) write(name, text string) {
	d.Helper()
	d.must(os.MkdirAll(filepath.Dir(d.path(name)), 0o777))
	d.must(os.WriteFile(d.path(name), []byte(text), 0o666))
}

func (d *desk) read(name string) string {
	d.Helper()
	data, err := os.ReadFile(d.path(name))
	d.must(err)
	return string(data)
}

func (d *desk) has(name string) bool {
	_, err := os.Lstat(d.path(name))
	return err == nil
}

// contents maps each file under a folder to what it holds, leaving out the hidden ones.
func (d *desk) contents(dir string) map[string]string {
	d.Helper()
	files := map[string]string{}
	d.must(fs.WalkDir(os.DirFS(d.path(dir)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			files[name] = d.read(filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

func (d *desk) array(name string) *array.Array {
	d.Helper()
	a, err := array.ReadNPY([]byte(d.read(name)))
	d.must(err)
	return a
}

// report is what a script knows of report.json.
type report struct {
	Format            int
	Status, Error     string
	Renderer          string
	Seconds           float64
	DeviceBytes       int64    `json:"device_bytes"`
	ForwardSeconds    *float64 `json:"forward_seconds"`
	BackwardSeconds   *float64 `json:"backward_seconds"`
	PoissonIterations *float64 `json:"poisson_iterations"`
	VolumeError       *float64 `json:"volume_error"`
	Loss, Viscosity   float64
	Iterations        []struct {
		Seconds, Loss float64
		Cells         []int
	}
	Keyframes []struct {
		Step          int
		IoU, Residual float64
	}
	Vortices []struct {
		Center, End      []float64
		Strength, Radius float64
	}
	Checks []struct {
		Name             string
		Adjoint          float64
		FiniteDifference float64 `json:"finite_difference"`
	}
}

func (d *desk) report(dir, status string) (r report) {
	d.Helper()
	d.must(json.Unmarshal([]byte(d.read(dir+"/report.json")), &r))
	if r.Format != 1 || r.Status != status {
		d.Fatalf("%s has format %d and status %q (%s), want 1 and %q", dir, r.Format, r.Status, r.Error, status)
	}
	return r
}

// transcript gathers what a process prints while the test reads it.
type transcript struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (t *transcript) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.Write(data)
}

func (t *transcript) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.String()
}

type process struct {
	desk     *desk
	cmd      *exec.Cmd
	out, log transcript
	ended    chan struct{}
}

// launch starts a program in a process group of its own, which ends with the test.
func (d *desk) launch(program string, args ...string) *process {
	d.Helper()
	p := &process{desk: d, cmd: exec.Command(program, args...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Env = d.dir, slices.Concat(os.Environ(), []string{"PWD=" + d.dir}, d.env)
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = &p.out, &p.log, 10*time.Second
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	d.must(p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // The status is read from ProcessState.
		close(p.ended)
	}()
	d.Cleanup(func() {
		if p.running() {
			_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL)
		}
		<-p.ended
	})
	return p
}

// start starts Backdraft with the words of a line, and then with any arguments that hold spaces.
func (d *desk) start(line string, more ...string) *process {
	d.Helper()
	return d.launch("backdraft", append(strings.Fields(line), more...)...)
}

func (d *desk) run(status int, line string, more ...string) *process {
	d.Helper()
	return d.start(line, more...).exits(status)
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) fatalf(format string, args ...any) {
	p.desk.Helper()
	p.desk.Fatalf("%q %s\n%s%s", p.cmd.Args, fmt.Sprintf(format, args...), &p.out, &p.log)
}

// exits waits for a status, which is -1 for death by a signal.
func (p *process) exits(status int) *process {
	p.desk.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.fatalf("never ended")
	}
	if got := p.cmd.ProcessState.ExitCode(); got != status || strings.Contains(p.log.String(), "goroutine ") {
		p.fatalf("exited with %d, want %d and no panic", got, status)
	}
	return p
}

func (p *process) says(text string) *process {
	p.desk.Helper()
	if !strings.Contains(p.log.String(), text) {
		p.fatalf("did not say %q", text)
	}
	return p
}

// until waits for something to come true while the process runs.
func (p *process) until(what string, holds func() bool) *process {
	p.desk.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if !p.running() || time.Now().After(deadline) {
			p.fatalf("never came to %s", what)
		}
	}
	return p
}

func (p *process) untilSaid(text string) *process {
	p.desk.Helper()
	return p.until(text, func() bool { return strings.Contains(p.log.String(), text) })
}

// The first iteration only measures the start.
var improvement = regexp.MustCompile(`iteration ([2-9]|\d\d+), loss`)

func (p *process) untilImproved() *process {
	p.desk.Helper()
	return p.until("an improvement", func() bool { return improvement.MatchString(p.log.String()) })
}

func (p *process) untilWritten(name string) *process {
	p.desk.Helper()
	return p.until(name, func() bool { return p.desk.has(name) })
}

func (p *process) signal(signal syscall.Signal) *process {
	p.desk.Helper()
	p.desk.must(p.cmd.Process.Signal(signal))
	return p
}

// interrupt does as Ctrl+C does, and reaches the process's children too.
func (p *process) interrupt() *process {
	p.desk.Helper()
	p.desk.must(syscall.Kill(-p.cmd.Process.Pid, syscall.SIGINT))
	return p
}
