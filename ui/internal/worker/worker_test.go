package worker

import (
	"slices"
	"strings"
	"testing"
)

func TestACancelledJobIsNeverHeard(t *testing.T) {
	woken, started := make(chan struct{}, 16), make(chan struct{})
	inbox := NewInbox(func() { woken <- struct{}{} })
	l := New(inbox, nil)
	defer l.Close()
	var heard []string
	l.Start(func(job Job) error {
		job.Post(func() { heard = append(heard, "posted before the cancel") })
		close(started)
		<-job.Done()
		job.Post(func() { heard = append(heard, "posted after it") })
		return nil
	}, func(error) { heard = append(heard, "first done") })
	<-started
	l.Start(func(job Job) error {
		job.Post(func() { heard = append(heard, "second") })
		panic("out of range")
	}, func(err error) {
		if strings.Contains(err.Error(), "out of range") {
			heard = append(heard, "its panic")
		}
	})
	for l.Busy() {
		<-woken
		inbox.Drain()
	}
	if !slices.Equal(heard, []string{"second", "its panic"}) {
		t.Errorf("heard %q", heard)
	}
}
