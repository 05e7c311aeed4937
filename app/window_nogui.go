//go:build nogui

package app

import (
	"io"

	"backdraft/sim/scene"
)

func openWindow(string, []string) error { return noWindow() }

func benchWindow(bool, io.Writer) error { return noWindow() }

func noWindow() error {
	return scene.Inputf("this build has no window, as it was made with the nogui tag; use a command such as `backdraft solve morph --out DIR`, or build without the tag")
}
