package sweep

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestScriptKeepsTextAsText(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "Ada's $HOME %j")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(dir, "print arguments")
	if err := os.WriteFile(program, []byte("#!/bin/sh\nprintf '%s\\0' \"$PWD\" \"$@\""), 0o777); err != nil {
		t.Fatal(err)
	}
	args := []string{"it's", `"$(echo no)"`, "`echo no`; echo no", "two\r\nlines\n#SBATCH --hold", `back\slash`, "*", ""}
	script := Job{WorkDir: dir, Program: program, Args: args}.script([]int{4, 17, 2000})
	if strings.Contains(script, "\r\n") {
		t.Error("sbatch would refuse the script for its DOS line ends")
	}
	sh := exec.Command("sh", "-c", script)
	sh.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	out, err := sh.Output()
	if err != nil {
		t.Fatal(err)
	}
	want := slices.Concat([]string{dir, "sweep", "--task=17"}, args, []string{""})
	if got := strings.Split(string(out), "\x00"); !slices.Equal(got, want) {
		t.Errorf("the program got %q, want %q", got, want)
	}
}
