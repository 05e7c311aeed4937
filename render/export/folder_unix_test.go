//go:build unix

package export

import (
	"maps"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

func TestOneWriterAtATime(t *testing.T) {
	dir := t.TempDir()
	folder := open(t, dir)
	_, err := OpenFolder(dir)
	wantInputError(t, err, "another Backdraft")
	must(t, folder.Close())
	must(t, open(t, dir).Close())
}

const childFolder = "BACKDRAFT_TEST_FOLDER"

// again runs the calling test in a process of its own, which is told of a folder.
func again(t *testing.T, dir string) ([]byte, error) {
	command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	command.Env = append(os.Environ(), childFolder+"="+dir)
	return command.CombinedOutput()
}

func TestAKilledRunIsClearedUp(t *testing.T) {
	if dir := os.Getenv(childFolder); dir != "" {
		o := Options{Formats: []Format{NPY, PNG, GIF}, Width: 8, Progress: func(stage string, done, _ int) {
			if stage == "drawing smoke" && done == 5 {
				must(t, syscall.Kill(os.Getpid(), syscall.SIGKILL))
			}
		}}
		must(t, source(patterned).export(t.Context(), nil, dir, newScene(9, 8, 8), o))
		return
	}
	dir := t.TempDir()
	if out, err := again(t, dir); err == nil || len(contents(t, dir)) < 15 {
		t.Fatalf("the run should have died with its frames half drawn: %v\n%s", err, out)
	}
	must(t, source(patterned).export(t.Context(), nil, dir, newScene(1, 9, 9), Options{Fields: []solve.Field{solve.Smoke}, Formats: []Format{NPY}}))
	wantFiles(t, dir, "smoke/0000.npy", "smoke/0001.npy")
}

// A limit on the size of a process's files stands in for a full disk.
func TestAFullDiskKeepsTheLastGoodFiles(t *testing.T) {
	if os.Getenv(childFolder) == "" {
		if out, err := again(t, t.TempDir()); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	var usual syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	for _, format := range Formats() {
		o := Options{Formats: []Format{format}, Width: 200}
		dir := exported(t, patterned, newScene(2, 8, 8), o)
		before := contents(t, dir)
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 400, Max: usual.Max}))
		err := source(patterned).export(t.Context(), nil, dir, newScene(1, 40, 40), o)
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))
		if err == nil || scene.IsInput(err) || !strings.Contains(err.Error(), "cannot write") || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s: got %v", format, err)
		}
		if !maps.Equal(contents(t, dir), before) {
			t.Errorf("%s: the folder has changed", format)
		}
		must(t, source(patterned).export(t.Context(), nil, dir, newScene(1, 40, 40), o))
	}
}
