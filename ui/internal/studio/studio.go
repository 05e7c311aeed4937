// Package studio is everything that the window does, without the window: it edits a document,
// solves and replays it in the background, and makes the canvas's pictures.
// All of it belongs to one goroutine, which calls Update whenever it is woken.
package studio

import (
	"image"
	"runtime/debug"
	"slices"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/assets"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/keep"
	"backdraft/ui/internal/worker"
)

// Host is what a studio needs from its window.
type Host struct {
	Wake   func()               // asks for an Update, from any goroutine
	Opener func() worker.Opener // gives one worker its own way to a device
	Folder string               // for preferences and drafts
}

// Studio is the state of one window.
type Studio struct {
	Doc      *document.Document
	Prefs    keep.Prefs
	View     View
	Tools    Tools
	Selected document.Slot
	Notice   Notice
	Canvas   image.Rectangle // where the panes go, in the window's pixels
	Trim     int             // the pixels above and below each pane that are left for captions
	Machine  Machine

	Playhead
	Solver  Solver
	Sketch  Sketch
	Export  Export
	Lesson  *Lesson
	Check   GradientCheck
	Card    *assets.Card  // of the example that is open, or nil
	Orphans []*keep.Draft // work left by windows that died

	folder     string
	inbox      *worker.Inbox
	workers    workers
	replays    [2]replay // of the scene, and of it under another scheme
	pictures   pictures
	drafts     drafts
	film       film
	plate      plate
	grip       grip
	released   func() // follows the gesture, unless that is cancelled
	disk       disk
	difference difference
	known      known
	shares     shares
	followed   int // the flow that was last run on a coarse grid, or 0 if the follower has had other work since
	now        time.Time
}

type workers struct {
	solver, replayer, follower, checker, painter, exporter, sketcher, drafter, loader, saver, viewer, plater *worker.Worker
}

func (w workers) all() []*worker.Worker {
	return []*worker.Worker{
		w.saver, w.drafter, w.solver, w.replayer, w.follower, w.checker, w.painter, w.exporter, w.sketcher, w.loader, w.viewer,
		w.plater,
	}
}

// known is the document as the studio last saw it.
type known struct {
	flow   int
	edits  int // counts the user's changes to the flow or the goals, and never a solve's
	shapes int // counts those, and whatever else changes how a shape is drawn
	domain scene.Domain
}

// Machine is what the work costs.
type Machine struct {
	Renderer    string
	StepSeconds float64 // of the last forward pass on the scene's own grid; 0 before there is one
	DeviceBytes int64   // held by the last solve or replay
}

// New starts a studio on a document.
func New(host Host, doc *document.Document) *Studio {
	inbox := worker.NewInbox(host.Wake)
	withGL := func() *worker.Worker { return worker.New(inbox, host.Opener()) }
	plain := func() *worker.Worker { return worker.New(inbox, nil) }
	s := &Studio{
		Prefs: keep.ReadPrefs(host.Folder), Orphans: keep.Orphans(host.Folder),
		Tools: Tools{Radius: 0.04, Flow: 1}, Playhead: Playhead{Speed: 1},
		View:   View{Onion: true, Targets: true, Gradients: true, Footage: true, Glyphs: render.Arrows},
		folder: host.Folder, inbox: inbox, now: time.Now(),
		workers: workers{
			solver: withGL(), replayer: withGL(), follower: withGL(), checker: withGL(), painter: withGL(), exporter: withGL(),
			sketcher: plain(), drafter: plain(), loader: plain(), saver: withGL(), viewer: plain(), plater: plain(),
		},
		drafts: drafts{own: keep.NewDraft(host.Folder)},
	}
	s.Show(doc)
	return s
}

// Show replaces the document, and drops whatever belonged to the old one. A scene that moves of itself plays.
func (s *Studio) Show(doc *document.Document) {
	for _, l := range []*worker.Worker{s.workers.solver, s.workers.replayer, s.workers.follower, s.workers.checker, s.workers.sketcher, s.workers.loader} {
		l.Cancel()
	}
	s.keepView()
	s.Doc, s.Lesson, s.grip, s.Notice, s.Selected = doc, nil, nil, Notice{}, document.Slot{}
	s.Card, s.released, s.difference = cardOf(doc), nil, difference{}
	s.Solver, s.Sketch, s.replays = Solver{session: new(solve.Session)}, Sketch{announce: true}, [2]replay{}
	s.Playhead, s.Machine.StepSeconds = Playhead{Speed: s.Speed, Playing: doc.Scene().Driven()}, 0
	s.Check, s.shares, s.followed = GradientCheck{}, shares{}, 0
	s.known = known{doc.Flow(), s.known.edits + 1, s.known.shapes + 1, doc.Scene().Domain}
	s.drafts.due = s.now
	s.View.reset(doc.Scene())
	s.workers.sketcher.Start(func(worker.Job) error {
		debug.FreeOSMemory() // An idle window would hold the old scene's frames for minutes.
		return nil
	}, func(error) {})
	if doc.Path() != "" {
		s.remember(doc.Path())
		s.restoreView()
	}
}

// Scene is the document's present scene, which must not be changed.
func (s *Studio) Scene() *scene.Scene { return s.Doc.Scene() }

// Update takes in what the workers have finished, moves the playhead, and starts the work that is
// now needed. It reports whether the window should be drawn again.
func (s *Studio) Update(now time.Time) (changed bool) {
	elapsed, clock := now.Sub(s.now), s.Solver.elapsedAt(s.now).Truncate(time.Second)
	s.now = now
	s.noticeEdits() // first, so that no result for an older goal is heard
	changed = s.inbox.Drain()
	changed = s.advance(elapsed) || changed || s.Solver.elapsedAt(now).Truncate(time.Second) != clock
	if s.Notice.Text != "" && !s.Notice.Fault && now.After(s.Notice.until) {
		s.Notice, changed = Notice{}, true
	}
	s.keepSketching()
	s.keepFilm()
	s.keepPlate()
	s.keepSolving()
	s.keepSettling()
	s.keepReplaying()
	s.keepFollowing()
	s.keepMatching()
	s.keepPainting()
	s.keepDraft()
	return changed
}

// Due is when Update must next be called, even if nothing wakes the window. It is zero for never.
func (s *Studio) Due() time.Time {
	var due time.Time
	consider := func(applies bool, t time.Time) {
		if applies && (due.IsZero() || t.Before(due)) {
			due = t
		}
	}
	consider(s.Solver.On, s.now.Add(time.Second-s.Solver.elapsedAt(s.now)%time.Second)) // the clock
	consider(s.Playing, s.now.Add(s.FrameTime()))
	consider(s.Notice.Text != "" && !s.Notice.Fault, s.Notice.until)
	consider(s.draftIsBehind() && !s.workers.drafter.Busy(), s.drafts.due)
	return due
}

// Post has the next Update call a function. Any goroutine may call it.
func (s *Studio) Post(f func()) { s.inbox.Post(f) }

// Busy reports whether any background work has yet to finish.
func (s *Studio) Busy() bool { return slices.ContainsFunc(s.workers.all(), (*worker.Worker).Busy) }

func (s *Studio) noticeEdits() {
	if s.Doc.Flow() == s.known.flow {
		return
	}
	now := s.Scene()
	s.known = known{s.Doc.Flow(), s.known.edits + 1, s.known.shapes + 1, s.known.domain}
	s.EndLesson()
	s.CancelCheck()
	s.workers.solver.Cancel()
	if t := &s.replays[0]; s.View.Beside != OtherScheme && document.SameFlow(t.aimless, now) {
		t.flow = s.Doc.Flow()
	} else {
		s.outdateReplays()
	}
	if was := s.known.domain; was.Steps != now.Domain.Steps || document.Still(now) || unmeasured(now) || !sameBox(was, now.Domain) {
		s.workers.replayer.Cancel()
		s.replays, s.Solver.preview = [2]replay{}, nil
	}
	s.known.domain, s.Solver.Finished, s.Solver.Shortfalls = now.Domain, false, nil
	s.Solver.Settling, s.Solver.unsettled, s.Solver.pushes = false, false, pushes{}
	s.Step = min(s.Step, now.Domain.Steps)
	if s.View.Beside == ExactAdjoint && !KnowsAdjoint(now) {
		s.View.Beside = Alone
	}
	if !s.Selected.Exists(now) {
		s.Selected = document.Slot{}
	}
}

func sameBox(a, b scene.Domain) bool {
	for axis := range a.Cells {
		if a.Cells[axis]*b.Cells[0] != b.Cells[axis]*a.Cells[0] {
			return false
		}
	}
	return true
}

// Edit makes one change that can be undone, or shows why it cannot be made.
func (s *Studio) Edit(label string, change document.Change) bool {
	return s.edited(s.Doc.Edit(label, change))
}

// Drag is Edit for one moment of a gesture, which Release ends.
func (s *Studio) Drag(label string, change document.Change) bool {
	return s.edited(s.Doc.Drag(label, change))
}

func (s *Studio) edited(err error) bool {
	if err == nil && s.Notice.Fault {
		s.Notice = Notice{}
	}
	s.noticeEdits()
	return !s.Failed(err)
}

// Undo takes back the last edit.
func (s *Studio) Undo() {
	s.Release()
	s.Doc.Undo()
	s.edited(nil)
}

// Redo makes the last undone edit again.
func (s *Studio) Redo() {
	s.Release()
	s.Doc.Redo()
	s.edited(nil)
}

// Escape cancels the most recent thing that can be cancelled.
func (s *Studio) Escape() {
	switch {
	case s.Doc.Cancel() || s.grip != nil:
		s.grip, s.released = nil, nil
		s.noticeEdits()
	case s.Notice.Fault:
		s.Notice = Notice{}
	case s.workers.loader.Busy():
		s.workers.loader.Cancel()
	case s.Export.Running:
		s.CancelExport()
	case s.Check.Running:
		s.CancelCheck()
	case s.Lesson != nil:
		s.EndLesson()
	case s.Solver.On:
		s.ToggleSolve()
	default:
		s.Selected = document.Slot{}
	}
}

// Close stops all work. With keepWork, whatever is unsaved is offered back by the next window.
func (s *Studio) Close(keepWork bool) error {
	s.keepView()
	all := s.workers.all()
	for _, each := range all {
		each.Cancel()
	}
	for _, each := range all[:2] { // These write the user's work, which goes before waiting for the rest.
		each.Close()
	}
	err := s.closeDrafts(keepWork)
	for _, each := range all[2:] {
		each.Close()
	}
	return err
}
