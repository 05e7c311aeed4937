// Package worker runs slow work beside the window. Each worker is a goroutine with its own GL device,
// and its results reach the window through an Inbox, so the window's state needs no locks.
package worker

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"backdraft/shaders/gpu"
)

// Inbox carries functions from any goroutine to the window's.
type Inbox struct {
	wake    func()
	lock    sync.Mutex
	waiting []func()
}

// NewInbox returns an inbox that calls wake after each Post.
func NewInbox(wake func()) *Inbox { return &Inbox{wake: wake} }

// Post queues a function for Drain.
func (in *Inbox) Post(f func()) {
	in.lock.Lock()
	in.waiting = append(in.waiting, f)
	in.lock.Unlock()
	in.wake()
}

// Drain calls what was posted, in order, and reports whether there was anything.
func (in *Inbox) Drain() bool {
	in.lock.Lock()
	waiting := in.waiting
	in.waiting = nil
	in.lock.Unlock()
	for _, f := range waiting {
		f()
	}
	return len(waiting) > 0
}

// Opener makes a device on the calling goroutine.
type Opener func() (*gpu.Device, error)

// Job is work in progress.
type Job struct {
	context.Context
	worker *Worker
}

// Device returns the worker's device, which is opened when first needed.
func (j Job) Device() (*gpu.Device, error) {
	w := j.worker
	if w.device == nil {
		device, err := w.open()
		if err != nil {
			return nil, err
		}
		w.device = device
	}
	return w.device, nil
}

// Post has the window's goroutine call f, unless the job has been cancelled by then.
func (j Job) Post(f func()) {
	j.worker.inbox.Post(func() {
		if j.Err() == nil {
			f()
		}
	})
}

// Worker runs one job at a time. Its methods belong to the window's goroutine.
type Worker struct {
	inbox  *Inbox
	open   Opener
	device *gpu.Device
	next   chan func()
	ended  chan struct{}
	cancel context.CancelFunc // of the job that has yet to report
}

// New starts a worker.
func New(inbox *Inbox, open Opener) *Worker {
	w := &Worker{inbox: inbox, open: open, next: make(chan func(), 1), ended: make(chan struct{})}
	go func() {
		runtime.LockOSThread()
		defer close(w.ended)
		for run := range w.next {
			run()
		}
		if w.device != nil {
			w.device.Close()
		}
	}()
	return w
}

// Start cancels the present job and runs work. Unless that is cancelled in turn, done then
// receives its error on the window's goroutine.
func (w *Worker) Start(work func(Job) error, done func(error)) {
	w.Cancel()
	ctx, cancel := context.WithCancel(context.Background())
	w.cancel = cancel
	job := Job{ctx, w}
	w.next <- func() {
		err := guarded(work, job)
		w.tidy()
		job.Post(func() {
			w.Cancel()
			done(err)
		})
	}
}

// tidy frees the pool, whose fields may suit no later scene, and drops a device that has failed.
func (w *Worker) tidy() {
	if w.device == nil {
		return
	}
	if w.device.Trim(); w.device.Err() != nil {
		w.device.Close()
		w.device = nil
	}
}

// guarded turns a panic into an error, since the window holds unsaved work.
func guarded(work func(Job) error, job Job) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("a fault in Backdraft stopped this work: %v", fault)
		}
	}()
	return work(job)
}

// Busy reports whether a job has yet to report.
func (w *Worker) Busy() bool { return w.cancel != nil }

// Cancel stops the present job. Nothing more that it posts is heard.
func (w *Worker) Cancel() {
	if w.cancel != nil {
		w.cancel()
		w.cancel = nil
	}
	select {
	case <-w.next:
	default:
	}
}

// Close cancels the job, waits for it and frees the device.
func (w *Worker) Close() {
	w.Cancel()
	close(w.next)
	<-w.ended
}
