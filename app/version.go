package app

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

const version = "0.1.0"

// versionLine is what --version prints. Its second word is the version, which names the packages.
func versionLine() string {
	details := runtime.GOOS + "/" + runtime.GOARCH
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			switch setting.Key {
			case "-tags":
				details += ", " + setting.Value
			case "vcs.revision":
				details += fmt.Sprintf(", commit %.10s", setting.Value)
			}
		}
	}
	return fmt.Sprintf("backdraft %s (%s)", version, details)
}
