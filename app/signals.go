package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// One request to stop may arrive twice: from the terminal or Slurm, and again through a parent.
const echoTime = 300 * time.Millisecond

// stopError says that a signal ended the work, and that what could be saved was.
type stopError struct{ signal syscall.Signal }

func (e *stopError) Error() string {
	return fmt.Sprintf("stopped by signal %d (%v)", int(e.signal), e.signal)
}

// signals turns requests to stop into the ends of contexts. A third request ends the process.
type signals struct {
	first   context.Context // stop working, and save
	second  context.Context // leave out whatever is optional
	release func()
}

func catchSignals() *signals {
	requests, brokenPipes := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(requests, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(requests, syscall.SIGHUP)
	}
	// Ctrl+C also ends a tee that reads our progress, which must not end us before we have saved.
	signal.Notify(brokenPipes, syscall.SIGPIPE)

	first, endFirst := context.WithCancelCause(context.Background())
	second, endSecond := context.WithCancelCause(context.Background())
	go func() {
		var last time.Time
		ends := []context.CancelCauseFunc{endFirst, endSecond, func(stop error) { os.Exit(exitStatus(stop)) }}
		for request := range requests {
			if time.Since(last) > echoTime {
				ends[0](&stopError{request.(syscall.Signal)})
				ends, last = ends[1:], time.Now()
			}
		}
	}()
	return &signals{first, second, func() {
		signal.Stop(requests)
		close(requests)
	}}
}

// interruptible runs work that saves what it has when asked to stop. Its error then names the signal.
func interruptible(work func(*signals) error) error {
	s := catchSignals()
	defer s.release()
	err := work(s)
	if errors.Is(err, context.Canceled) && s.first.Err() != nil {
		return context.Cause(s.first)
	}
	return err
}
