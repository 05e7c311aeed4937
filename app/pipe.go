package app

import (
	"os"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/pipe"
)

type pipeCommand struct{ sceneFlags }

func (*pipeCommand) Help() string {
	return `It answers requests for forward and backward passes on its standard input and output, until the input ends.

Examples:

	backdraft pipe morph --set domain.cells=[64,64]`
}

func (cmd *pipeCommand) Run(c *console) error {
	j, err := newJob(c, cmd.sceneFlags)
	if err != nil {
		return err
	}
	return j.perform(cmd.Device, nil, func() error { return pipe.Serve(j.Device, j.scene, solve.Warnings(j.scene), os.Stdin, c.out) })
}
