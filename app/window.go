//go:build !nogui

package app

import (
	"encoding/json"
	"fmt"
	"io"

	"backdraft/ui"
)

func openWindow(name string, overrides []string) error {
	return interruptible(func(stop *signals) error { return ui.Run(stop.first, name, overrides) })
}

func benchWindow(asJSON bool, out io.Writer) error {
	return interruptible(func(stop *signals) error {
		t, err := ui.Bench(stop.first, cpuTime)
		if err != nil {
			return err
		}
		if asJSON {
			return json.NewEncoder(out).Encode(t)
		}
		_, err = fmt.Fprintf(out, `renderer            %s
window              %d×%d, solving morph at %d×%d
frames              %d in %.1f s, over %d iterations
frame time          median %.1f ms, 95%% under %.1f ms, worst %.1f ms
first improvement   %.2f s
idle CPU            %.2f%% of one core
`, t.Renderer, t.Window[0], t.Window[1], t.Cells[0], t.Cells[1], t.Frames, t.SolveSeconds, t.Iterations,
			t.FrameMedianMs, t.FrameP95Ms, t.FrameWorstMs, t.FirstImprovementSeconds, t.IdleCPUPercent)
		return err
	})
}
