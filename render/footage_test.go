package render

import (
	"image"
	"image/color"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// halves has one value in its left half and another in its right.
func halves(left, right float32) *array.Array {
	a := array.New(16, 16)
	for i := range a.Data {
		if a.Data[i] = left; i%16 >= 8 {
			a.Data[i] = right
		}
	}
	return a
}

func TestFootageShowsWhereASignedFieldIsZero(t *testing.T) {
	dst := image.NewNRGBA(image.Rect(0, 0, 64, 64))
	Draw(dst, Picture{Domain: scene.New(16, 16).Domain, Footage: halves(0.2, 0.2), Frame: solve.Frame{Field: solve.Vorticity, Cells: halves(0, 5)}}, View{})
	if still := dst.NRGBAAt(10, 32); still != (color.NRGBA{51, 51, 51, 255}) {
		t.Errorf("footage of 0.2 under no vorticity is %v", still)
	}
	if spinning := dst.NRGBAAt(54, 32); spinning.R < 2*spinning.B {
		t.Errorf("positive vorticity is %v, which is not red", spinning)
	}
}

func TestAnOutlineIsDrawnOnlyWhereItHasStrength(t *testing.T) {
	floor := array.New(16, 16)
	for i := range floor.Data[:8*16] {
		floor.Data[i] = 1
	}
	dst, green := image.NewNRGBA(image.Rect(0, 0, 64, 64)), color.NRGBA{G: 255, A: 255}
	Draw(dst, Picture{Domain: scene.New(16, 16).Domain, Outlines: []Outline{{Cells: floor, Color: green, Strength: halves(0, 1)}}}, View{})
	if weak, strong := dst.NRGBAAt(10, 32), dst.NRGBAAt(54, 32); weak != dst.NRGBAAt(10, 5) || strong != green {
		t.Errorf("the line is %v with no strength, and %v with all", weak, strong)
	}
}
