package gpu

import "slices"

// mostWaiting bounds the host's memory, where a field of a rare kind holds up the work behind it.
const mostWaiting = 60

// Queue does the host's work on fields without stopping the device: each piece once its fields have arrived,
// and all in the order given. The zero value is ready for use.
type Queue struct {
	coming  Downloads
	waiting []*work
}

type work struct {
	run     func(values [][]float32)
	values  [][]float32
	missing int
}

// Add takes some fields' present values. Run is given them by the next Flush at the latest, and must not use the queue.
func (q *Queue) Add(run func(values [][]float32), fields ...*Field) {
	w := &work{run: run, values: make([][]float32, len(fields)), missing: len(fields)}
	q.waiting = append(q.waiting, w)
	for i, f := range fields {
		q.coming.Add(f, func(values []float32) { w.values[i], w.missing = slices.Clone(values), w.missing-1 })
	}
	if q.runReady(); len(q.waiting) > mostWaiting {
		q.Flush()
	}
}

func (q *Queue) runReady() {
	for len(q.waiting) > 0 && q.waiting[0].missing == 0 {
		q.waiting[0].run(q.waiting[0].values)
		q.waiting = slices.Delete(q.waiting, 0, 1)
	}
}

// Flush waits for the device, does all the work, and releases the device's storage.
func (q *Queue) Flush() {
	q.coming.Flush()
	q.runReady()
}

// Drop forgets the work that is not done, and releases the device's storage.
func (q *Queue) Drop() {
	q.coming.Drop()
	q.waiting = nil
}
