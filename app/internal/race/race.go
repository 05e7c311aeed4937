// Package race times Backdraft and another program, the peer, on the same morph between two letters.
// Each runs as a process of its own, and is timed from its start to its end.
package race

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"backdraft/sim/scene"
)

// Race says what to run.
type Race struct {
	Program string   // Backdraft's
	Peer    []string // a program and its first arguments
	Letters string   // a folder of pictures such as G.png, or empty for the built-in font
	Starts  []scene.Start

	Cells, Steps int
	Residual     float64
	PeerSeconds  float64 // after which the peer is to give up
	OneThread    bool    // keep both to one thread, and compare processor time
	WarmUp       bool    // first run Backdraft untimed, so that the driver has compiled its shaders
}

// Run is one program's result.
type Run struct {
	Morph            string  `json:"morph"`
	By               string  `json:"by"` // "peer", or Backdraft's start
	Seconds          float64 `json:"seconds"`
	ProcessorSeconds float64 `json:"processor_seconds"`
	Score
	Reached bool `json:"reached"` // the residual
	// Speed is the peer's time over this one's. It is only a bound if either did not reach the residual.
	Speed float64 `json:"speed"`
}

// Score is how well a morph ends. The peer's last line of output is one, in JSON.
type Score struct {
	IoU         float64  `json:"iou"`
	Residual    *float64 `json:"residual"`
	VolumeError float64  `json:"volume_error"`
}

// oneThread is how llvmpipe, Go and the usual numerical libraries are told.
var oneThread = []string{"LP_NUM_THREADS=0", "GOMAXPROCS=1", "OMP_NUM_THREADS=1", "MKL_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"}

// Morph runs the peer, and then Backdraft from each start.
func (r Race) Morph(ctx context.Context, from, to string) (runs []Run, err error) {
	dir, err := os.MkdirTemp("", "backdraft-race-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := r.prepare(dir, from, to); err != nil {
		return nil, err
	}
	for i := 0; r.WarmUp && i < len(r.Starts); i++ {
		if _, err := r.runOwn(ctx, dir, r.Starts[i]); err != nil {
			return nil, err
		}
	}
	peer, err := r.runPeer(ctx, dir)
	runs = []Run{peer}
	for _, start := range r.Starts {
		if err == nil {
			var own Run
			own, err = r.runOwn(ctx, dir, start)
			runs = append(runs, own)
		}
	}
	if err != nil {
		return nil, err
	}
	for i := range runs {
		run := &runs[i]
		run.Morph, run.Reached, run.Speed = from+" to "+to, *run.Residual <= r.Residual, peer.Seconds/run.Seconds
		if r.OneThread {
			run.Speed = peer.ProcessorSeconds / run.ProcessorSeconds
		}
	}
	return runs, nil
}

func (r Race) runPeer(ctx context.Context, dir string) (Run, error) {
	run, out, err := r.time(ctx, slices.Concat(r.Peer, []string{
		filepath.Join(dir, startName), filepath.Join(dir, targetName), "--cells", strconv.Itoa(r.Cells), "--steps", strconv.Itoa(r.Steps),
		"--residual", fmt.Sprint(r.Residual), "--seconds", fmt.Sprint(r.PeerSeconds),
	})...)
	if run.By = "peer"; err != nil {
		return run, err
	}
	out = bytes.TrimSpace(out)
	if last := out[bytes.LastIndexByte(out, '\n')+1:]; json.Unmarshal(last, &run.Score) != nil || run.Residual == nil {
		return run, fmt.Errorf(`the peer's last line was %q; it must be JSON such as {"iou": 0.98, "residual": 0.05, "volume_error": 0.002}`, last)
	}
	return run, nil
}

func (r Race) runOwn(ctx context.Context, dir string, start scene.Start) (Run, error) {
	out := filepath.Join(dir, string(start))
	run, _, err := r.time(ctx, r.Program, "solve", filepath.Join(dir, sceneName), "--out", out, "--set", "solve.start="+string(start))
	if run.By = string(start); err != nil {
		return run, err
	}
	var report struct {
		Keyframes   []Score
		VolumeError float64 `json:"volume_error"`
	}
	data, err := os.ReadFile(filepath.Join(out, "report.json"))
	if err == nil {
		err = json.Unmarshal(data, &report)
	}
	if err != nil {
		return run, err
	}
	if len(report.Keyframes) == 0 || report.Keyframes[0].Residual == nil {
		return run, scene.Inputf("the two letters are the same, so there is nothing to race to")
	}
	run.Score = report.Keyframes[0]
	run.VolumeError = report.VolumeError
	return run, nil
}

// time runs a command, and returns its times and its output.
func (r Race) time(ctx context.Context, command ...string) (Run, []byte, error) {
	process, began := exec.CommandContext(ctx, command[0], command[1:]...), time.Now()
	if process.WaitDelay = time.Second; r.OneThread {
		process.Env = append(os.Environ(), oneThread...)
	}
	out, err := process.Output()
	switch failure, ran := errors.AsType[*exec.ExitError](err); {
	case ctx.Err() != nil:
		return Run{}, nil, ctx.Err()
	case ran:
		return Run{}, nil, fmt.Errorf("%s ended with %w: %s", command[0], err, bytes.TrimSpace(failure.Stderr))
	case err != nil:
		return Run{}, nil, scene.Inputf("cannot start the race: %w", err)
	}
	used := process.ProcessState.UserTime() + process.ProcessState.SystemTime()
	return Run{Seconds: time.Since(began).Seconds(), ProcessorSeconds: max(used, time.Millisecond).Seconds()}, out, nil
}
