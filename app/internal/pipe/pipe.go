// Package pipe is the program's half of the Python package. It answers requests for one scene's
// forward and backward passes, one at a time, over a pair of streams.
package pipe

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"backdraft/adjoint/pullback"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Serve greets the client and answers it until the input ends. That stops even a pass
// under way, so that a client which is killed leaves nothing running.
func Serve(d *gpu.Device, s *scene.Scene, warnings []string, in io.Reader, out io.Writer) error {
	simulation, err := pullback.New(d, s)
	if err != nil {
		return err
	}
	defer simulation.Close()
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	requests := make(chan message)
	go func() { stop(listen(ctx, bufio.NewReader(in), requests)) }()

	v := &server{simulation: simulation, tapes: map[int]*pullback.Tape{}}
	reply := message{Warnings: warnings, arrays: arraysOf(pullback.Inputs{State: simulation.Initial()}), Greeting: &greeting{
		Protocol: protocol, Cells: s.Domain.Cells, Width: s.Domain.Width, Steps: s.Domain.Steps,
		Dt: s.Domain.Dt, Viscosity: s.Domain.Viscosity, Renderer: d.Renderer(),
	}}
	for ctx.Err() == nil {
		if err := reply.write(out); err != nil {
			return err
		}
		select {
		case request := <-requests:
			reply = v.answer(ctx, request)
		case <-ctx.Done():
		}
	}
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return scene.Inputf("%w", err)
	}
	return nil
}

func listen(ctx context.Context, in *bufio.Reader, requests chan<- message) error {
	for {
		request, err := read(in)
		if err != nil {
			return err
		}
		select {
		case requests <- request:
		case <-ctx.Done():
			return nil
		}
	}
}

type server struct {
	simulation *pullback.Simulation
	tapes      map[int]*pullback.Tape
	warned     bool
}

func (v *server) answer(ctx context.Context, request message) (reply message) {
	for _, number := range request.Release {
		if tape := v.tapes[number]; tape != nil {
			tape.Close()
			delete(v.tapes, number)
		}
	}
	var result pullback.Inputs
	var err error
	switch request.Do {
	case "":
	case "forward":
		result.State, err = v.forward(ctx, request)
		reply.Warnings = v.warnOfDisk(v.tapes[request.Tape])
	case "backward":
		result, err = v.backward(ctx, request)
	default:
		err = fmt.Errorf("there is no request %q", request.Do)
	}
	switch {
	case err == nil:
		reply.arrays = arraysOf(result)
		return reply
	case scene.IsInput(err):
		reply.Kind = "input"
	case errors.Is(err, pullback.ErrBlownUp):
		reply.Kind = "blown up"
	}
	reply.Error = err.Error()
	return reply
}

func (v *server) forward(ctx context.Context, request message) (pullback.State, error) {
	in, err := inputsOf(request.arrays, inputNames)
	if err != nil {
		return pullback.State{}, err
	}
	span := pullback.Span{Start: request.Start, Steps: request.Steps}
	if request.Tape == 0 {
		return v.simulation.Forward(ctx, in, span)
	}
	last, tape, err := v.simulation.Record(ctx, in, span)
	if err == nil {
		v.tapes[request.Tape] = tape
	}
	return last, err
}

func (v *server) backward(ctx context.Context, request message) (pullback.Inputs, error) {
	byLast, err := inputsOf(request.arrays, stateNames)
	if err != nil {
		return pullback.Inputs{}, err
	}
	tape := v.tapes[request.Tape]
	if tape == nil {
		return pullback.Inputs{}, errors.New("the history of that forward call has been freed")
	}
	return tape.Backward(ctx, byLast.State)
}

// warnOfDisk speaks once, when the tapes that are waiting have filled the memory.
func (v *server) warnOfDisk(newest *pullback.Tape) []string {
	if v.warned || newest == nil || len(v.tapes) < 2 || !newest.OnDisk() {
		return nil
	}
	v.warned = true
	return []string{fmt.Sprintf("%d forward calls are waiting for their backward ones, and their histories now go to disk; "+
		"where no backward call will follow, pass record=False, or call forget()", len(v.tapes))}
}
