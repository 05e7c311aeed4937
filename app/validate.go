package app

import (
	"context"
	"io"

	"backdraft/app/internal/validation"
	"backdraft/shaders/gpu"
)

func validate(ctx context.Context, dev *gpu.Device, dir string, quick bool, log io.Writer) error {
	plan := validation.Full()
	if quick {
		plan = validation.Quick()
	}
	return validation.Run(ctx, dev, plan, dir, log)
}
