package mesh

import (
	"cmp"
	"fmt"
	"math"
)

type gltfCamera struct {
	Name         string
	Perspective  *struct{ Yfov, AspectRatio float64 }
	Orthographic *struct{ Xmag, Ymag float64 }
}

// Camera is one of a glTF's.
type Camera struct {
	Name   string
	Fov    float64 // degrees from the picture's bottom to its top; 0 if it is orthographic
	Height float64 // of an orthographic picture
	Aspect float64 // the picture's width over its height; 0 if the file leaves that open
	Moves  bool

	node      int
	animation *Animation
}

// Cameras lists those that the document's scene has.
func (a *Animation) Cameras() (cameras []Camera, err error) {
	g := a.at(a.First)
	parents := map[int]gltfNode{}
	for _, node := range g.Nodes {
		for _, child := range node.Children {
			parents[child] = node
		}
	}
	for i, node := range g.Nodes {
		if node.Camera == nil || g.places[i] == nil {
			continue
		}
		lens := part(g, g.Cameras, *node.Camera)
		c := Camera{Name: cmp.Or(node.Name, lens.Name), Moves: g.moves(a.channels, i), node: i, animation: a}
		if parent := parents[i].Name; c.Name == parent+"_Orientation" { // Older Blenders turn a camera by a node of its own.
			c.Name = parent
		}
		if p := lens.Perspective; p != nil {
			c.Fov, c.Aspect = p.Yfov*180/math.Pi, p.AspectRatio
		} else if o := lens.Orthographic; o != nil {
			c.Height, c.Aspect = 2*math.Abs(o.Ymag), math.Abs(o.Xmag/o.Ymag)
		}
		if !(c.Fov > 0 && c.Fov < 180 || c.Height > 0) {
			g.fail(fmt.Errorf("this glTF is damaged: its camera %.40q has no field of view", c.Name))
		}
		cameras = append(cameras, c)
	}
	return cameras, g.err
}

// Pose returns the rows of the camera-to-world matrix at a time in seconds. The camera looks down its −z, with its y up.
// Its axes are of unit length, whatever the scale of its node.
func (c Camera) Pose(time float64) (rows [4][4]float64) {
	for column, v := range c.animation.at(time).places[c.node] {
		if column < 3 {
			v = v.times(1 / math.Sqrt(v.dot(v)))
		}
		for row, x := range v {
			rows[row][column] = x
		}
	}
	rows[3][3] = 1
	return rows
}
