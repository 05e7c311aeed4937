package app

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export"
	"backdraft/sim/scene"
)

type setFlag struct {
	Set []string `sep:"none" placeholder:"KEY=VALUE" help:"Override a value of the scene. Repeatable."`
}

type deviceFlag struct {
	Device string `env:"BACKDRAFT_DEVICE" placeholder:"N|NAME" help:"A number from 'backdraft devices', or part of a name. The default prefers a real GPU."`
}

// sceneFlags say what to work on, and with what.
type sceneFlags struct {
	Scene string `arg:"" help:"A scene file, or the name of an example."`
	setFlag
	deviceFlag
}

// outputFlags say what a replay writes.
type outputFlags struct {
	Fields []string `default:"smoke" placeholder:"FIELD" help:"Of smoke (the default), temperature, velocity, vorticity, pressure, wind, flow_map, stretch, target, solid, unexplained, adjoint_velocity, adjoint_vorticity, adjoint_smoke."`
	Format []string `default:"gif" placeholder:"FORMAT" help:"Of gif (the default), png, mp4, npy, vti, vdb, csv, blender, exr, flipbook."`
	Every  int      `default:"1" placeholder:"N" help:"Write each Nth step, and always the first, the last and the keyframes'."`

	Size    string  `group:"Pictures:" placeholder:"WxH" help:"In pixels. W or xH alone keeps the domain's shape."`
	FPS     float64 `group:"Pictures:" default:"25" placeholder:"N" help:"Frames a second of a GIF or MP4 (25 by default)."`
	Opaque  bool    `group:"Pictures:" help:"Put the backdrop in PNG files too."`
	Targets bool    `group:"Pictures:" help:"Show the next keyframe's shape."`
	Legend  bool    `group:"Pictures:" help:"Add a colour bar."`
	Glyphs  string  `group:"Pictures:" placeholder:"KIND" help:"Draw arrows or streamlines over vector fields."`
	Range   string  `group:"Pictures:" placeholder:"LOW,HIGH" help:"The values at the ends of the colour map."`
	Camera  string  `group:"Pictures:" placeholder:"NAME|YAW,PITCH[,ZOOM]" help:"Where a 3D scene is seen from: one of its cameras, or angles in degrees."`
	Slice   string  `group:"Pictures:" placeholder:"AXIS[=AT]" help:"Draw one plane of a 3D scene, AT from 0 to 1 along x, y or z."`

	// Left out of a report's request while unset, so that older results still count as done.
	NoObstacles bool   `group:"Pictures:" json:",omitzero" help:"Leave the obstacles out."`
	Passes      bool   `group:"Pictures:" json:",omitzero" help:"Add depth, motion, emission and each lamp's light to EXR files."`
	Steps       string `json:",omitzero" placeholder:"FIRST:LAST" help:"Write only these steps, as in 40:120, 40: or :120."`
	FirstFrame  *int   `json:",omitzero" placeholder:"N" help:"Number the files from N without gaps, and not by their steps."`
	Loop        bool   `json:",omitzero" help:"Make the frames repeat with no seam. A solve also steers the last step to the first."`
}

// options reads the flags' spelling. Whether their values suit a scene is for [export.Options.Check].
func (f outputFlags) options() (o export.Options, err error) {
	o = export.Options{
		Fields: words[solve.Field](f.Fields), Formats: words[export.Format](f.Format), Every: f.Every,
		FPS: f.FPS, Opaque: f.Opaque, Targets: f.Targets, Legend: f.Legend, Glyphs: render.Glyphs(f.Glyphs),
		NoObstacles: f.NoObstacles, Passes: f.Passes, FirstFrame: f.FirstFrame, Loop: f.Loop,
	}
	switch {
	case len(o.Fields) == 0 || len(o.Formats) == 0:
		return o, scene.Inputf("--fields and --format each need a name or more, as in --fields smoke,velocity --format npy")
	case f.Every < 1:
		return o, scene.Inputf("--every %d: use 1 or more", f.Every)
	case f.FPS == 0:
		return o, scene.Inputf("--fps 0: use a number above 0")
	}
	if o.Width, o.Height, err = parseSize(f.Size); err != nil {
		return o, err
	}
	if o.Range, err = parseRange(f.Range); err != nil {
		return o, err
	}
	if o.From, o.To, err = parseSteps(f.Steps); err != nil {
		return o, err
	}
	if strings.ContainsFunc(f.Camera, unicode.IsLetter) && !strings.Contains(f.Camera, ",") {
		o.Through = f.Camera
	} else if o.Camera, err = parseCamera(f.Camera); err != nil {
		return o, err
	}
	o.Slice, err = parseSlice(f.Slice)
	return o, err
}

func words[T ~string](list []string) (names []T) {
	for _, word := range list {
		if word = strings.ToLower(strings.TrimSpace(word)); word != "" {
			names = append(names, T(word))
		}
	}
	return names
}

// parseSize gives 0 for a side that is left out.
func parseSize(text string) (width, height int, err error) {
	across, up, _ := strings.Cut(strings.NewReplacer("X", "x", "×", "x", " ", "").Replace(text), "x")
	side := func(digits string) int {
		n, bad := strconv.Atoi(digits)
		if digits != "" && (bad != nil || n < 1) {
			err = scene.Inputf("--size %s: write whole pixels, as in 1280x720, 1280 or x720", text)
		}
		return n
	}
	width, height = side(across), side(up)
	return width, height, err
}

// parseSteps gives nil for a last step that is left out. A number alone is one step.
func parseSteps(text string) (first int, last *int, err error) {
	from, to, isRange := strings.Cut(strings.ReplaceAll(text, " ", ""), ":")
	if !isRange {
		to = from
	}
	step := func(digits string) int {
		n, bad := strconv.Atoi(digits)
		if digits != "" && (bad != nil || n < 0) {
			err = scene.Inputf("--steps %s: write a first step and a last, as in 40:120, 40: or :120", text)
		}
		return n
	}
	first = step(from)
	if to != "" {
		last = new(step(to))
	}
	return first, last, err
}

func parseRange(text string) (render.Range, error) {
	if text == "" {
		return render.Range{}, nil
	}
	if ends := numbers(text); len(ends) == 2 && ends[0] < ends[1] {
		return render.Range{Low: ends[0], High: ends[1]}, nil
	}
	return render.Range{}, scene.Inputf("--range %s: write a lower number and a higher one, as in -2,2", text)
}

func parseCamera(text string) (*render.Camera, error) {
	if text == "" {
		return nil, nil
	}
	view := numbers(text)
	if len(view) == 2 {
		view = append(view, 1)
	}
	if len(view) != 3 || math.Abs(view[1]) > 90 || view[2] <= 0 {
		return nil, scene.Inputf("--camera %s: name a [[camera]], or write a yaw, a pitch from -90 to 90 "+
			"and perhaps a zoom above 0, as in 30,20 or 30,20,1.5", text)
	}
	const degree = math.Pi / 180
	return new(render.Camera{Zoom: view[2]}.Orbit(view[0]*degree, view[1]*degree)), nil
}

func parseSlice(text string) (*render.Slice, error) {
	if text == "" {
		return nil, nil
	}
	axis, place, placed := strings.Cut(strings.ToLower(text), "=")
	at := []float64{0.5}
	if placed {
		at = numbers(place)
	}
	if len(axis) != 1 || !strings.Contains("xyz", axis) || len(at) != 1 {
		return nil, scene.Inputf("--slice %s: write x, y or z, and perhaps a place from 0 to 1, as in z=0.25", text)
	}
	return &render.Slice{Axis: strings.Index("xyz", axis), At: at[0]}, nil
}

// numbers reads finite numbers between commas, and gives nil for anything else.
func numbers(text string) (list []float64) {
	for word := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		list = append(list, x)
	}
	return list
}
