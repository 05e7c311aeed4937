package app

import (
	"encoding/json"
	"io"

	benchmark "backdraft/app/internal/bench"
	"backdraft/shaders/gpu"
)

func bench(dev *gpu.Device, asJSON bool, out io.Writer) error {
	report, err := benchmark.Run(dev, benchmark.Standard())
	if err != nil {
		return err
	}
	if !asJSON {
		return report.WriteTable(out)
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
