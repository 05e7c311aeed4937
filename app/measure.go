package app

import "os"

type benchCommand struct {
	Window bool `help:"Time the window's frames during a solve. This needs a display."`
	JSON   bool `help:"Print JSON in place of a table."`
	deviceFlag
}

func (*benchCommand) Help() string {
	return `Examples:

	backdraft bench
	backdraft bench --json
	backdraft bench --window`
}

func (cmd *benchCommand) Run(c *console) error {
	if cmd.Window {
		return benchWindow(cmd.JSON, c.out)
	}
	dev, closeDevice, err := openDevice(cmd.Device)
	if err != nil {
		return err
	}
	defer closeDevice()
	return bench(dev, cmd.JSON, c.out)
}

type validateCommand struct {
	Out   string   `required:"" placeholder:"DIR" help:"The folder for the page and its plots."`
	Quick bool     `help:"Use small grids and short solves."`
	Only  []string `placeholder:"SECTION" help:"Run only these sections, and keep the rest of the page in DIR."`
	deviceFlag
}

func (*validateCommand) Help() string {
	return `Examples:

	backdraft validate --out out/validation --quick
	backdraft validate --out docs --only flows,gradients`
}

func (cmd *validateCommand) Run() error {
	return interruptible(func(s *signals) error {
		dev, closeDevice, err := openDevice(cmd.Device)
		if err != nil {
			return err
		}
		defer closeDevice()
		return validate(s.first, dev, cmd.Out, cmd.Quick, cmd.Only, os.Stderr)
	})
}
