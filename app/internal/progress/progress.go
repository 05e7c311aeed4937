// Package progress shows how long work is going: as a bar on a terminal, and as plain lines elsewhere.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Unknown is the fraction of work whose length is not known.
const Unknown = -1

const (
	// Plain lines start a second apart, and thin out so that an hour's log stays short.
	shortestGap = time.Second
	longestGap  = 30 * time.Second
	barInterval = 80 * time.Millisecond
	barColumns  = 20
	barTicks    = 1000
	// The percentage and the brackets stand beside the bar.
	barMargin = 13
)

// Meter writes progress and messages to one stream. It is safe to share between goroutines.
// A stream that cannot be written, such as a closed pipe, never stops the work.
type Meter struct {
	mutex          sync.Mutex
	out            io.Writer
	columns        func() int // nil when out is no terminal
	bar            *progressbar.ProgressBar
	spinning       bool
	started, shown time.Time
	text           string
	fraction       float64
	pulse          *time.Timer // shows the state again, so that slow work is seen to be alive
}

// New returns a meter that writes to out.
func New(out io.Writer) *Meter {
	m := &Meter{out: out, started: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		m.columns = func() int {
			if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return m
}

// Say writes a line that stays.
func (m *Meter) Say(format string, args ...any) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.clear()
	_, _ = fmt.Fprintf(m.out, format+"\n", args...)
}

// Show tells the present state of the work, whose fraction done is from 0 to 1, or Unknown.
// States that come too fast to read are dropped.
func (m *Meter) Show(text string, fraction float64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.text, m.fraction = text, fraction
	m.refresh()
}

func (m *Meter) refresh() {
	elapsed := time.Since(m.started)
	gap, silence := min(max(elapsed/20, shortestGap), longestGap), longestGap
	if m.columns != nil {
		gap, silence = barInterval, 3*barInterval
	}
	if wait := gap - time.Since(m.shown); !m.shown.IsZero() && wait > 0 {
		m.refreshIn(wait)
		return
	}
	line := fmt.Sprintf("%d:%02d %s", int(elapsed.Minutes()), int(elapsed.Seconds())%60, m.text)
	if m.columns == nil {
		_, _ = fmt.Fprintln(m.out, line)
	} else {
		m.draw(line, m.fraction)
	}
	m.shown = time.Now()
	m.refreshIn(silence)
}

func (m *Meter) refreshIn(wait time.Duration) {
	if m.pulse != nil {
		m.pulse.Reset(wait)
		return
	}
	m.pulse = time.AfterFunc(wait, func() {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		if m.text != "" {
			m.refresh()
		}
	})
}

// Clear ends the showing of a state, so that other output starts on a clean line.
func (m *Meter) Clear() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.text = ""
	m.clear()
}

func (m *Meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
	m.shown = time.Time{}
}

func (m *Meter) draw(text string, fraction float64) {
	spinning := fraction < 0
	if m.bar == nil || spinning != m.spinning {
		m.clear()
		m.bar, m.spinning = newBar(m.out, spinning), spinning
	}
	// A line that wraps could not be drawn over.
	room := m.columns() - barMargin
	if spinning {
		_ = m.bar.Add(1)
	} else {
		room -= barColumns
		// A full bar would count as finished, and be drawn no more.
		_ = m.bar.Set(min(int(fraction*barTicks), barTicks-1))
	}
	m.bar.Describe(fmt.Sprintf("%.*s", max(room, 0), text))
}

func newBar(out io.Writer, spinning bool) *progressbar.ProgressBar {
	ticks := barTicks
	if spinning {
		ticks = -1
	}
	return progressbar.NewOptions(ticks,
		progressbar.OptionSetWriter(out),
		progressbar.OptionSetWidth(barColumns),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionShowDescriptionAtLineEnd())
}
