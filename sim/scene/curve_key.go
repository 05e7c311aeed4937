package scene

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

const mostKnots = 100_000

var curveKeys = []string{"times", "values", "every", "min", "max"}

// curve returns the field that holds the key's curve in a table, or an invalid value if it cannot be one.
func (k key) curve(table reflect.Value) reflect.Value {
	if !k.is("curve") {
		return reflect.Value{}
	}
	return table.FieldByName(k.Name + "Curve")
}

// curveIn is the key's curve in a table, or nil.
func (k key) curveIn(table reflect.Value) *Curve {
	if field := k.curve(table); field.IsValid() {
		return field.Interface().(*Curve)
	}
	return nil
}

// plain is a value of a curve as the key's own field would hold it.
func (k key) plain(value []float64) reflect.Value {
	if k.Type.Kind() == reflect.Slice {
		return reflect.ValueOf(slices.Clone(value))
	}
	return reflect.ValueOf(value[0])
}

// numbersOf undoes plain.
func numbersOf(field reflect.Value) []float64 {
	if field.Kind() == reflect.Slice {
		return slices.Clone(field.Interface().([]float64))
	}
	return []float64{field.Float()}
}

func (d *decoder) curve(parent table, k key, into reflect.Value) {
	t, c := table{&d.faults, parent.key(k.name), parent.values[k.name].(map[string]any)}, &Curve{}
	t.refuseOthers(curveKeys, func(name string) string { return suggest(name, curveKeys) })
	var every float64
	t.get("every", reflect.ValueOf(&every).Elem())
	t.get("times", reflect.ValueOf(&c.Times).Elem())
	t.get("min", reflect.ValueOf(&c.Min).Elem())
	t.get("max", reflect.ValueOf(&c.Max).Elem())
	for i, item := range asList(t.values["values"]) {
		value := reflect.New(k.Type).Elem()
		if !convert(item, value) {
			d.addf(entry(t.key("values"), i), "must be %s, not %s", kindOf(k.Type), describe(item))
			return
		}
		c.Values = append(c.Values, numbersOf(value))
	}
	switch {
	case t.has("every") == t.has("times"):
		d.addf(t.path, "a curve needs one of times and every, as in { times = [0, 1], values = [...] }")
	case t.has("every"):
		d.spaceKnots(t, k, c, every)
	}
	if d.first == nil && len(c.Values) > 0 {
		c.checkShape(&d.faults, t.path)
	} else {
		d.addf(t.key("values"), "missing; give one for each of the times")
	}
	if d.first == nil {
		k.curve(into).Set(reflect.ValueOf(c))
		into.FieldByIndex(k.Index).Set(k.plain(c.Peak()))
	}
}

// spaceKnots gives a curve a knot every so many seconds. With no values it is zero, and lasts as long as the scene.
func (d *decoder) spaceKnots(t table, k key, c *Curve, every float64) {
	domain := d.soFar.Domain
	spans := math.Ceil(float64(domain.Steps)*domain.Dt/every - 1e-9)
	switch {
	case !(every > 0 && every <= maxQuantity):
		d.addf(t.key("every"), "must be a time of more than 0, not %g", every)
		return
	case c.Values == nil && !(spans < mostKnots):
		d.addf(t.key("every"), "%g gives over %d knots; use a longer time", every, mostKnots)
		return
	case !t.has("values"):
		components := 1
		if k.Type.Kind() == reflect.Slice {
			components = max(domain.Dim(), 1)
		}
		for range max(int(spans), 0) + 1 {
			c.Values = append(c.Values, make([]float64, components))
		}
	}
	for knot := range c.Values {
		c.Times = append(c.Times, tidied(float64(knot)*every))
	}
}

func (c *Curve) checkShape(f *faults, path string) {
	if len(c.Times) != len(c.Values) || len(c.Times) == 0 {
		f.addf(path+".values", "there are %d, for %d times; give one for each", len(c.Values), len(c.Times))
		return
	}
	components := len(c.Values[0])
	for knot, time := range c.Times {
		switch {
		case !(math.Abs(time) <= maxQuantity):
			f.addf(path+".times", "must be finite numbers, not %g", time)
		case knot > 0 && time <= c.Times[knot-1]:
			f.addf(path+".times", "%g is not after %g, which is before it; list the times in order", time, c.Times[knot-1])
		case len(c.Values[knot]) != components || components == 0:
			f.addf(entry(path+".values", knot), "has %d numbers, and the first value has %d", len(c.Values[knot]), components)
		}
	}
	for i, bounds := range [][]float64{c.Min, c.Max} {
		if bounds != nil && len(bounds) != 1 && len(bounds) != components || slices.ContainsFunc(bounds, math.IsNaN) {
			f.addf(path+[]string{".min", ".max"}[i], "must be one number, or one for each component, not %s", brief(list(bounds)))
		}
	}
}

// curve holds each knot to the key's own rules.
func (c *checker) curve(k key, curve *Curve, plain reflect.Value, path string) {
	curve.checkShape(c.faults, path)
	for knot := 0; knot < len(curve.Values) && c.first == nil; knot++ {
		key := entry(path+".values", knot)
		c.value(k, k.plain(curve.Values[knot]), key)
		for i, v := range curve.Values[knot] {
			if least, most := boundOf(curve.Min, i, math.Inf(-1)), boundOf(curve.Max, i, math.Inf(1)); v < least || v > most {
				c.addf(path, "is %g at time %g, outside its min and max, which are %g and %g; widen those, or give values within them",
					v, curve.Times[knot], least, most)
			}
		}
	}
	if c.first == nil && !slices.Equal(numbersOf(plain), curve.Peak()) {
		c.addf(path, "is a curve, so it cannot be set to one value too; change the curve, or remove it first")
	}
}

func (e *encoder) curve(k key, c *Curve) string {
	values := reflect.MakeSlice(reflect.SliceOf(k.Type), 0, len(c.Values))
	for _, value := range c.Values {
		values = reflect.Append(values, k.plain(value))
	}
	keys := []string{e.line("times", reflect.ValueOf(c.Times)), e.line("values", values)}
	for i, bounds := range [][]float64{c.Min, c.Max} {
		if len(bounds) == 1 {
			keys = append(keys, e.line([]string{"min", "max"}[i], reflect.ValueOf(bounds[0])))
		} else if bounds != nil {
			keys = append(keys, e.line([]string{"min", "max"}[i], reflect.ValueOf(bounds)))
		}
	}
	return k.name + " = {" + strings.Join(keys, ", ") + "}"
}

// tidied takes off the last digits of a sum or a product, so that a file says 0.3 and not 0.30000000000000004.
func tidied(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64) // It reads all that it writes.
	return x
}
