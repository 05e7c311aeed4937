// Package blender turns volumes upright for Blender, and writes the script that makes a scene of them.
package blender

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"io"
	"slices"

	"backdraft/render/export/internal/vdb"
)

//go:embed import.py
var script []byte

// Vector is a point, a direction or a linear colour.
type Vector [3]float64

// Turn takes a direction with y up to one with z up. The front, +z, becomes Blender's front, −y.
func Turn(x, y, z float64) Vector { return Vector{x, -z, y} }

// Upright lays grids out with z up, in a box with this lower corner. It returns that box's cells too.
func Upright(cells []int, corner Vector, grids ...vdb.Grid) ([]int, []vdb.Grid) {
	from := [3]int{1, 1, 1}
	copy(from[:], cells)
	grids = slices.Clone(grids)
	for i, g := range grids {
		length, values := from[0]*g.Components, make([]float32, 0, len(g.Values))
		for y := range from[1] {
			for z := from[2] - 1; z >= 0; z-- {
				values = append(values, g.Values[(z*from[1]+y)*length:][:length]...)
			}
		}
		for k := 0; g.Directions && k < len(values); k += 3 {
			values[k+1], values[k+2] = -values[k+2], values[k+1]
		}
		grids[i].Values, grids[i].Corner = values, corner
	}
	return []int{from[0], from[2], from[1]}, grids
}

// Shot is what the script needs to know, in Blender's axes. It holds only numbers, so that
// no name or path can be read as code, and so that its JSON is also Python.
type Shot struct {
	Frames          int      `json:"frames"`
	FirstFrame      int      `json:"first_frame"`
	Loops           int      `json:"loops"` // 1 or 0
	FPS             float64  `json:"fps"`
	SecondsPerFrame float64  `json:"seconds_per_frame"`
	Keyframes       []int    `json:"keyframes"`
	ObstacleFrames  int      `json:"obstacle_frames"`
	Dimensions      int      `json:"dimensions"`
	Channels        int      `json:"channels"`
	Box             Vector   `json:"box"`
	Pixels          [2]int   `json:"pixels"`
	Voxel           float64  `json:"voxel"`
	Corner          Vector   `json:"corner"`
	Views           []View   `json:"views"` // one, or one for each frame
	Extinction      float64  `json:"extinction"`
	Anisotropy      float64  `json:"anisotropy"`
	Density         float64  `json:"density"`
	Ramp            []Vector `json:"ramp"`
	Shading         float64  `json:"shading"`
	ToLight         Vector   `json:"to_light"`
	Lamp            float64  `json:"lamp"`
	Sky             Vector   `json:"sky"`
	Backdrop        Vector   `json:"backdrop"`
}

// View is the camera at one frame.
type View struct {
	Eye     Vector     `json:"eye"`
	Forward Vector     `json:"forward"`
	Right   Vector     `json:"right"`
	Width   float64    `json:"width"` // in 3D, at a distance of 1
	Shift   [2]float64 `json:"shift"` // in widths
}

// WriteScript writes import.py for a shot.
func WriteScript(w io.Writer, shot Shot) error {
	shot.Keyframes = append([]int{}, shot.Keyframes...) // Python has no null.
	text, err := json.Marshal(shot)
	if err != nil {
		return err
	}
	text = bytes.ReplaceAll(text, []byte(`,"`), []byte(",\n    \""))
	text = slices.Concat([]byte("= {\n    "), text[1:len(text)-1], []byte(",\n}"))
	_, err = w.Write(bytes.Replace(script, []byte("= {}"), text, 1))
	return err
}
