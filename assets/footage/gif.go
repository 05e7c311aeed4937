package footage

import (
	"os"

	"backdraft/assets/internal/picture"
)

func animation(path string) pictures {
	return func(yield func(*picture.Picture, error) bool) {
		data, err := os.ReadFile(path)
		if err == nil {
			err = picture.PlayGIF(data, func(p *picture.Picture, _ int) bool { return yield(p, nil) })
		}
		if err != nil {
			yield(nil, inFile(path, err))
		}
	}
}

// gifTimes returns when the first frames are shown, in seconds.
func gifTimes(path string, count int) (times []float64, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	clock := 0
	err = picture.PlayGIF(data, func(_ *picture.Picture, delay int) bool {
		times, clock = append(times, float64(clock)*picture.GIFTick), clock+delay
		return len(times) < count
	})
	return times, inFile(path, err)
}
