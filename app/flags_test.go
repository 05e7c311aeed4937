package app

import (
	"math"
	"testing"

	"backdraft/render"
	"backdraft/sim/scene"
)

func TestPictureFlagsAreRead(t *testing.T) {
	for text, want := range map[string][2]int{"": {0, 0}, "640x360": {640, 360}, "640 × 360": {640, 360}, "640": {640, 0}, "X360": {0, 360}} {
		if width, height, err := parseSize(text); err != nil || [2]int{width, height} != want {
			t.Errorf("--size %q gives %d, %d, %v", text, width, height, err)
		}
	}
	flags := outputFlags{Fields: []string{" Smoke"}, Format: []string{"png", ""}, Every: 1, FPS: 25, Range: "-2, 1e1", Camera: "90,-45,2", Slice: "Y=0.25"}
	o, err := flags.options()
	if err != nil {
		t.Fatal(err)
	}
	if o.Fields[0] != "smoke" || len(o.Formats) != 1 || o.Range != (render.Range{Low: -2, High: 10}) || *o.Slice != (render.Slice{Axis: 1, At: 0.25}) {
		t.Errorf("the options are %+v", o)
	}
	if c := o.Camera; !(math.Abs(c.Yaw-math.Pi/2)+math.Abs(c.Pitch+math.Pi/4) <= 1e-12) || c.Zoom != 2 {
		t.Errorf("the camera is %+v", c)
	}
}

func TestMisspeltPictureFlagsAreBadInput(t *testing.T) {
	for _, flags := range []outputFlags{
		{Size: "big"}, {Size: "1x2x3"}, {Size: "-5x5"}, {Size: "1.5"}, {Range: "1"}, {Range: "0,0"}, {Range: "0,inf"},
		{Camera: "30"}, {Camera: "0,91"}, {Camera: "0,0,0"}, {Camera: "nan,0"}, {Slice: "xy"}, {Slice: "z="}, {Slice: "=1"},
	} {
		flags.Fields, flags.Format, flags.Every, flags.FPS = []string{"smoke"}, []string{"gif"}, 1, 25
		if _, err := flags.options(); !scene.IsInput(err) {
			t.Errorf("%+v gives %v", flags, err)
		}
	}
}
