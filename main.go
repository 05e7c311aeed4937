// Backdraft directs fluids: it finds the winds, vortices or viscosity that make a flow meet its goals.
package main

import (
	"os"
	"runtime"

	"backdraft/app"
)

// GLFW must be called from the process's first thread, which only init is sure to be on.
func init() { runtime.LockOSThread() }

func main() { os.Exit(app.Main(os.Args[1:])) }
