package bench

import (
	"fmt"
	"io"
	"strings"
)

// WriteTable writes the report for a terminal.
func (r *Report) WriteTable(out io.Writer) error {
	text := fmt.Appendf(nil, "Renderer: %s\n", r.Renderer)
	for _, g := range r.Grids {
		text = g.appendTable(text)
	}
	text = fmt.Appendf(text, "\nA cell's step at %s costs %.2f times that at %s.\n", sides(r.Grids[1].Cells), r.LargeOverSmall, sides(r.Grids[0].Cells))
	for _, m := range r.Memory {
		text = fmt.Appendf(text, "Device memory at %s, both passes over %d steps: %.1f MB\n", sides(m.Cells), m.Steps, float64(m.Bytes)/1e6)
	}
	text = fmt.Appendf(text, "\n%-17s %10s %6s %11s %11s %8s %8s %8s\n", "one iteration of", "cells", "steps", "dispatches", "read-backs", "MB up", "MB down", "seconds")
	for _, it := range r.Iterations {
		text = fmt.Appendf(text, "%-17s %10s %6d %11d %11d %8.1f %8.1f %8.2f\n",
			it.Name, sides(it.Cells), it.Steps, it.Dispatches, it.ReadBacks, float64(it.BytesUp)/1e6, float64(it.BytesDown)/1e6, it.Seconds)
	}
	text = fmt.Appendf(text, "\n%-17s %10s %6s %11s %11s %8s %13s\n",
		"a first guess of", "cells", "steps", "dispatches", "read-backs", "seconds", "host's share")
	for _, s := range r.Solves {
		text = fmt.Appendf(text, "%-17s %10s %6d %11d %11d %8.2f %12.0f%%\n",
			s.Name, sides(s.Cells), s.Steps, s.Dispatches, s.ReadBacks, s.Seconds, 100*s.HostShare)
	}
	text = fmt.Appendf(text, "The host's share is the time outside the kernels, which no faster device would shorten.\n")
	text = fmt.Appendf(text, "\nTimes are means over %d steps. The stages and pressure's share are of a forward pass that waits for\n"+
		"every kernel; host is its time outside them. A copy is a kernel that copies one velocity field.\n", cycle)
	_, err := out.Write(text)
	return err
}

func (g Grid) appendTable(text []byte) []byte {
	text = fmt.Appendf(text, "\n%-12s %16s %18s %8s\n", sides(g.Cells), "ns a cell a step", "dispatches a step", "copies")
	total := Stage{Name: "total"}
	row := func(s Stage) {
		text = fmt.Appendf(text, "  %-10s %16.1f %18.1f %8.1f\n", s.Name, s.Nanoseconds, s.Dispatches, s.Copies)
	}
	for _, s := range g.Stages {
		row(s)
		total.Nanoseconds, total.Dispatches, total.Copies = total.Nanoseconds+s.Nanoseconds, total.Dispatches+s.Dispatches, total.Copies+s.Copies
	}
	row(total)
	text = fmt.Appendf(text, "  A copy takes %.3g ns a cell.\n", g.CopyNanoseconds)
	text = fmt.Appendf(text, "  A step takes %.3g s forward and %.3g s backward, a ratio of %.2f.\n", g.ForwardSeconds, g.BackwardSeconds, g.BackwardOverForward)
	return fmt.Appendf(text, "  Pressure is %.0f%% of a forward step, in %.1f iterations a solve.\n", 100*g.PressureShare, g.PoissonIterations)
}

func sides(cells []int) string {
	return strings.Trim(strings.ReplaceAll(fmt.Sprint(cells), " ", "×"), "[]")
}
