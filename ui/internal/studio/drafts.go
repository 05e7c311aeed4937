package studio

import (
	"context"
	"fmt"
	"slices"
	"time"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/keep"
	"backdraft/ui/internal/worker"
)

// A solve changes the scene all the time, so its results are kept less often than the user's edits.
const (
	editDraftTime  = time.Second
	solveDraftTime = 15 * time.Second
)

// drafts keeps a copy of unsaved work on disk.
type drafts struct {
	own       *keep.Draft
	recovered []*keep.Draft
	holds     *document.Document // nil while the draft is withdrawn
	revision  int
	edits     int
	due       time.Time
	warned    bool
}

func (s *Studio) draftIsBehind() bool {
	d := s.drafts
	if !s.Doc.Unsaved() {
		return d.holds != nil
	}
	return !s.Doc.Reshaping() && (d.holds != s.Doc || d.revision != s.Doc.Revision())
}

func (s *Studio) keepDraft() {
	d := &s.drafts
	if soon := s.now.Add(editDraftTime); (d.edits != s.known.edits || !s.Solver.On) && d.due.After(soon) {
		d.due = soon
	}
	if !s.draftIsBehind() || s.workers.drafter.Busy() || s.now.Before(d.due) {
		return
	}
	d.holds, d.revision, d.edits, d.due = nil, s.Doc.Revision(), s.known.edits, s.now.Add(editDraftTime)
	if s.Solver.On {
		d.due = s.now.Add(solveDraftTime)
	}
	work, own, recovered := s.Scene(), d.own, slices.Clone(d.recovered)
	name, path, unsaved := s.Doc.Name(), s.Doc.Path(), s.Doc.Unsaved()
	if unsaved {
		d.holds = s.Doc
	}
	s.workers.drafter.Start(func(worker.Job) error {
		if !unsaved {
			recovered = append(recovered, own)
		} else if err := own.Write(work, name, path); err != nil {
			return err
		}
		for _, replaced := range recovered {
			_ = replaced.Withdraw() // At worst it is offered once more.
		}
		return nil
	}, func(err error) {
		if err != nil && !d.warned {
			d.warned = s.Failed(fmt.Errorf("unsaved work cannot be kept against a crash, so save often: %w", err))
		}
	})
}

// Recover is Open for the work that a dead window left.
func (s *Studio) Recover(draft *keep.Draft, confirm func(then func())) {
	load(s, draft.Name, func(context.Context) (*scene.Scene, error) { return draft.Scene() }, func(work *scene.Scene) {
		confirm(func() {
			s.Show(document.Recovered(work, draft.Name, draft.Path))
			s.drafts.recovered = append(s.drafts.recovered, draft)
			s.Orphans = slices.DeleteFunc(s.Orphans, func(d *keep.Draft) bool { return d == draft })
		})
	})
}

// Forget deletes the work that a dead window left.
func (s *Studio) Forget(draft *keep.Draft) {
	draft.Discard()
	s.Orphans = slices.DeleteFunc(s.Orphans, func(d *keep.Draft) bool { return d == draft })
}

func (s *Studio) closeDrafts(keepWork bool) error {
	for _, orphan := range s.Orphans {
		orphan.Release()
	}
	own := s.drafts.own
	if keepWork && s.Doc.Unsaved() {
		defer own.Release()
		if err := own.Write(s.Scene(), s.Doc.Name(), s.Doc.Path()); err != nil {
			return fmt.Errorf("the unsaved work could not be kept: %w", err)
		}
	} else {
		own.Discard()
	}
	for _, replaced := range s.drafts.recovered {
		replaced.Discard()
	}
	return nil
}
