//go:build linux && slow

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// The script holds the checks: a moving camera against Cycles, the smoke's place and frames, and a file that is otherwise left alone.
func TestSlowARoundTripWithBlender(t *testing.T) {
	addon, err := filepath.Abs("../blender/backdraft_blender.py")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	blender := exec.CommandContext(t.Context(), "blender", "--background", "--factory-startup", "--python-exit-code", "1",
		"--python", "testdata/round_trip.py", "--", addon, "backdraft", dir)
	blender.Env = append(os.Environ(), "BLENDER_USER_SCRIPTS="+filepath.Join(dir, "scripts"), "BLENDER_USER_CONFIG="+dir)
	log, err := blender.CombinedOutput()
	misses := regexp.MustCompile(`(?m)^MISS.*`).FindAll(log, -1)
	if err != nil || len(misses) != 5 {
		t.Fatalf("Blender ends with %v:\n%s", err, log)
	}
	t.Logf("%s", misses)
}
