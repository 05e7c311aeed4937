package shape

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
)

const (
	mostStretch = 1.1 // between an array's proportions and the domain's, that needs no word
	thickest    = 16  // smoke; more is likely to be in other units
)

func (r Reading) decodeArray(data []byte) (source placeable, err error) {
	a, layout, err := array.ReadLone(data)
	if err != nil {
		return source, err
	}
	if first := a.Squeezed(3); r.Color && !hasColor(a) && hasColor(first) {
		a = first
	} else if r.Color && !hasColor(a) && len(first.Shape) > 2 && first.Shape[0] == 3 && len(first.Shape) < 5 {
		a = first.Permuted(append([]int{1, 2, 3}[:len(first.Shape)-1], 0)...) // as PyTorch keeps an image
	}
	axes := len(a.Shape)
	switch {
	case r.Color && !hasColor(a):
		return source, fmt.Errorf("its size is %v, but colour needs a last axis of 3; remove color = true", a.Shape)
	case !r.Color && hasColor(a):
		return source, errors.New("its last axis of 3 is colour; set color = true")
	case r.Color:
		axes--
		err = r.suits("an array in colour", "color", "layout")
	default:
		err = r.suits("an array", "layout", "fill", "shade") // Its values are shades already.
	}
	if r.Layout = cmp.Or(r.Layout, layout); r.Layout.XFirst() {
		a = a.Reversed(axes)
	}
	doubt := rescale(a, bytes.Contains(data[:min(len(data), 256)], []byte("'|u1'")))
	v := newValues(a)
	source = placeable{form: v, doubts: func(g Grid) []string { return v[len(g.Cells)-2].stretched(g, r.Layout) }}
	if r.Fill {
		source.form = solidified{v}
	}
	return source.doubting(doubt), err
}

// rescale brings the whole numbers of a mask or an image to the range from 0 to 1. It returns a warning of large values that it leaves.
func rescale(a *array.Array, isBytes bool) string {
	if len(a.Data) == 0 {
		return ""
	}
	peak := slices.Max(a.Data)
	counts := !slices.ContainsFunc(a.Data, func(v float32) bool { return v < 0 || v != float32(math.Trunc(float64(v))) })
	if isBytes && peak > thickest {
		peak = math.MaxUint8
	}
	if counts && (peak == math.MaxUint8 || peak == math.MaxUint16) {
		for i := range a.Data {
			a.Data[i] /= peak
		}
		return fmt.Sprintf("holds whole numbers up to %g, so it is read as a mask and divided by that; save it with values from 0 to 1 to be exact", peak)
	}
	if peak > thickest || counts && peak > 1 {
		return fmt.Sprintf("has values up to %.4g, where 1 is a full cell; if it is a mask, divide it by its largest value", peak)
	}
	return ""
}

// stretched warns of samples whose proportions are not the domain's.
func (v sampled) stretched(g Grid, layout array.Layout) []string {
	if len(v.counts) != len(g.Cells) || len(v.data) == 0 {
		return nil
	}
	stretch := func(counts []int) float64 {
		var scales []float64
		for axis, n := range counts {
			if n > 1 { // Nothing varies along the others.
				scales = append(scales, float64(g.Cells[axis])/float64(n))
			}
		}
		if scales == nil {
			return 1
		}
		return slices.Max(scales) / slices.Min(scales)
	}
	other := slices.Clone(v.counts)
	slices.Reverse(other)
	switch now := stretch(v.counts); {
	case stretch(other) < min(now, mostStretch) && layout == "":
		return []string{fmt.Sprintf(`has the size %v, which is the domain's transposed, and is stretched to fit as if it were indexed [y, x]; if its axes are in [x, y] order, set layout = "xy"`, other)}
	case now > mostStretch:
		return []string{fmt.Sprintf("has %v values along x, y(, z), and is stretched by %.0f%% to fill the domain's %v cells; give the domain its proportions", v.counts, 100*(now-1), g.Cells)}
	}
	return nil
}
