package scene

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"
)

const maxQuantity = 1e15 // The solver squares quantities in float32.

var hexColor = regexp.MustCompile(`^#[[:xdigit:]]{6}$`)

// checkable is a table whose keys must agree with each other. It is called only if each of them,
// and every table before it in the scene, has passed.
type checkable interface {
	check(c *checker, path string)
}

// Check returns an InputError for the first thing in the scene that makes no sense or is past a limit.
func (s *Scene) Check() error {
	c := &checker{&faults{}, s}
	c.table(reflect.ValueOf(s).Elem(), "", "")
	return c.first
}

type checker struct {
	*faults
	*Scene
}

func (c *checker) table(table reflect.Value, name, path string) {
	for _, k := range declared[table.Type()] {
		switch field := table.FieldByIndex(k.Index); {
		case c.first != nil:
			return
		case k.curveIn(table) != nil:
			c.curve(k, k.curveIn(table), field, join(path, k.name))
		case k.optional() && field.IsZero() && field.Kind() != reflect.Struct:
		case !k.belongsTo(name):
			if !field.IsZero() {
				c.addf(join(path, k.name), "only %s can have %s; leave it out", headers(k.words("only")), cmp.Or(k.name, "the keys of a "+k.Name))
			}
		case k.table() != nil:
			k.each(field, join(path, k.name), func(inner reflect.Value, path string) {
				c.rules(k, inner, path)
				c.table(inner, cmp.Or(k.name, name), path)
			})
		case !k.is("own"):
			c.value(k, reflect.Indirect(field), join(path, k.name))
		}
	}
	if own, ok := table.Addr().Interface().(checkable); ok && c.first == nil {
		own.check(c, path)
	}
}

// value checks a plain value. A list's range and words apply to each of its items.
func (c *checker) value(k key, v reflect.Value, path string) {
	c.rules(k, v, path)
	items := []reflect.Value{v}
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Array {
		items = items[:0]
		for _, item := range v.Seq2() {
			items = append(items, item)
		}
	}
	for _, item := range items {
		switch {
		case item.CanFloat():
			c.finite(path, item.Float())
			c.inRange(k, item, path)
		case item.CanInt():
			c.inRange(k, item, path)
		case k.Tag.Get("of") != "":
			oneOf(c, path, item.String(), k.words("of"))
		case slices.Contains(k.words("check"), "color") && !hexColor.MatchString(item.String()):
			c.addf(path, `must be a colour such as "#ff8800", not %q`, brief(item.String()))
		}
	}
}

func (c *checker) inRange(k key, v reflect.Value, path string) {
	x := v.Convert(reflect.TypeFor[float64]()).Float()
	if least, err := strconv.ParseFloat(k.Tag.Get("least"), 64); err == nil && x < least {
		c.addf(path, "must be %g or more, not %v", least, v)
	}
	if most, err := strconv.ParseFloat(k.Tag.Get("most"), 64); err == nil && x > most {
		c.addf(path, "%v is past the limit of %s%s", v, message.NewPrinter(language.English).Sprint(number.Decimal(most)), k.cure())
	}
}

func (k key) cure() string {
	if cure := k.Tag.Get("cure"); cure != "" {
		return "; " + cure
	}
	return ""
}

// rules applies those that a key's check tag names.
func (c *checker) rules(k key, v reflect.Value, path string) {
	for _, rule := range k.words("check") {
		switch rule {
		case "2D", "3D":
			if dim := strconv.Itoa(c.Domain.Dim()) + "D"; dim != rule {
				c.addf(path, "is %s only, and this scene is %s%s", rule, dim, cmp.Or(k.cure(), "; leave it out"))
			}
		case "positive":
			c.positive(path, v.Convert(reflect.TypeFor[float64]()).Float())
		case "point":
			c.point(path, v.Interface().([]float64))
		case "direction":
			c.direction(path, v.Interface().([]float64))
		case "scheme":
			oneOf(c, path, Scheme(v.String()), schemes)
		case "color": // of each item
		default:
			panic("there is no rule named " + rule)
		}
	}
}

func (c *checker) finite(key string, x float64) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		c.addf(key, "must be a finite number, not %g", x)
	} else if math.Abs(x) > maxQuantity {
		c.addf(key, "%g is past the limit of %g; use larger units", x, maxQuantity)
	}
}

func (c *checker) positive(key string, x float64) {
	c.finite(key, x)
	if x <= 0 {
		c.addf(key, "must be more than 0, not %g", x)
	} else if x < 1/maxQuantity {
		c.addf(key, "%g is below the limit of %g; use smaller units", x, 1/maxQuantity)
	}
}

func (c *checker) point(key string, p []float64) {
	if dim := c.Domain.Dim(); len(p) != dim {
		cure := ""
		if len(p) > dim && !slices.ContainsFunc(p, func(x float64) bool { return x != math.Trunc(x) }) {
			cure = "; if those are decimal commas, write decimal points, as in 0.5"
		}
		c.addf(key, "needs %d numbers in a %dD scene, not %s%s", dim, dim, brief(list(p)), cure)
	}
	for _, x := range p {
		c.finite(key, x)
	}
}

func (c *checker) direction(key string, p []float64) {
	c.point(key, p)
	if !slices.ContainsFunc(p, func(x float64) bool { return math.Abs(x) >= 1/maxQuantity }) {
		c.addf(key, "has no direction; give one such as %s", list([]int{1, 0, 0}[:c.Domain.Dim()]))
	}
}

func oneOf[T ~string](c *checker, key string, value T, known []T) {
	if !slices.Contains(known, value) {
		c.addf(key, "%q is unknown; %s", brief(string(value)), suggest(string(value), known))
	}
}
