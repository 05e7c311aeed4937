//go:build !windows

package app

import (
	"errors"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

func openDevice(choice string) (dev *gpu.Device, closeDevice func(), err error) {
	dev, err = gpu.Headless(choice)
	if errors.Is(err, gpu.ErrNoSuchDevice) {
		return nil, nil, scene.Inputf("--device: %w", err)
	} else if err != nil {
		return nil, nil, err
	}
	return dev, dev.Close, nil
}

func deviceNames(*gpu.Device) []string { return gpu.Devices() }
