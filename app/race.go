package app

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"backdraft/app/internal/progress"
	"backdraft/app/internal/race"
	"backdraft/sim/scene"
)

type raceCommand struct {
	Peer        []string `arg:"" help:"The other program and its arguments, after --."`
	Pairs       []string `default:"GR" placeholder:"LIST" help:"The letters of each morph, such as GR,AP. The default is GR."`
	Letters     string   `placeholder:"DIR" help:"A folder of pictures such as G.png, black on white, in place of the built-in font."`
	Starts      []string `default:"plan,zero" enum:"plan,zero" placeholder:"LIST" help:"Backdraft's starts: plan, zero, or by default both."`
	Cells       int      `default:"256" help:"Cells a side."`
	Steps       int      `default:"100" help:"Steps, which last a second in all."`
	Residual    float64  `default:"0.06" help:"The finishing line."`
	PeerSeconds float64  `default:"300" help:"When the peer is to give up."`
	OneThread   bool     `help:"Keep both to one thread, and compare processor time, as suits a busy machine."`
	JSON        bool     `help:"Print JSON in place of a table."`
}

func (*raceCommand) Help() string {
	return `The peer is run as PEER START.png TARGET.png --cells N --steps N --residual R --seconds S.
Its last line of output must be JSON with the keys iou, residual and volume_error.

Examples:

	backdraft race -- python3 autodiff_smoke.py
	backdraft race --pairs GR,AP --starts zero --one-thread -- ./peer`
}

func (cmd *raceCommand) Run(c *console) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	r := race.Race{
		Program: program, Peer: cmd.Peer, Letters: cmd.Letters, Cells: cmd.Cells, Steps: cmd.Steps,
		Residual: cmd.Residual, PeerSeconds: cmd.PeerSeconds, OneThread: cmd.OneThread,
	}
	for _, start := range cmd.Starts {
		r.Starts = append(r.Starts, scene.Start(start))
	}
	if cmd.Steps < 1 || !(cmd.Residual > 0) || !(cmd.PeerSeconds > 0) {
		return scene.Inputf("--steps, --residual and --peer-seconds must be more than 0")
	}
	var morphs [][]string
	for _, pair := range cmd.Pairs {
		letters := strings.Split(pair, "")
		if len(letters) != 2 || letters[0] == letters[1] {
			return scene.Inputf("--pairs: %q is not two different letters, such as GR", pair)
		}
		morphs = append(morphs, letters)
	}
	return interruptible(func(s *signals) error {
		var runs []race.Run
		for i, letters := range morphs {
			r.WarmUp = i == 0
			c.Show("racing from "+strings.Join(letters, " to "), progress.Unknown)
			more, err := r.Morph(s.first, letters[0], letters[1])
			if err != nil {
				return err
			}
			runs = append(runs, more...)
		}
		return cmd.print(c, runs)
	})
}

func (cmd *raceCommand) print(c *console, runs []race.Run) error {
	if cmd.JSON {
		c.Clear()
		return json.NewEncoder(c.out).Encode(runs)
	}
	rows := []string{"morph\tby\tseconds\tprocessor seconds\ttimes the peer's speed\tIoU\tresidual\tvolume error"}
	for _, run := range runs {
		residual := fmt.Sprintf("%.3f", *run.Residual)
		if !run.Reached {
			residual += " (gave up)"
		}
		rows = append(rows, fmt.Sprintf("%s\t%s\t%.1f\t%.1f\t%.1f\t%.3f\t%s\t%.1g%%",
			run.Morph, run.By, run.Seconds, run.ProcessorSeconds, run.Speed, run.IoU, residual, 100*run.VolumeError))
	}
	return c.printTable(rows)
}
