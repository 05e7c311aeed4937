package scene

import (
	"fmt"
	"reflect"
	"slices"
)

// decodable is a table with keys of its own, or with defaults that depend on other keys. It is called once those are read.
type decodable interface {
	decode(d *decoder, t table)
}

// decoder turns a document into a scene.
type decoder struct {
	faults
	soFar  *Scene
	doc    *document
	home   folder
	filmed bool
	files  map[string]*content // by folder and name, so that one named twice is read once
	clips  map[string]*clip    // likewise
}

func (d *decoder) scene() (*Scene, error) {
	// A newer file's keys would be unknown, so its format comes first.
	version := format
	table{&d.faults, "", d.doc.root}.get("format", reflect.ValueOf(&version).Elem())
	if version > format {
		d.addf("format", "this scene is in format %d, and this Backdraft reads up to format %d; update Backdraft", version, format)
	} else if version < 1 {
		d.addf("format", "there is no format %d; write format = %d, or leave it out", version, format)
	}
	root := newTable(&d.faults, "", "", d.doc.root)
	if !root.has("domain") {
		d.addf("domain", "missing; a scene needs a [domain] with a line such as cells = [256, 256]")
	}
	d.soFar, d.files, d.clips = &Scene{}, map[string]*content{}, map[string]*clip{}
	d.table(root, "", reflect.ValueOf(d.soFar).Elem())
	if d.first != nil {
		return nil, d.first
	}
	return d.soFar, d.soFar.Check()
}

func (d *decoder) table(t table, name string, into reflect.Value) {
	setDefaults(into)
	for _, k := range declared[into.Type()] {
		field := into.FieldByIndex(k.Index)
		if example := k.Tag.Get("need"); example != "" && !t.has(k.name) {
			d.addf(t.key(k.name), "missing; add a line such as %s = %s", k.name, example)
		}
		switch {
		case k.is("own") || !k.belongsTo(name):
		case k.table() != nil:
			d.tables(t, name, k, field)
		case k.is("curve") && t.hasTable(k.name):
			d.curve(t, k, into)
		case t.has(k.name):
			d.value(t, k, field)
		}
	}
	if own, ok := into.Addr().Interface().(decodable); ok {
		own.decode(d, t)
	}
}

func (d *decoder) value(t table, k key, field reflect.Value) {
	zero := k.Tag.Get("zero")
	if word, isText := t.values[k.name].(string); isText && zero != "" {
		if word == zero {
			return
		}
		if field.Kind() != reflect.String {
			d.addf(t.key(k.name), "must be %q or %s, not %s", zero, kindOf(field.Type()), describe(word))
		}
	}
	t.get(k.name, field)
	field.Set(k.converted(field, d.soFar.Domain.InBox))
	// In memory zero means the default, which is not what a file that says 0 asks for.
	if k.optional() && field.IsZero() && slices.Contains(k.words("check"), "positive") {
		d.addf(t.key(k.name), "must be more than 0; leave it out for the default")
	}
}

// tables reads the table or the tables of one key.
func (d *decoder) tables(t table, name string, k key, field reflect.Value) {
	if field.Kind() == reflect.Pointer {
		if !t.has(k.name) && (!k.is("flat") || !t.hasKeyOf(k.table())) {
			return
		}
		field.Set(reflect.New(k.table()))
		field = field.Elem()
	}
	side, isSide := field.Addr().Interface().(*Side)
	switch {
	case isSide:
		*side = d.side(t, k.name)
	case k.is("flat"):
		d.table(t, name, field)
	case k.is("file") && reflect.TypeOf(t.values[k.name]) == reflect.TypeFor[string]():
		d.table(table{t.faults, t.key(k.name), map[string]any{"file": t.values[k.name]}}, k.name, field)
	case field.Kind() == reflect.Struct:
		d.table(t.child(k.name), k.name, field)
	default:
		for i, child := range t.children(k.name) {
			field.Set(reflect.Append(field, reflect.Zero(k.table())))
			d.table(child, k.name, field.Index(i))
		}
	}
}

func (t table) hasKeyOf(part reflect.Type) bool {
	return slices.ContainsFunc(declared[part], func(k key) bool { return t.has(k.name) })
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
	name := t.text(key)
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
		d.files[id] = newContent(name, data)
	}
	return d.files[id]
}

func named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}
