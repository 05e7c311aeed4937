package app

import (
	"context"
	"io"

	"backdraft/app/internal/validation"
	"backdraft/shaders/gpu"
)

func validate(ctx context.Context, dev *gpu.Device, dir string, quick bool, only []string, log io.Writer) error {
	plan := validation.Full()
	if quick {
		plan = validation.Quick()
	}
	plan, err := plan.Only(only...)
	if err != nil {
		return err
	}
	return validation.Run(ctx, dev, plan, dir, log)
}
