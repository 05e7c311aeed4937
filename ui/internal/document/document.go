// Package document is the scene being edited in the window: its edits, its undo history and its file.
package document

import (
	"path/filepath"
	"slices"
	"strings"

	"backdraft/sim/scene"
)

// The history is bounded by entries and by painted values, since a stroke keeps a whole grid.
const (
	mostUndos       = 200
	mostUndoneCells = 1 << 27
)

// Change edits a private copy of the scene. If it fails, the copy is dropped.
type Change func(*scene.Scene) error

// state is a scene that is never changed again, so other goroutines may read it.
type state struct {
	scene    *scene.Scene
	revision int // differs between any two states
	flow     int // differs unless only the look does
}

// step is a state on the far side of an edit.
type step struct {
	state
	label     string
	ownsWinds bool // the edit itself changed the winds
}

// Document is a scene that always passes its Check.
type Document struct {
	now        state
	saved      int
	counter    int
	undo, redo []step
	gesture    *step // the state before the drag in progress

	path string
	name string
}

// New returns a document with nothing unsaved. Its path is empty if it has no file yet.
func New(s *scene.Scene, name, path string) *Document {
	return &Document{now: state{scene: s}, name: name, path: path}
}

// Recovered is New for work that was never saved.
func Recovered(s *scene.Scene, name, path string) *Document {
	d := New(s, name, path)
	d.saved = -1
	return d
}

// Scene returns the present scene, which must not be changed.
func (d *Document) Scene() *scene.Scene { return d.now.scene }

// Revision changes whenever the scene does in a way that is worth saving.
func (d *Document) Revision() int { return d.now.revision }

// Flow changes whenever anything but the look does.
func (d *Document) Flow() int { return d.now.flow }

// Unsaved reports whether the scene differs from its file.
func (d *Document) Unsaved() bool { return d.now.revision != d.saved }

// Name is the file's name, or the example's.
func (d *Document) Name() string { return d.name }

// Stem is Name without its extension.
func (d *Document) Stem() string { return strings.TrimSuffix(d.name, filepath.Ext(d.name)) }

// Path is empty until the document has a file.
func (d *Document) Path() string { return d.path }

// Saved records that a revision is now in a file, which becomes the document's.
func (d *Document) Saved(path string, revision int) {
	d.path, d.name, d.saved = path, filepath.Base(path), revision
}

// Edit makes one change that can be undone.
func (d *Document) Edit(label string, change Change) error {
	d.Finish()
	defer d.Finish()
	return d.Drag(label, change)
}

// Drag applies a change to the scene as it was before the first Drag since Finish, so that a
// whole gesture is undone at once.
func (d *Document) Drag(label string, change Change) error {
	if d.gesture != nil && d.gesture.label != label {
		d.Finish()
	}
	before := d.now
	if d.gesture != nil {
		before = d.gesture.state
	}
	edited := before.scene.Clone()
	if err := change(edited); err != nil {
		return err
	}
	if err := edited.Check(); err != nil {
		return err
	}
	d.gesture = &step{before, label, edited.Wind.Table != before.scene.Wind.Table}
	d.become(edited)
	return nil
}

// Restyle is Drag for the look, which has no effect on the flow.
func (d *Document) Restyle(look scene.Look) error {
	flow := d.now.flow
	err := d.Drag("look", func(s *scene.Scene) error {
		s.Look = look
		return nil
	})
	d.now.flow = flow
	return err
}

// Reshaping reports whether a gesture that changes the flow or the goals is in progress.
func (d *Document) Reshaping() bool { return d.gesture != nil && d.gesture.flow != d.now.flow }

// Finish ends a gesture.
func (d *Document) Finish() {
	if d.gesture != nil {
		d.remember(*d.gesture)
		d.gesture = nil
	}
}

// Cancel takes back the gesture in progress, and reports whether there was one.
func (d *Document) Cancel() bool {
	if d.gesture == nil {
		return false
	}
	d.now, d.gesture = d.gesture.state, nil
	return true
}

func (d *Document) become(s *scene.Scene) {
	d.counter++
	d.now = state{s, d.counter, d.counter}
}

func (d *Document) remember(before step) {
	d.undo, d.redo = append(d.undo, before), nil
	first, cells := len(d.undo)-1, 0
	for first > 0 && len(d.undo)-first < mostUndos && cells < mostUndoneCells {
		first--
		cells += CellCount(d.undo[first].scene.Domain.Cells)
	}
	d.undo = slices.Delete(d.undo, 0, first)
}

// CellCount multiplies a grid's counts.
func CellCount(cells []int) int {
	count := 1
	for _, n := range cells {
		count *= n
	}
	return count
}

// UndoLabel names the edit that Undo takes back, or is empty.
func (d *Document) UndoLabel() string { return lastLabel(d.undo) }

// RedoLabel names the edit that Redo makes again, or is empty.
func (d *Document) RedoLabel() string { return lastLabel(d.redo) }

func lastLabel(steps []step) string {
	if len(steps) == 0 {
		return ""
	}
	return steps[len(steps)-1].label
}

// Undo takes back the last edit. Winds that were solved since then stay.
func (d *Document) Undo() {
	d.Finish()
	d.travel(&d.undo, &d.redo)
}

// Redo makes the last undone edit again.
func (d *Document) Redo() {
	d.Finish()
	d.travel(&d.redo, &d.undo)
}

func (d *Document) travel(from, to *[]step) {
	last := len(*from) - 1
	if last < 0 {
		return
	}
	there, here := (*from)[last], d.now
	*from = slices.Delete(*from, last, last+1)
	*to = append(*to, step{here, there.label, there.ownsWinds})
	d.now = there.state
	if there.ownsWinds || there.scene.Wind.Table == here.scene.Wind.Table {
		return
	}
	blown := there.scene.Clone()
	blown.Wind.Table = here.scene.Wind.Table
	if blown.Check() == nil {
		d.become(blown)
	}
}

// Adoption says what taking a solve's result means for the user's work.
type Adoption int

const (
	// Further is an improvement on a result already taken.
	Further Adoption = iota
	// First may overwrite values that the user set, and can then be undone.
	First
	// Demonstration is a result that nobody asked for, so it is not unsaved work.
	Demonstration
	// Equivalent is the same result on another grid, so it is saved if that is.
	Equivalent
)

// Adopt takes a solve of this scene, which keeps only its own look and limits.
func (d *Document) Adopt(solved *scene.Scene, as Adoption) {
	s := d.now.scene
	windsAlone := s.Solve.Guess == 0 && !slices.ContainsFunc(s.Solve.Vary, func(u scene.Unknown) bool { return u != scene.VaryWind && u != scene.VaryWindCenter })
	revision := d.now.revision
	if as == First && !windsAlone {
		d.Finish()
		d.remember(step{d.now, "solve", true})
	}
	fill := func(s *scene.Scene) *scene.Scene {
		filled := solved.Clone()
		filled.Look, filled.Solve.Iterations, filled.Solve.Seconds, filled.Solve.Residual = s.Look, s.Solve.Iterations, s.Solve.Seconds, s.Solve.Residual
		return filled
	}
	clean := !d.Unsaved()
	d.become(fill(s))
	if as == Demonstration && clean {
		d.saved = d.now.revision
	} else if as == Equivalent {
		d.now.revision = revision
	}
	if d.gesture != nil { // The look is being dragged, which starts each time from this state.
		d.counter++
		d.gesture.state = state{fill(d.gesture.scene), d.counter, d.now.flow}
	}
}
