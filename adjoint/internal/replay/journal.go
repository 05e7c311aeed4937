package replay

import (
	"bufio"
	"compress/gzip"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/dye"
	"backdraft/assets/safefile"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// A journal's two files hold values in gob's encoding, each in a gzip member of its own, which has a checksum.
const (
	journalFormat   = 1
	journalFrames   = "frames.gz"
	journalBookmark = "bookmark.gz"
	workPerSave     = 20 // times as long as a bookmark took to write, so that large ones are written less often
	journalFailure  = "cannot keep the work for a resume: %w"
)

// journal lets a refinement go on after it was killed. It keeps the frames too, since a movie needs them all again.
type journal struct {
	dir, request string
	frames       *os.File
	last         *bookmark // of the earlier run, if there is one to go on from
	nextSave     time.Time
}

// bookmark is a replay between two steps.
type bookmark struct {
	Request    string
	FrameBytes int64 // that belong to it
	Flow       *sim.Snapshot
	Figures    []byte // in JSON, since gob would take a pointer to zero for none
}

// figures is what a replay has measured so far.
type figures struct {
	Summary  *Summary
	Footage  *dye.Tally
	Amount   *float64
	Verdicts []goal.Verdict
}

// request describes all that decides what a journal holds.
func (r Refinement) request(s *scene.Scene, options ReplayOptions) string {
	var wanted []int
	for step := range s.Domain.Steps + 1 {
		if options.Emit != nil && (options.Want == nil || options.Want(step)) {
			wanted = append(wanted, step)
		}
	}
	return fmt.Sprint(journalFormat, s.Fingerprint(), r.Scale, r.Detail, options.Fields, wanted)
}

// Forget removes the journal, once what the refinement gave is safe.
func (r Refinement) Forget() error {
	entries, err := os.ReadDir(r.Journal)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if name := entry.Name(); name == journalFrames || name == journalBookmark || safefile.IsTemporary(name) {
			err = errors.Join(err, os.Remove(filepath.Join(r.Journal, name)))
		}
	}
	_ = os.Remove(r.Journal) // It stays if anything else is in it.
	return err
}

// openJournal empties a journal that is damaged, or is of another request.
func openJournal(dir, request string) (_ *journal, err error) {
	j := &journal{dir: dir, request: request}
	if err = os.MkdirAll(dir, 0o777); err == nil {
		j.frames, err = os.OpenFile(filepath.Join(dir, journalFrames), os.O_RDWR|os.O_CREATE, 0o666)
	}
	if err != nil {
		return nil, fmt.Errorf(journalFailure, err)
	}
	var kept int64
	if j.last = j.readBookmark(); j.last != nil {
		kept = j.last.FrameBytes
	} else if err = os.Remove(filepath.Join(dir, journalBookmark)); errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	_, seekErr := j.frames.Seek(kept, io.SeekStart)
	if err = errors.Join(err, seekErr, j.frames.Truncate(kept)); err != nil {
		j.close()
		return nil, fmt.Errorf(journalFailure, err)
	}
	return j, nil
}

func (j *journal) close() { _ = j.frames.Close() } // What matters was synced by save.

func (j *journal) readBookmark() *bookmark {
	file, err := os.Open(filepath.Join(j.dir, journalBookmark))
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	mark, err := unpack[bookmark](bufio.NewReader(file))
	if err != nil || mark.Request != j.request || mark.Flow == nil {
		return nil
	}
	if read, err := j.frames.Seek(0, io.SeekEnd); err != nil || read < mark.FrameBytes || j.eachOf(mark.FrameBytes, func(Frame) error { return nil }) != nil {
		return nil
	}
	return &mark
}

func pack[T Frame | bookmark](to io.Writer, value T) error {
	buffered := bufio.NewWriter(to)
	packer, _ := gzip.NewWriterLevel(buffered, gzip.BestSpeed) // The level is valid.
	return errors.Join(gob.NewEncoder(packer).Encode(value), packer.Close(), buffered.Flush())
}

func unpack[T Frame | bookmark](from *bufio.Reader) (value T, err error) {
	member, err := gzip.NewReader(from)
	if err != nil {
		return value, err
	}
	member.Multistream(false)
	if err = gob.NewDecoder(member).Decode(&value); err == nil {
		_, err = io.Copy(io.Discard, member) // which tests the checksum
	}
	return value, err
}

func (j *journal) add(f Frame) error {
	if err := pack(j.frames, f); err != nil {
		return fmt.Errorf(journalFailure, err)
	}
	return nil
}

// each visits the frames so far.
func (j *journal) each(visit func(Frame) error) error {
	length, err := j.frames.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	return j.eachOf(length, visit)
}

func (j *journal) eachOf(length int64, visit func(Frame) error) error {
	from := bufio.NewReader(io.NewSectionReader(j.frames, 0, length))
	for {
		if _, err := from.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		f, err := unpack[Frame](from)
		if err == nil {
			err = visit(f)
		}
		if err != nil {
			return err
		}
	}
}

func (j *journal) due() bool { return !time.Now().Before(j.nextSave) }

func (j *journal) save(mark bookmark, err error) error {
	began := time.Now()
	defer func() { j.nextSave = time.Now().Add(workPerSave * time.Since(began)) }()
	if mark.Request = j.request; err == nil {
		mark.FrameBytes, err = j.frames.Seek(0, io.SeekCurrent)
	}
	if err = errors.Join(err, j.frames.Sync()); err == nil {
		err = safefile.Write(filepath.Join(j.dir, journalBookmark), func(w io.Writer) error { return pack(w, mark) })
	}
	if err != nil {
		return fmt.Errorf(journalFailure, err)
	}
	return nil
}

func (r *replay) figures() *figures {
	return &figures{&r.summary, &r.footage, &r.amount, r.outcome.Verdicts}
}

func (r *replay) bookmark(flow *sim.Flow) (mark bookmark, err error) {
	flow.Queue.Flush()
	mark.Flow = flow.Snapshot()
	mark.Figures, err = json.Marshal(r.figures())
	return mark, err
}

// returnTo moves a replay from step 0 to a bookmark.
func (r *replay) returnTo(mark *bookmark, flow *sim.Flow) error {
	figures := r.figures()
	if err := errors.Join(flow.Restore(mark.Flow), json.Unmarshal(mark.Figures, figures)); err != nil {
		return fmt.Errorf("cannot resume: %w", err)
	}
	for i, verdict := range figures.Verdicts {
		r.outcome.Add(i, verdict)
	}
	r.done = flow.At()
	return nil
}
