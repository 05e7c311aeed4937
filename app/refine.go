package app

import (
	"fmt"

	"backdraft/adjoint/solve"
)

type refineCommand struct {
	sceneFlags
	Out    string  `required:"" placeholder:"DIR" help:"The folder for report.json and the frames."`
	Scale  int     `required:"" placeholder:"N" help:"Times the cells a side, as a rule 2 to 4."`
	Detail float64 `placeholder:"X" help:"Stir in small eddies: 0 (the default) for none, 1 for rich smoke."`
	Resume bool    `help:"Warn if DIR has no unfinished work, which is taken up with or without this."`
	outputFlags
}

func (*refineCommand) Help() string {
	return `The large scales follow the scene's own flow, so the smoke still meets its keyframes. Files keep the scene's step numbers.
If it is stopped or killed, the same command goes on from where it was.

Examples:

	backdraft refine out/morph/solved.toml --out out/final --scale 4 --format mp4
	backdraft refine shot.toml --out final --scale 3 --detail 1 --format blender`
}

func (cmd *refineCommand) Run(c *console) error {
	return interruptible(func(s *signals) error {
		j, err := newJob(c, cmd.sceneFlags)
		if err != nil {
			return err
		}
		resumed := false
		how := &solve.Refinement{Scale: cmd.Scale, Detail: cmd.Detail, Resumed: func(step int) {
			resumed = true
			j.Say("resuming from step %d", step)
		}}
		if j.largest, err = how.Scene(j.scene); err != nil {
			return err
		}
		if err := j.planOutput(cmd.outputFlags); err != nil {
			return err
		}
		j.Output.Refine = how
		j.warnAll(solve.Warnings(j.scene))
		if err := j.perform(cmd.Device, &cmd.Out, func() error { return j.replay(s.first, &solve.Result{Scene: j.scene}) }); err != nil {
			return err
		}
		if cmd.Resume && !resumed {
			j.warn(fmt.Sprintf("%s had no unfinished work for this scene and these flags, so it was done from the beginning", cmd.Out))
		}
		j.summarize()
		return nil
	})
}
