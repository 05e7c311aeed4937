package scene

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// key is one key of the scene file. It is declared by the tags of its field, and reading, writing,
// checking and the fingerprint all follow from those:
//
//	key:"name"        a struct is a table, and a slice of structs a list of tables. After a comma:
//	                  always (written even at its default), inline (a table on one line),
//	                  file (a name alone stands for a table with that file),
//	                  curve (it may be a Curve, which the field named as this one with "Curve" added holds),
//	                  own (read and written by its table's decode and encode methods, as files are)
//	key:",flat"       the field's own keys belong to this table
//	default:"0.5"     as --set would take it. Without this, the zero value means "not given" and is not checked
//	need:"[1, 0]"     the key is required, and this is an example
//	least:"1"         and most:"9": a number's range
//	of:"a b"          the words allowed. With zero:"a", that word is the zero value in memory, also for a number
//	check:"point"     names of rules. cure:"..." ends the message of a limit or of a dimension's rule
//	only:"obstacle"   the tables that have this key, where its type serves several
//	part:"goals"      its part of the Fingerprint, or none. The default is its table's
//
// What concerns several keys goes in the table's check method.
type key struct {
	reflect.StructField
	name     string
	options  []string
	fallback reflect.Value
}

func (k key) is(option string) bool { return slices.Contains(k.options, option) }

func (k key) words(tag string) []string { return strings.Fields(k.Tag.Get(tag)) }

func (k key) belongsTo(table string) bool {
	return k.Tag.Get("only") == "" || slices.Contains(k.words("only"), table)
}

// optional reports whether the zero value means that the key was not given.
func (k key) optional() bool {
	return k.Type.Kind() == reflect.Pointer || k.Tag.Get("default") == "" && k.Tag.Get("need") == "" && !k.is("always")
}

// table returns the type of the key's table or tables, or nil for a plain value.
func (k key) table() reflect.Type {
	t := k.Type
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || k.is("own") {
		return nil
	}
	return t
}

// each visits the tables in the key's field, with their paths.
func (k key) each(field reflect.Value, path string, visit func(table reflect.Value, path string)) {
	switch {
	case field.Kind() == reflect.Slice:
		for i := range field.Len() {
			visit(field.Index(i), entry(path, i))
		}
	case field.Kind() != reflect.Pointer || !field.IsNil():
		visit(reflect.Indirect(field), path)
	}
}

var (
	declared     = map[reflect.Type][]key{}
	knownKeys    = map[string][]string{"": {"format"}} // by the table's own name
	listedTables []string                              // those that a scene may have several of
)

func init() { declare(reflect.TypeFor[Scene](), "") }

func declare(t reflect.Type, table string) {
	if t == reflect.TypeFor[Side]() {
		t = reflect.TypeFor[sideTable]()
	}
	var keys []key
	for field := range t.Fields() {
		tag, ok := field.Tag.Lookup("key")
		if !ok {
			continue
		}
		words := strings.Split(tag, ",")
		k := key{field, words[0], words[1:], reflect.New(field.Type).Elem()}
		if text := field.Tag.Get("default"); text != "" && !convert(overrideValue(k.name, text), k.fallback) {
			panic(fmt.Sprintf("the default of %s.%s is not %s", t, field.Name, kindOf(field.Type)))
		}
		keys = append(keys, k)
		if !k.belongsTo(table) {
			continue
		}
		if !k.is("flat") && !slices.Contains(knownKeys[table], k.name) {
			knownKeys[table] = append(knownKeys[table], k.name)
		}
		if k.table() != nil && (k.is("flat") || knownKeys[k.name] == nil) {
			declare(k.table(), cmp.Or(k.name, table))
		}
		if k.table() != nil && table == "" && field.Type.Kind() == reflect.Slice {
			listedTables = append(listedTables, k.name)
		}
	}
	declared[t] = keys
}

// tablesWith lists the top-level tables in which a key is known.
func tablesWith(name string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(knownKeys)), func(table string) bool {
		return !slices.Contains(knownKeys[""], table) || !slices.Contains(knownKeys[table], name)
	})
}

// withDefaults returns a table with every default.
func withDefaults[T Scene | Vortex | Ring | Source | Probe | Guide | Turbulence | Force | Follow]() (table T) {
	setDefaults(reflect.ValueOf(&table).Elem())
	return table
}

func setDefaults(table reflect.Value) {
	for _, k := range declared[table.Type()] {
		field := table.FieldByIndex(k.Index)
		field.Set(k.fallback)
		detach(field)
		if field.Kind() == reflect.Struct {
			setDefaults(field)
		}
	}
}
