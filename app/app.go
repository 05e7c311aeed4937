// Package app is Backdraft's command line: it reads the arguments, runs a command, and gives the exit status.
package app

import (
	"errors"
	"io"
	"os"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/alecthomas/kong"

	"backdraft/app/internal/progress"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
	exitSignal   = 128 // plus the signal's number
)

// console is where a command speaks: results go to out, and everything else to the meter.
type console struct {
	*progress.Meter
	out io.Writer
}

// Main runs the command that args spell, without the program's name, and returns the exit status.
// The window needs it called from the process's first thread.
func Main(args []string) int {
	c := &console{Meter: progress.New(os.Stderr), out: os.Stdout}
	// A long history is half the free memory, and the collector would otherwise let garbage match it.
	if free, known := gpu.HostMemory(); known && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(free / 4 * 3)
	}
	command, err := parse(args, c.out)
	if command != nil {
		err = command.Run(c)
	}
	c.Clear()
	if err != nil {
		c.Say("backdraft: %v", err)
	}
	return exitStatus(err)
}

func exitStatus(err error) int {
	stop, stopped := errors.AsType[*stopError](err)
	switch {
	case err == nil:
		return exitDone
	case stopped:
		return exitSignal + int(stop.signal)
	case scene.IsInput(err):
		return exitBadInput
	}
	return exitFailed
}

// parse returns neither a command nor an error when it has answered --help or --version.
func parse(args []string, out io.Writer) (*kong.Context, error) {
	answered := false
	parser, err := kong.New(&commands{},
		kong.Name("backdraft"), kong.Description(description), kong.Writers(out, os.Stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.Vars{"version": versionLine()}, kong.KindMapper(reflect.String, kong.MapperFunc(readText)),
		kong.Exit(func(int) { answered = true }))
	if err != nil {
		return nil, err
	}
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	command, err := parser.Parse(args)
	switch {
	case answered:
		return nil, nil
	case err != nil:
		return nil, usageError(parser, args, err)
	}
	return command, nil
}

// printTable lines up rows whose cells are parted by tabs.
func (c *console) printTable(rows []string) error {
	c.Clear()
	columns := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(columns, strings.Join(rows, "\n")+"\n"); err != nil {
		return err
	}
	return columns.Flush()
}
