package app

import "fmt"

type devicesCommand struct{}

func (*devicesCommand) Help() string {
	return `It marks the one that is used by default.

Examples:

	backdraft devices
	backdraft solve morph --out out/morph --device llvmpipe`
}

func (*devicesCommand) Run(c *console) error {
	dev, closeDevice, err := openDevice("")
	if err != nil {
		return err
	}
	defer closeDevice()
	var rows []string
	for i, name := range deviceNames(dev) {
		if i == dev.Number() {
			name += " (default)"
		}
		rows = append(rows, fmt.Sprintf("%d\t%s", i, name))
	}
	return c.printTable(rows)
}
