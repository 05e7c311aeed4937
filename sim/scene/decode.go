package scene

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"backdraft/assets/array"
)

// decoder turns a document into a scene.
type decoder struct {
	faults
	doc    *document
	home   folder
	filmed bool
	files  map[string]*content // by folder and name, so that one named twice is read once
}

func (d *decoder) scene() (*Scene, error) {
	// A newer file's keys would be unknown, so its format comes first.
	version := format
	get(table{&d.faults, "", d.doc.root}, "format", whole, &version)
	if version > format {
		d.addf("format", "this scene is in format %d, and this Backdraft reads up to format %d; update Backdraft", version, format)
	} else if version < 1 {
		d.addf("format", "there is no format %d; write format = %d, or leave it out", version, format)
	}
	root := newTable(&d.faults, "", "", d.doc.root)
	if !root.has("domain") {
		d.addf("domain", "missing; a scene needs a [domain] with a line such as cells = [256, 256]")
	}
	s := New()
	d.settings(root, s)
	// A limit is refused before any large file is read.
	(&checker{&d.faults, s}).domain()
	d.flow(root, s)
	for _, t := range root.children("keyframe") {
		s.Keyframes = append(s.Keyframes, d.keyframe(t, s.Domain.Steps))
	}
	if root.has("footage") {
		s.Footage = d.footage(root.child("footage"))
	}
	d.wind(root.child("wind"), &s.Wind)
	if d.first != nil {
		return nil, d.first
	}
	return s, s.Check()
}

func (d *decoder) settings(root table, s *Scene) {
	t := root.child("domain")
	t.require("cells", "[256, 256]")
	get(t, "cells", listOf(whole, "a list of whole numbers such as [256, 256]"), &s.Domain.Cells)
	get(t, "width", number, &s.Domain.Width)
	get(t, "steps", whole, &s.Domain.Steps)
	get(t, "dt", number, &s.Domain.Dt)
	get(t, "viscosity", number, &s.Domain.Viscosity)

	t = root.child("method")
	get(t, "scheme", word[Scheme](), &s.Method.Scheme)
	get(t, "backward", word[Scheme](), &s.Method.Backward)
	get(t, "long", whole, &s.Method.Long)
	get(t, "short", whole, &s.Method.Short)
	get(t, "modes", whole, &s.Method.Modes)

	t = root.child("solve")
	get(t, "vary", listOf(word[Unknown](), `a list of names such as ["wind"]`), &s.Solve.Vary)
	get(t, "start", word[Start](), &s.Solve.Start)
	get(t, "guess", whole, &s.Solve.Guess)
	get(t, "seed", whole64, &s.Solve.Seed)
	get(t, "iterations", optional(whole), &s.Solve.Iterations)
	get(t, "seconds", optional(number), &s.Solve.Seconds)
	get(t, "residual", optional(number), &s.Solve.Residual)

	t = root.child("look")
	get(t, "smoke", word[string](), &s.Look.Smoke)
	get(t, "backdrop", word[string](), &s.Look.Backdrop)
}

func (d *decoder) flow(root table, s *Scene) {
	if root.has("smoke") {
		s.Smoke = d.shape(root.child("smoke"))
	}
	if root.has("velocity") {
		t := root.child("velocity")
		t.require("file", `"start.npz"`)
		s.Velocity = d.velocity(t, "file")
	}
	for _, t := range root.children("vortex") {
		v := NewVortex()
		t.require("center", "[0.5, 0.5]")
		get(t, "center", point, &v.Center)
		get(t, "strength", number, &v.Strength)
		get(t, "radius", number, &v.Radius)
		get(t, "fixed", boolean, &v.Fixed)
		get(t, "target", point, &v.Target)
		s.Vortices = append(s.Vortices, v)
	}
	for _, t := range root.children("ring") {
		r := NewRing()
		t.require("center", "[0.5, 0.5, 0.5]")
		get(t, "center", point, &r.Center)
		get(t, "normal", point, &r.Normal)
		get(t, "radius", number, &r.Radius)
		get(t, "core", number, &r.Core)
		get(t, "circulation", number, &r.Circulation)
		s.Rings = append(s.Rings, r)
	}
	for _, t := range root.children("obstacle") {
		s.Obstacles = append(s.Obstacles, *d.shape(t))
	}
}

func (d *decoder) shape(t table) *Shape {
	s := &Shape{covers: &memo{}}
	get(t, "text", word[string](), &s.Text)
	if t.has("text") && s.Text == "" {
		d.addf(t.key("text"), `is empty; give some letters, as in text = "G"`)
	}
	if t.has("ball") {
		ball := t.child("ball")
		ball.require("center", "[0.5, 0.5]")
		ball.require("radius", "0.1")
		s.Ball = &Ball{}
		get(ball, "center", point, &s.Ball.Center)
		get(ball, "radius", number, &s.Ball.Radius)
	}
	if t.has("box") {
		box := t.child("box")
		box.require("min", "[0.25, 0.25]")
		box.require("max", "[0.75, 0.75]")
		s.Box = &Box{}
		get(box, "min", point, &s.Box.Min)
		get(box, "max", point, &s.Box.Max)
	}
	get(t, "center", point, &s.Center)
	get(t, "size", number, &s.Size)
	get(t, "depth", number, &s.Depth)
	get(t, "invert", boolean, &s.Invert)
	get(t, "color", boolean, &s.Color)
	// In memory zero means the default, which is not what a file that says 0 asks for.
	if t.has("size") && s.Size == 0 {
		d.addf(t.key("size"), "must be more than 0; leave it out for the default")
	}
	if t.has("depth") && s.Depth == 0 {
		d.addf(t.key("depth"), "must be more than 0; leave it out for the default")
	}
	if s.file = d.file(t, "file", folder.readShape); s.file != nil {
		s.File = s.file.name
	}
	return s
}

func (d *decoder) keyframe(t table, lastStep int) Keyframe {
	k := Keyframe{Step: lastStep, Weight: 1}
	get(t, "step", whole, &k.Step)
	get(t, "weight", number, &k.Weight)
	get(t, "match_volume", boolean, &k.MatchVolume)
	switch name, _ := t.values["velocity"].(string); {
	case !t.has("velocity"):
	case name == "rest":
		k.Velocity = &Velocity{}
	case !strings.ContainsAny(name, `./\`) && (name == "" || !d.folderOf(t.key("velocity"), name).holds(name)):
		d.addf(t.key("velocity"), `must be "rest" or the name of an .npz file, not %s`, describe(t.values["velocity"]))
	default:
		k.Velocity = d.velocity(t, "velocity")
	}
	if slices.ContainsFunc(knownKeys["smoke"], t.has) {
		k.Shape = d.shape(t)
	}
	return k
}

func (d *decoder) velocity(t table, key string) *Velocity {
	file := d.file(t, key, folder.readArrays)
	if file == nil {
		return nil
	}
	faces, err := array.ReadFaces(file.data)
	d.add(t.key(key), named(file.name, err))
	return &Velocity{File: file.name, Faces: faces}
}

func (d *decoder) wind(t table, w *Wind) {
	if file := d.file(t, "file", folder.readArrays); file != nil {
		winds, err := readWinds(file.data)
		d.add(t.key("file"), named(file.name, err))
		if err == nil {
			w.File, w.Table, w.Kind = file.name, winds, winds.Kind()
		}
	}
	get(t, "kind", word[WindKind](), &w.Kind)
	get(t, "count", whole, &w.Count)
}

func (d *decoder) footage(t table) *Footage {
	f := &Footage{Every: 1}
	var truth string
	get(t, "file", word[string](), &f.File)
	get(t, "scene", word[string](), &truth)
	get(t, "every", whole, &f.Every)
	get(t, "fit", whole, &f.Fit)
	var err error
	switch {
	case d.first != nil:
	case d.filmed:
		d.add("footage", errNestedFootage)
	case t.has("file") && t.has("scene"):
		d.add("footage", errFootageSource)
	case t.has("scene"):
		f.Truth, err = load(source{folder: d.folderOf(t.key("scene"), truth), name: truth, label: truth, filmed: true}, nil)
		d.add(t.key("scene"), err)
	case t.has("file"):
		f.clip, err = findClip(d.folderOf(t.key("file"), f.File), f.File)
		d.add(t.key("file"), err)
	}
	return f
}

// folderOf is where a key's path starts. One from the command line may also start in the working
// directory: after the scene's own folder, but before a built-in scene's, whose files the user cannot see.
func (d *decoder) folderOf(key, name string) folder {
	working := folder{}
	switch {
	case !d.doc.fromOverride(key):
		return d.home
	case d.home.fsys != nil && working.holds(name), !d.home.holds(name):
		return working
	}
	return d.home
}

// file reads the file that a key names. It returns nil if there is none, or after any fault.
func (d *decoder) file(t table, key string, read func(folder, string) ([]byte, error)) *content {
	var name string
	get(t, key, word[string](), &name)
	if !t.has(key) || d.first != nil {
		return nil
	}
	home := d.folderOf(t.key(key), name)
	id := fmt.Sprintln(home.fsys != nil, home.dir, name)
	if d.files[id] == nil {
		data, err := read(home, name)
		if err != nil {
			d.add(t.key(key), err)
			return nil
		}
		if d.files == nil {
			d.files = map[string]*content{}
		}
		d.files[id] = newContent(name, data)
	}
	return d.files[id]
}

var (
	errNestedFootage = errors.New("a scene that serves as footage cannot have footage of its own; give it a [smoke]")
	errFootageSource = errors.New(`needs exactly one of file = "clip.mp4" and scene = "truth.toml"`)
)

func named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}
