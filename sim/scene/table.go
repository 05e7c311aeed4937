package scene

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// table gives typed values out of one TOML table. A key that is absent leaves its default in place.
type table struct {
	*faults
	path   string
	values map[string]any
}

func newTable(f *faults, name, path string, values map[string]any) table {
	t := table{f, path, values}
	t.refuseOthers(knownKeys[name], func(key string) string { return suggestKey(name, key) })
	return t
}

func (t table) refuseOthers(known []string, advice func(key string) string) {
	for _, key := range slices.Sorted(maps.Keys(t.values)) {
		if !slices.Contains(known, key) {
			t.addf(t.key(brief(key)), "unknown key; %s", advice(key))
			return
		}
	}
}

func (t table) hasTable(name string) bool {
	_, is := t.values[name].(map[string]any)
	return is
}

func suggestKey(tableName, key string) string {
	homes := tablesWith(key)
	if _, ok := nearest(key, knownKeys[tableName]); !ok && len(homes) > 0 && !slices.Contains(homes, "smoke") {
		return fmt.Sprintf("%s belongs under %s; here, %s", key, headers(homes), suggest(key, knownKeys[tableName]))
	}
	return suggest(key, knownKeys[tableName])
}

func headers(names []string) string {
	each := make([]string, len(names))
	for i, name := range names {
		each[i] = header(name)
	}
	return strings.Join(each, " or ")
}

func header(name string) string {
	if slices.Contains(listedTables, name) {
		return "[[" + name + "]]"
	}
	return "[" + name + "]"
}

func (t table) key(name string) string { return join(t.path, name) }

func (t table) has(name string) bool { return t.values[name] != nil }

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
			form := "each begin with " + header(name)
			if t.path != "" {
				form = "each have keys from " + strings.Join(knownKeys[name], ", ")
			}
			t.addf(t.key(name), "must be tables that %s, not %s", form, describe(item))
			return nil
		}
		tables = append(tables, newTable(t.faults, name, entry(t.key(name), i), values))
	}
	return tables
}

func asList(value any) []any {
	if list, ok := value.([]any); ok || value == nil {
		return list
	}
	return []any{value}
}

// convert stores a TOML value in a field, if it is of the field's kind. One value serves as a list.
func convert(value any, into reflect.Value) bool {
	switch into.Kind() {
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return convert(value, into.Elem())
	case reflect.Slice, reflect.Array:
		items := asList(value)
		if into.Kind() == reflect.Slice {
			into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
		}
		ok := into.Len() == len(items)
		for i := 0; ok && i < len(items); i++ {
			ok = convert(items[i], into.Index(i))
		}
		return ok
	}
	x, isReal := value.(float64)
	given := reflect.ValueOf(value)
	ok := given.Kind() == into.Kind() || isWhole(value) && (into.CanInt() || into.CanFloat()) ||
		isReal && into.CanInt() && x == math.Trunc(x) && math.Abs(x) <= 1<<53
	if ok {
		into.Set(given.Convert(into.Type()))
	}
	return ok
}

// kindOf says what a field's values look like in a file.
func kindOf(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return kindOf(t.Elem())
	case reflect.Array:
		if t.Elem().Kind() == reflect.Array {
			return fmt.Sprintf("%d rows, each %s", t.Len(), kindOf(t.Elem()))
		}
		return fmt.Sprintf("a list of %d numbers", t.Len())
	case reflect.Slice:
		return map[reflect.Kind]string{
			reflect.Float64: "a list of numbers such as [0.5, 0.5]",
			reflect.Slice:   "a list of points such as [[0.2, 0.2], [0.8, 0.2], [0.5, 0.7]]",
			reflect.Int:     "a list of whole numbers such as [256, 256]",
			reflect.String:  "a list of names, each in quotes",
		}[t.Elem().Kind()]
	case reflect.Float64:
		return "a number"
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text in quotes"
	}
	return "a whole number"
}

var decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)

// get stores a key's value in a field, if the key is there.
func (t table) get(name string, into reflect.Value) {
	if !t.has(name) || convert(t.values[name], into) {
		return
	}
	if text, _ := t.values[name].(string); kindOf(into.Type()) == "a number" && decimalComma.MatchString(text) {
		t.addf(t.key(name), "%s has a decimal comma; write a decimal point, as in %s", brief(text), brief(strings.Replace(text, ",", ".", 1)))
	}
	t.addf(t.key(name), "must be %s, not %s", kindOf(into.Type()), describe(t.values[name]))
}

func (t table) text(name string) (text string) {
	t.get(name, reflect.ValueOf(&text).Elem())
	return text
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
