// Package export replays a scene into files: NumPy arrays, VTK images, OpenVDB volumes, pictures
// and movies. The commands and the window both do so through [Write].
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render/export/internal/vdb"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Write replays a scene and writes its fields, and then removes the frames and movies of earlier
// exports. Call it on the goroutine that owns the device.
//
// When ctx ends it returns ctx.Err(): whole frames stay, and unfinished movies are dropped.
// When the replay fails, the steps before that are still drawn, as pictures and as shorter movies.
// If it has written nothing, or the disk has failed, it removes nothing.
func Write(ctx context.Context, dev *gpu.Device, s *scene.Scene, folder *Folder, o Options) (*solve.Summary, error) {
	return WriteSolved(ctx, dev, &solve.Result{Scene: s}, folder, o)
}

// WriteSolved is Write for a solve's result. It saves a pass if the solve was given [Options.Replay] and kept its frames.
func WriteSolved(ctx context.Context, dev *gpu.Device, result *solve.Result, folder *Folder, o Options) (*solve.Summary, error) {
	if o.Refine != nil {
		return writeRefined(ctx, dev, result.Scene, folder, o)
	}
	return write(ctx, dev, result.Scene, folder, o, func(replay solve.ReplayOptions) (*solve.Summary, error) {
		return result.Replay(ctx, dev, replay)
	})
}

// Replay returns the fields and steps that an export asks of a scene's replay.
func (o Options) Replay(s *scene.Scene) solve.ReplayOptions { return newPlan(s, o).replay() }

type replayFunc func(solve.ReplayOptions) (*solve.Summary, error)

func write(ctx context.Context, dev *gpu.Device, s *scene.Scene, folder *Folder, o Options, replay replayFunc) (*solve.Summary, error) {
	if err := o.Check(s, folder); err != nil {
		return nil, err
	}
	folder.mutex.Lock()
	clear(folder.fresh)
	folder.mutex.Unlock()

	j := newJob(ctx, dev, newPlan(s, o), folder)
	defer j.close()
	options := j.replay()
	options.Emit, options.Progress = j.take, func(done, total int) { j.Progress("simulating", done, total) }
	summary, err := replay(options)
	if err == nil {
		err = j.finish(summary)
	} else if _, diskFailed := errors.AsType[writeError](err); !diskFailed && ctx.Err() == nil {
		j.salvage()
	}
	if err != nil && ctx.Err() != nil {
		err = ctx.Err() // An interrupt also reaches ffmpeg, whose complaint is beside the point.
	}
	if _, diskFailed := errors.AsType[writeError](err); !diskFailed && (err == nil || len(folder.fresh) > 0) {
		err = cmp.Or(err, j.writeCollections(), folder.RemoveStale())
	}
	if err != nil {
		return nil, err
	}
	return summary, nil
}

// job is one export under way.
type job struct {
	plan
	ctx     context.Context
	folder  *Folder
	painter *painter
	films   map[solve.Field]*film
	compare *comparison
	loop    *loop
	blender *blenderSequence
	marks   vectorMarks
	steps   map[solve.Field][]int // those written so far
}

func newJob(ctx context.Context, dev *gpu.Device, p plan, folder *Folder) *job {
	j := &job{plan: p, ctx: ctx, folder: folder, films: map[solve.Field]*film{}, steps: map[solve.Field][]int{}}
	j.painter = &painter{plan: p, dev: dev, solids: newReel(folder.dir), velocities: newReel(folder.dir)}
	if p.Loop {
		j.loop = j.newLoop()
	}
	if slices.ContainsFunc(p.Formats, Format.IsPicture) {
		for _, field := range p.Fields {
			j.films[field] = j.newFilm(field)
		}
	}
	if len(p.comparisons()) > 0 {
		j.compare = j.newComparison()
	}
	if slices.Contains(p.Formats, Blender) {
		j.blender = &blenderSequence{job: j, waiting: map[solve.Field][]vdb.Grid{}}
	}
	return j
}

func (j *job) take(f solve.Frame) error {
	if err := j.ctx.Err(); err != nil {
		return err
	}
	if err := finite(f); err != nil {
		return fmt.Errorf("the flow blew up: in %s at step %d, %w. A smaller domain.dt may cure it", f.Field, f.Step, err)
	}
	if f.Field == solve.Solid && !j.moving {
		if f.Step > j.first {
			return nil // It is the same at every step.
		}
		f.Step = j.first
	}
	if j.compares(f.Step) {
		if err := j.compare.take(f); err != nil {
			return err
		}
	}
	if j.loop != nil {
		return j.loop.hold(f)
	}
	return j.deliver(f)
}

// deliver hands a frame to each format.
func (j *job) deliver(f solve.Frame) error {
	if err := j.painter.take(f); err != nil {
		return err
	}
	if j.marks.take(f); j.blender != nil {
		if err := j.blender.take(f); err != nil {
			return err
		}
	}
	written := j.steps[f.Field]
	if !j.writes(f.Field, f.Step) || len(written) > 0 && written[len(written)-1] == f.Step {
		return nil
	}
	for _, format := range j.fieldFormats() {
		if !format.IsPicture() {
			if err := j.writeValues(f, format); err != nil {
				return err
			}
		}
	}
	j.steps[f.Field] = append(written, f.Step)
	if film := j.films[f.Field]; film != nil {
		return film.take(f)
	}
	return nil
}

func finite(f solve.Frame) error {
	for _, component := range f.Faces {
		if err := component.Finite(); err != nil {
			return err
		}
	}
	if f.Cells != nil {
		return f.Cells.Finite()
	}
	return nil
}

func (j *job) finish(summary *solve.Summary) error {
	if j.loop != nil {
		if err := j.loop.deliverAll(); err != nil {
			return err
		}
	}
	j.warnOfCamera()
	if summary.Forces != nil {
		if err := summary.Forces.Finite(); err != nil {
			j.salvage()
			return fmt.Errorf("the flow blew up: in the forces, %w. A smaller domain.dt may cure it", err)
		}
		if err := j.folder.frame(forcesName, func(w io.Writer) error { return array.WriteNPY(w, summary.Forces) }); err != nil {
			return err
		}
	}
	if err := j.writeProbes(summary.Probes); err != nil {
		return err
	}
	if err := j.writeOutlines(); err != nil {
		return err
	}
	if slices.Contains(j.Formats, CSV) && j.scene.Measured() && slices.Equal(j.Fields, []solve.Field{solve.Smoke}) {
		j.Warn("the CSV files hold the smoke, which is the default field; for vectors, choose the field velocity")
	}
	smokeless := j.scene.Smoke == nil && j.scene.Footage == nil && len(j.scene.Sources)+len(j.scene.Follows) == 0
	if smokeless && (j.blender != nil || slices.Equal(j.Fields, []solve.Field{solve.Smoke})) {
		j.Warn("this scene has no smoke, so its frames are empty; to see the flow, choose a field such as vorticity")
	}
	for _, field := range j.Fields {
		if len(j.fieldFormats()) == 0 {
			if field != solve.Smoke && field != solve.Velocity {
				j.Warn(fmt.Sprintf("the format blender holds only smoke and velocity; for %s, add a format such as vdb", field))
			}
		} else if len(j.steps[field]) == 0 {
			j.Warn(fmt.Sprintf("this scene has no %s to write", field))
		} else if film := j.films[field]; film != nil {
			if err := film.finish(); err != nil {
				return err
			}
		}
	}
	if j.compare != nil {
		return j.compare.finish()
	}
	return nil
}

// salvage draws the steps that a failed replay did give. That failure is the one to report, so one in drawing is only a warning.
func (j *job) salvage() {
	var err error
	if j.loop != nil {
		err = j.loop.deliverAsSimulated()
	}
	for _, field := range j.Fields {
		if film := j.films[field]; film != nil && len(j.steps[field]) > 0 {
			err = cmp.Or(err, film.finish())
		}
	}
	if j.compare != nil {
		err = cmp.Or(err, j.compare.finish())
	}
	if err != nil {
		j.Warn(fmt.Sprintf("the steps before the failure could not all be drawn: %v", err))
	}
}

func (j *job) warnOfCamera() {
	camera := j.camera(j.scene)
	if camera == nil {
		return
	}
	if blind := camera.Blind(j.scene.Domain, j.picked); len(blind) > 0 {
		j.Warn(fmt.Sprintf("%d of the %d frames are empty: %s", len(blind), len(j.picked), camera.Miss(j.scene.Domain, blind[0])))
	}
}

func (j *job) close() {
	if j.loop != nil {
		j.loop.frames.empty()
	}
	for _, film := range j.films {
		film.close()
	}
	if j.compare != nil {
		j.compare.close()
	}
	j.painter.close()
}
