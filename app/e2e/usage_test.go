//go:build linux

package e2e

import (
	"maps"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"backdraft/assets"
)

func TestEveryCommandHasHelpWithExamples(t *testing.T) {
	d := newDesk(t)
	_, list, _ := strings.Cut(d.run(0, "--help").out.String(), "Commands:")
	var names []string
	for _, match := range regexp.MustCompile(`(?m)^  (\w+) `).FindAllStringSubmatch(list, -1) {
		names = append(names, match[1])
		if help := d.run(0, match[1]+" --help").out.String(); !regexp.MustCompile(`Examples:\s+backdraft`).MatchString(help) {
			t.Errorf("no examples in\n%s", help)
		}
	}
	if got, want := strings.Join(names, " "), "window solve run refine check sweep examples devices bench race validate pipe"; got != want {
		t.Errorf("the commands are %q, want %q", got, want)
	}
	if got := d.run(0, "--version").out.String(); !regexp.MustCompile(`^backdraft \d+\.\d+\.\d+ `).MatchString(got) {
		t.Errorf("the version is %q", got)
	}
}

func TestBadInputExitsWith2AndWritesNothing(t *testing.T) {
	d := newDesk(t)
	d.write("typo.toml", strings.Replace(shot, "steps", "stpes", 1))
	d.write("aimless.toml", "[domain]\ncells = [16, 16]\n")
	for line, cause := range map[string]string{
		"slove shot.toml --out out":                                 `no command "slove"`,
		"solve shot.toml":                                           "--out",
		"solve shot.toml --out out --fast":                          "--fast",
		"solve missing.toml --out out":                              "missing.toml",
		"solve mroph --out out":                                     "morph",
		"solve typo.toml --out out":                                 "steps",
		"solve aimless.toml --out out":                              "goal",
		"check aimless.toml --out out":                              "goal",
		"solve shot.toml --out out --set domain.dt=-1":              "domain.dt",
		"solve shot.toml --out out --set domain":                    "KEY=VALUE",
		"solve shot.toml --out out --fields smoke,colour":           "colour",
		"solve shot.toml --out out --format avi":                    "avi",
		"solve shot.toml --out out --every 0":                       "--every",
		"solve shot.toml --out out --every -2":                      "--every",
		"solve shot.toml --out out --size 100x0":                    "--size",
		"solve shot.toml --out out --size 99999":                    "16384",
		"solve shot.toml --out out --slice z":                       "3D",
		"solve shot.toml --out out --device 99":                     "--device",
		"solve shot.toml --out shot.toml":                           "shot.toml is a file",
		"solve shot.toml --out shot.toml/below":                     "shot.toml/below",
		"run shot.toml --out out --set domain.cells=[9,5]":          "8",
		"sweep shot.toml --out out --over solve.sead=1,2":           "seed",
		"sweep shot.toml --out out --over solve.seed":               "KEY=V1,V2",
		"sweep shot.toml --out out --over solve.seed=1 --device 99": "--device",
		"examples mroph out":                                        "morph",
		"examples morph":                                            "folder",
		"shot.toml":                                                 "no window",
	} {
		if p := d.run(2, line).says(cause); p.out.String() != "" || d.has("out") {
			p.fatalf("wrote something")
		}
	}
}

func TestMissingProgramsAreNamedBeforeAnyWork(t *testing.T) {
	d := newDesk(t)
	d.env = []string{"PATH=" + d.dir}
	d.run(2, "solve shot.toml --out out --format mp4").says("ffmpeg")
	d.run(2, "sweep shot.toml --out out --over solve.seed=1,2 --slurm").says("sbatch")
	if d.has("out") {
		t.Error("the work began")
	}
}

func TestExamplesAreListedAndCopiedOut(t *testing.T) {
	d := newDesk(t)
	list := d.run(0, "examples").out.String()
	for _, example := range assets.Examples() {
		d.run(0, "examples", example.Name, "copies/"+example.Name)
		d.must(os.CopyFS(d.path("originals/"+example.Name), example.Files))
		for _, card := range []string{assets.CardFile, assets.PictureFile} { // They are no part of the scene.
			d.must(os.Remove(d.path("originals/" + example.Name + "/" + card)))
		}
		if !regexp.MustCompile(`(?m)^` + example.Name + ` +\w`).MatchString(list) {
			t.Errorf("%s is not described in\n%s", example.Name, list)
		}
	}
	if !maps.Equal(d.contents("copies"), d.contents("originals")) {
		t.Error("the copies differ from the examples")
	}
	d.run(0, "run copies/morph/scene.toml --out out --format npy --set domain.cells=[16,16] --set domain.steps=2")
	d.run(0, "examples morph copies/morph")
	d.write("copies/morph/scene.toml", "# mine")
	d.run(2, "examples morph copies/morph").says("scene.toml")
	if d.read("copies/morph/scene.toml") != "# mine" {
		t.Error("an edited copy was overwritten")
	}
}

func TestADeviceIsChosenByNumberOrName(t *testing.T) {
	d := newDesk(t)
	match := regexp.MustCompile(`(?m)^(\d+) +(.+) \(default\)$`).FindStringSubmatch(d.run(0, "devices").out.String())
	if match == nil {
		t.Fatal("no device is marked as the default")
	}
	for _, choice := range []string{match[1], strings.ToUpper(match[2][:5])} {
		d.run(0, "run shot.toml --out out --format npy --device", choice)
		if got := d.report("out", "done").Renderer; got != match[2] {
			t.Errorf("--device %s chose %q, want %q", choice, got, match[2])
		}
	}
}

func TestTheServerBuildLinksNoX11(t *testing.T) {
	d := newDesk(t)
	program, err := exec.LookPath("backdraft")
	d.must(err)
	linked := d.launch("ldd", program).exits(0).out.String()
	if !strings.Contains(linked, "libEGL") || regexp.MustCompile(`libX|libxcb|libGLX`).MatchString(linked) {
		t.Errorf("it links\n%s", linked)
	}
}
