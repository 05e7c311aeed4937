package scene

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

var shapeKeys = []string{"file", "text", "ball", "box", "center", "size", "depth", "invert"}

// knownKeys lists the keys of each table, by the table's own name.
var knownKeys = map[string][]string{
	"":         {"format", "domain", "method", "smoke", "velocity", "vortex", "ring", "obstacle", "keyframe", "footage", "wind", "solve", "look"},
	"domain":   {"cells", "width", "steps", "dt", "viscosity"},
	"method":   {"scheme", "backward", "long", "short", "modes"},
	"smoke":    slices.Concat(shapeKeys, []string{"color"}),
	"velocity": {"file"},
	"vortex":   {"center", "strength", "radius", "fixed", "target"},
	"ring":     {"center", "normal", "radius", "core", "circulation"},
	"obstacle": shapeKeys,
	"keyframe": slices.Concat(shapeKeys, []string{"color", "step", "weight", "match_volume", "velocity"}),
	"footage":  {"file", "scene", "every", "fit"},
	"wind":     {"kind", "count", "file"},
	"solve":    {"vary", "start", "guess", "seed", "iterations", "seconds", "residual"},
	"look":     {"smoke", "backdrop"},
	"ball":     {"center", "radius"},
	"box":      {"min", "max"},
}

// listedTables are those that a scene may have several of.
var listedTables = []string{"vortex", "ring", "obstacle", "keyframe"}

// table gives typed values out of one TOML table. A key that is absent leaves its default in place.
type table struct {
	*faults
	path   string
	values map[string]any
}

func newTable(f *faults, name, path string, values map[string]any) table {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(knownKeys[name], key) {
			f.addf(join(path, brief(key)), "unknown key; %s", suggestKey(name, key))
			break
		}
	}
	return table{f, path, values}
}

func suggestKey(tableName, key string) string {
	if _, ok := nearest(key, knownKeys[tableName]); !ok {
		for _, home := range knownKeys[""] {
			if slices.Contains(knownKeys[home], key) && !slices.Contains(shapeKeys, key) {
				return fmt.Sprintf("%s belongs under %s; here, %s", key, header(home), suggest(key, knownKeys[tableName]))
			}
		}
	}
	return suggest(key, knownKeys[tableName])
}

func header(name string) string {
	if slices.Contains(listedTables, name) {
		return "[[" + name + "]]"
	}
	return "[" + name + "]"
}

func (t table) key(name string) string { return join(t.path, name) }

func (t table) has(name string) bool { return t.values[name] != nil }

func (t table) require(name, example string) {
	if !t.has(name) {
		t.addf(t.key(name), "missing; add a line such as %s = %s", name, example)
	}
}

func (t table) child(name string) table {
	values, ok := t.values[name].(map[string]any)
	if !ok && t.has(name) {
		t.addf(t.key(name), "must be one table with keys from %s, not %s", strings.Join(knownKeys[name], ", "), describe(t.values[name]))
	}
	return newTable(t.faults, name, t.key(name), values)
}

// children also takes a lone [name] for [[name]].
func (t table) children(name string) []table {
	var tables []table
	for i, item := range asList(t.values[name]) {
		values, ok := item.(map[string]any)
		if !ok {
			t.addf(name, "must be tables that each begin with %s, not %s", header(name), describe(item))
			return nil
		}
		tables = append(tables, newTable(t.faults, name, entry(name, i), values))
	}
	return tables
}

func asList(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}

// kind converts TOML values to one Go type.
type kind[T any] struct {
	name    string
	convert func(any) (T, bool)
}

var (
	number = kind[float64]{"a number", func(value any) (float64, bool) {
		if whole, ok := value.(int64); ok {
			return float64(whole), true
		}
		x, ok := value.(float64)
		return x, ok
	}}
	whole64 = kind[int64]{"a whole number", func(value any) (int64, bool) {
		if x, ok := value.(float64); ok && x == math.Trunc(x) && math.Abs(x) <= 1<<53 {
			return int64(x), true
		}
		n, ok := value.(int64)
		return n, ok
	}}
	whole = kind[int]{whole64.name, func(value any) (int, bool) {
		n, ok := whole64.convert(value)
		return int(n), ok
	}}
	boolean = kind[bool]{"true or false", func(value any) (bool, bool) {
		b, ok := value.(bool)
		return b, ok
	}}
	point = listOf(number, "a list of numbers such as [0.5, 0.5]")
)

func word[T ~string]() kind[T] {
	return kind[T]{"text in quotes", func(value any) (T, bool) {
		text, ok := value.(string)
		return T(text), ok
	}}
}

func listOf[T any](item kind[T], name string) kind[[]T] {
	return kind[[]T]{name, func(value any) ([]T, bool) {
		list := []T{}
		for _, element := range asList(value) {
			converted, ok := item.convert(element)
			if !ok {
				return nil, false
			}
			list = append(list, converted)
		}
		return list, true
	}}
}

func optional[T any](k kind[T]) kind[*T] {
	return kind[*T]{k.name, func(value any) (*T, bool) {
		converted, ok := k.convert(value)
		return &converted, ok
	}}
}

var decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)

// get stores a key's value in into, if the key is there.
func get[T any](t table, name string, k kind[T], into *T) {
	if !t.has(name) {
		return
	}
	converted, ok := k.convert(t.values[name])
	text, _ := t.values[name].(string)
	switch {
	case ok:
		*into = converted
	case k.name == number.name && decimalComma.MatchString(text):
		t.addf(t.key(name), "%s has a decimal comma; write a decimal point, as in %s", brief(text), brief(strings.Replace(text, ",", ".", 1)))
	default:
		t.addf(t.key(name), "must be %s, not %s", k.name, describe(t.values[name]))
	}
}

func describe(value any) string {
	switch value := value.(type) {
	case string:
		return fmt.Sprintf("the text %q", brief(value))
	case map[string]any:
		return "a table"
	case []any:
		for _, item := range value {
			if _, ok := item.(float64); !ok && !isWhole(item) {
				return "a list with " + brief(describe(item))
			}
		}
		return brief(list(value))
	}
	return fmt.Sprint(value)
}

func isWhole(value any) bool {
	_, ok := value.(int64)
	return ok
}

// list formats numbers as a scene file would.
func list[T any](numbers []T) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }
