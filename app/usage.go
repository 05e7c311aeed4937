package app

import (
	"errors"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"backdraft/assets"
	"backdraft/sim/scene"
)

const description = `Backdraft directs fluids: it finds the winds, vortices or viscosity that make a flow meet its goals.
With no command it opens the window. A scene is a file, or the name of an example.

Examples:

	backdraft
	backdraft shot.toml
	backdraft solve morph --out out/morph

Exit status: 0 done; 1 the work failed; 2 bad input or usage; 128 + the signal when stopped, after saving.`

type commands struct {
	Version kong.VersionFlag `help:"Show the version."`

	Window   windowCommand   `cmd:"" default:"withargs" help:"Open the window (the default)."`
	Solve    solveCommand    `cmd:"" help:"Vary the unknowns to meet the goals, then replay the best result."`
	Run      runCommand      `cmd:"" help:"Simulate a scene as written."`
	Refine   refineCommand   `cmd:"" help:"Simulate a scene on a finer grid, following its own flow."`
	Check    checkCommand    `cmd:"" help:"Compare each unknown's adjoint gradient with finite differences."`
	Sweep    sweepCommand    `cmd:"" help:"Solve every combination of some values, here or on Slurm."`
	Examples examplesCommand `cmd:"" help:"List the built-in scenes, or copy one out."`
	Devices  devicesCommand  `cmd:"" help:"List the devices that --device chooses from."`
	Bench    benchCommand    `cmd:"" help:"Time each stage on this machine, or the window's frames."`
	Race     raceCommand     `cmd:"" help:"Time a morph between letters against another program."`
	Validate validateCommand `cmd:"" help:"Measure the solver against known answers, and write a page of plots."`
	Pipe     pipeCommand     `cmd:"" help:"Run a scene for the Python package, which starts this itself."`
}

// usageError adds where to find help. A misspelt command reads as a scene for the window, so it is told apart.
func usageError(parser *kong.Kong, args []string, err error) error {
	var names []string
	for _, command := range parser.Model.Children {
		names = append(names, command.Name)
	}
	switch {
	case len(args) > 0 && slices.Contains(names, args[0]):
		return scene.Inputf("%v\nSee backdraft %s --help", err, args[0])
	case len(args) > 0 && !strings.HasPrefix(args[0], "-") && !isScene(args[0]):
		return scene.Inputf("there is no command %q; choose from %s", args[0], strings.Join(names, ", "))
	}
	return scene.Inputf("%v\nA command comes first, as in backdraft solve SCENE --out DIR. See backdraft --help", err)
}

func isScene(name string) bool {
	_, isExample := assets.Find(name)
	_, err := os.Stat(name)
	return isExample || !errors.Is(err, os.ErrNotExist)
}

var negativeNumber = regexp.MustCompile(`^-[\d.]`)

// readText replaces kong's reader of strings, which damages a file's name that is not UTF-8,
// and takes the value in --range -1,1 for a flag.
func readText(ctx *kong.DecodeContext, target reflect.Value) error {
	if negativeNumber.MatchString(ctx.Scan.Peek().String()) {
		target.SetString(ctx.Scan.Pop().String())
		return nil
	}
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(token.String())
	}
	return err
}
