package app

type windowCommand struct {
	Scene string `arg:"" optional:"" help:"A scene file, or the name of an example."`
	setFlag
}

func (*windowCommand) Help() string {
	return `With no scene it opens solving the example plume-word. F1 lists the keys.

Examples:

	backdraft
	backdraft shot.toml
	backdraft leapfrog --set domain.viscosity=0.0001`
}

func (cmd *windowCommand) Run() error { return openWindow(cmd.Scene, cmd.Set) }
