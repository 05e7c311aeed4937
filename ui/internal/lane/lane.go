// Package lane runs slow work beside the window. Each lane is a goroutine with its own GL device,
// and its results reach the window through an Inbox, so the window's state needs no locks.
package lane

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
	lane *Lane
}

// Device returns the lane's device, which is opened when first needed.
func (j Job) Device() (*gpu.Device, error) {
	l := j.lane
	if l.device == nil {
		device, err := l.open()
		if err != nil {
			return nil, err
		}
		l.device = device
	}
	return l.device, nil
}

// Post has the window's goroutine call f, unless the job has been cancelled by then.
func (j Job) Post(f func()) {
	j.lane.inbox.Post(func() {
		if j.Err() == nil {
			f()
		}
	})
}

// Lane runs one job at a time. Its methods belong to the window's goroutine.
type Lane struct {
	inbox  *Inbox
	open   Opener
	device *gpu.Device
	next   chan func()
	ended  chan struct{}
	cancel context.CancelFunc // of the job that has yet to report
}

// New starts a lane.
func New(inbox *Inbox, open Opener) *Lane {
	l := &Lane{inbox: inbox, open: open, next: make(chan func(), 1), ended: make(chan struct{})}
	go func() {
		runtime.LockOSThread()
		defer close(l.ended)
		for run := range l.next {
			run()
		}
		if l.device != nil {
			l.device.Close()
		}
	}()
	return l
}

// Start cancels the present job and runs work. Unless that is cancelled in turn, done then
// receives its error on the window's goroutine.
func (l *Lane) Start(work func(Job) error, done func(error)) {
	l.Cancel()
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel = cancel
	job := Job{ctx, l}
	l.next <- func() {
		err := guarded(work, job)
		l.tidy()
		job.Post(func() {
			l.Cancel()
			done(err)
		})
	}
}

// tidy frees the pool, whose fields may suit no later scene, and drops a device that has failed.
func (l *Lane) tidy() {
	if l.device == nil {
		return
	}
	if l.device.Trim(); l.device.Err() != nil {
		l.device.Close()
		l.device = nil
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
func (l *Lane) Busy() bool { return l.cancel != nil }

// Cancel stops the present job. Nothing more that it posts is heard.
func (l *Lane) Cancel() {
	if l.cancel != nil {
		l.cancel()
		l.cancel = nil
	}
	select {
	case <-l.next:
	default:
	}
}

// Close cancels the job, waits for it and frees the device.
func (l *Lane) Close() {
	l.Cancel()
	close(l.next)
	<-l.ended
}
