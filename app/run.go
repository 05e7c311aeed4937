package app

import "backdraft/adjoint/solve"

type runCommand struct {
	sceneFlags
	Out string `required:"" placeholder:"DIR" help:"The folder for report.json and the frames."`
	outputFlags
}

func (*runCommand) Help() string {
	return `It also runs backward if an adjoint field is asked for.

Examples:

	backdraft run leapfrog --out out/leapfrog --fields vorticity,adjoint_vorticity
	backdraft run out/morph/solved.toml --out out/film --format mp4,png --size 1080x1080`
}

func (cmd *runCommand) Run(c *console) error {
	return interruptible(func(s *signals) error {
		j, err := newJob(c, cmd.sceneFlags)
		if err != nil {
			return err
		}
		if err := j.planOutput(cmd.outputFlags); err != nil {
			return err
		}
		j.warnAll(solve.Warnings(j.scene))
		if err := j.perform(cmd.Device, &cmd.Out, func() error { return j.replay(s.first, &solve.Result{Scene: j.scene}) }); err != nil {
			return err
		}
		j.summarize()
		return nil
	})
}
