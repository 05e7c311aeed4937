package scene

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// store takes the files of a scene, and returns what the scene should call them.
type store interface {
	content(*content) string
	footage(*Footage) string
	frames(*clip) string
	truth(*Scene) string
}

// encodable is a table with keys of its own. It gives the text of one, or "" to leave it out.
type encodable interface {
	encode(e *encoder, name string) string
}

// encoder writes a scene as TOML. Released fingerprints are digests of this text, so its layout must not change.
type encoder struct {
	faults
	store  store
	domain Domain
	part   string // if set, the keys of the fingerprint's other parts count as zero
	given  int    // how many keys of that part were written
}

func (e *encoder) scene(s *Scene, version int) []byte {
	e.domain = s.Domain
	lines := e.table(reflect.ValueOf(s).Elem(), "flow")
	return fmt.Appendf(nil, "format = %d\n%s\n", version, strings.Join(lines, "\n"))
}

func (e *encoder) table(table reflect.Value, part string) (lines []string) {
	if side, ok := table.Addr().Interface().(*Side); ok {
		table = reflect.ValueOf(side.table()).Elem()
	}
	for _, k := range declared[table.Type()] {
		field, part := table.FieldByIndex(k.Index), cmp.Or(k.Tag.Get("part"), part)
		wanted := e.part == "" || e.part == part
		switch {
		case k.table() != nil:
			before := e.given
			if inner := e.tables(k, field, part); e.given > before || field.Kind() == reflect.Struct {
				lines = append(lines, inner...)
			}
		case !wanted:
			if k.is("always") {
				lines = append(lines, e.line(k.name, reflect.Zero(k.Type)))
			}
		case k.is("own"):
			if text := table.Addr().Interface().(encodable).encode(e, k.name); text != "" {
				lines, e.given = append(lines, e.line(k.name, reflect.ValueOf(text))), e.given+1
			}
		case k.curveIn(table) != nil:
			lines, e.given = append(lines, e.curve(k, k.curveIn(table))), e.given+1
		case k.is("always") || !k.atDefault(field):
			lines, e.given = append(lines, e.line(k.name, k.converted(field, e.domain.InWorld))), e.given+1
		}
	}
	return lines
}

func (k key) atDefault(field reflect.Value) bool {
	if field.Kind() == reflect.Slice && field.Len() == 0 {
		return k.fallback.Len() == 0
	}
	return reflect.DeepEqual(field.Interface(), k.fallback.Interface())
}

// tables writes the table or the tables of one key.
func (e *encoder) tables(k key, field reflect.Value, part string) (lines []string) {
	k.each(field, "", func(table reflect.Value, _ string) {
		inner := e.table(table, part)
		side, isSide := table.Addr().Interface().(*Side)
		switch {
		case k.is("flat"):
			lines = inner
		case isSide && inner == nil && (e.part == "" || e.part == part):
			lines, e.given = append(lines, fmt.Sprintf("'%s'", cmp.Or(side.Kind, Slip))), e.given+1
		case k.is("inline"):
			lines = append(lines, "{"+strings.Join(inner, ", ")+"}")
		case inner != nil || field.Kind() == reflect.Slice:
			lines = append(append(lines, "", header(k.name)), inner...)
		}
	})
	switch {
	case !k.is("inline") || lines == nil:
		return lines
	case field.Kind() == reflect.Slice:
		return []string{k.name + " = [" + strings.Join(lines, ", ") + "]"}
	}
	return []string{k.name + " = " + lines[0]}
}

func (e *encoder) line(name string, value reflect.Value) string {
	holder := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "V", Type: value.Type()}})).Elem()
	holder.Field(0).Set(value)
	text, err := toml.Marshal(holder.Interface())
	e.add(name, err)
	return name + strings.TrimSuffix(strings.TrimPrefix(string(text), "V"), "\n")
}

func (e *encoder) generated(name string, write func(io.Writer) error) string {
	var data bytes.Buffer
	e.add(name, write(&data))
	return e.store.content(newContent(name, data.Bytes()))
}
