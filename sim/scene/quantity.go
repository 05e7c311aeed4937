package scene

import (
	"math"
	"reflect"
	"slices"
	"strconv"
)

// Quantity is a copy of a key that may be a curve.
type Quantity struct {
	Key   string    // as --set takes it, such as source.0.rate
	Value []float64 // with a curve, its peak. It is nil for a vector that is not given
	Curve *Curve    // nil for a constant

	least float64 // that the key allows
}

// Knots is the curve's values, or a constant's one.
func (q Quantity) Knots() [][]float64 {
	if q.Curve == nil {
		return [][]float64{q.Value}
	}
	return q.Curve.Values
}

// WithKnots returns the quantity with other values for those.
func (q Quantity) WithKnots(values [][]float64) Quantity {
	if q.Curve == nil {
		q.Value = values[0]
		return q
	}
	curve := *q.Curve
	curve.Values = values
	q.Value, q.Curve = curve.Peak(), &curve
	return q
}

// Bounds is the range of one component: that of the key, within the curve's own.
func (q Quantity) Bounds(component int) (least, most float64) {
	if q.Curve == nil {
		return q.least, math.Inf(1)
	}
	return max(q.least, boundOf(q.Curve.Min, component, q.least)), boundOf(q.Curve.Max, component, math.Inf(1))
}

// Quantities lists every key of the scene that may be a curve. Each side with a velocity has its own, even if boundary.all gives it.
func (s *Scene) Quantities() (all []Quantity) {
	s.eachQuantity(func(q Quantity) *Quantity {
		all = append(all, q)
		return nil
	})
	return all
}

// Quantity returns the one with a key, if the scene has it.
func (s *Scene) Quantity(key string) (q Quantity, found bool) {
	all := s.Quantities()
	if at := slices.IndexFunc(all, func(q Quantity) bool { return q.Key == key }); at >= 0 {
		return all[at], true
	}
	return Quantity{}, false
}

// SetQuantity makes a key that the scene has a curve, or with none a constant. The curve must not change afterwards.
func (s *Scene) SetQuantity(to Quantity) {
	if to.Curve != nil {
		to.Value = to.Curve.Peak()
	}
	s.eachQuantity(func(q Quantity) *Quantity {
		if q.Key != to.Key {
			return nil
		}
		return &to
	})
}

// HasCurves reports whether any key changes in time.
func (s *Scene) HasCurves() bool {
	return slices.ContainsFunc(s.Quantities(), func(q Quantity) bool { return q.Curve != nil })
}

// eachQuantity replaces those for which visit returns another.
func (s *Scene) eachQuantity(visit func(Quantity) *Quantity) {
	visitQuantities(reflect.ValueOf(s).Elem(), "", "", visit)
	for i := range 2 * s.Domain.Dim() {
		side := s.Boundary.Side(i/2, i%2 == 1)
		if side.Velocity == nil {
			continue
		}
		name := map[bool]string{true: "inflow", false: "wall"}[side.Kind == Inflow]
		key := "boundary." + sideNames[i/2][i%2] + "." + name
		if to := visit(Quantity{key, slices.Clone(side.Velocity), side.VelocityCurve, math.Inf(-1)}); to != nil {
			side.Velocity, side.VelocityCurve = slices.Clone(to.Value), to.Curve
			s.Boundary.Set(i/2, i%2 == 1, side)
		}
	}
}

func visitQuantities(table reflect.Value, name, path string, visit func(Quantity) *Quantity) {
	for _, k := range declared[table.Type()] {
		field := table.FieldByIndex(k.Index)
		switch {
		case !k.belongsTo(name):
		case k.is("flat") && k.table() != nil:
			k.each(field, path, func(inner reflect.Value, _ string) { visitQuantities(inner, name, path, visit) })
		case k.table() != nil:
			k.each(field, join(path, k.name), func(inner reflect.Value, path string) { visitQuantities(inner, k.name, path, visit) })
		case k.is("curve"):
			q := Quantity{bracketIndex.ReplaceAllString(join(path, k.name), ".$1"), numbersOf(field), k.curveIn(table), math.Inf(-1)}
			if least, err := strconv.ParseFloat(k.Tag.Get("least"), 64); err == nil {
				q.least = least
			}
			if to := visit(q); to != nil {
				field.Set(k.plain(to.Value))
				k.curve(table).Set(reflect.ValueOf(to.Curve))
			}
		}
	}
}
