package mesh

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

type gltfAnimation struct {
	Name     string
	Channels []struct {
		Sampler int
		Target  gltfTarget
	}
	Samplers []struct {
		Input, Output int
		Interpolation string
	}
}

type gltfTarget struct {
	Node *int
	Path string
}

// channel is one property of a node, in time.
type channel struct {
	node          int
	path          string
	interpolation string
	times         []float64
	keys          [][]float64 // for a cubic spline, three to a time: the slope before, the value and the slope after
}

// Animation is a glTF with the animations that play in it. It is safe for concurrent use.
type Animation struct {
	First, Last float64  // the times of its keys, in seconds
	Names       []string // of all that the file has
	Others      []string // animations that were passed over, where none was named
	Name        string   // of the one that was chosen in their place

	document *gltf
	channels []channel
}

// IsAnimated reports whether a file is a glTF in which some mesh moves.
func IsAnimated(data []byte) bool {
	if !isGLTF(data) {
		return false
	}
	g, err := openGLTF(data)
	if err != nil {
		return false
	}
	var shaping []int
	for i, node := range g.Nodes {
		if node.Mesh != nil {
			shaping = append(shaping, i)
		}
	}
	for _, skin := range g.Skins {
		shaping = append(shaping, skin.Joints...)
	}
	return slices.ContainsFunc(g.Animations, func(a gltfAnimation) bool { return g.moves(g.channels(a), shaping...) })
}

// moves reports whether some channels change any of these nodes, or one above them.
func (g *gltf) moves(channels []channel, nodes ...int) bool {
	moved, next := map[int]bool{}, []int{}
	for _, c := range channels {
		if slices.ContainsFunc(c.keys, func(key []float64) bool { return !slices.Equal(key, c.keys[0]) }) {
			next = append(next, c.node)
		}
	}
	for i := 0; i < len(next); i++ {
		if !moved[next[i]] {
			moved[next[i]] = true
			next = append(next, part(g, g.Nodes, next[i]).Children...)
		}
	}
	return slices.ContainsFunc(nodes, func(node int) bool { return moved[node] })
}

// ReadAnimation reads a glTF with one of its animations, by its name or its number from 0. With none named, the first plays,
// and each later one that moves only other things: Blender writes an animation for each object.
func ReadAnimation(data []byte, name string) (*Animation, error) {
	if !isGLTF(data) {
		return nil, errors.New("it is not a glTF")
	}
	g, err := openGLTF(data)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(g.Animations))
	for i, a := range g.Animations {
		names[i] = cmp.Or(a.Name, strconv.Itoa(i))
	}
	chosen := slices.Index(names, name)
	if number, err := strconv.Atoi(name); chosen < 0 && err == nil && number < len(names) {
		chosen = number
	}
	if name != "" && chosen < 0 {
		if len(names) == 0 {
			return nil, fmt.Errorf("it has no animation, so none named %.40q; export it with its animations", name)
		}
		return nil, fmt.Errorf("it has no animation named %.40q, only %.40q", name, names)
	}
	a := &Animation{document: g, Names: names}
	for i, each := range g.Animations {
		if name != "" && i != chosen {
			continue
		}
		channels := g.channels(each)
		if slices.ContainsFunc(channels, a.sets) {
			a.Others = append(a.Others, names[i])
			continue
		}
		a.Name, a.channels = cmp.Or(a.Name, names[i]), append(a.channels, channels...)
	}
	for i, c := range a.channels {
		if i == 0 {
			a.First = c.times[0]
		}
		a.First, a.Last = min(a.First, c.times[0]), max(a.Last, c.times[len(c.times)-1])
	}
	for i := range g.Buffers { // Poses then share them, and change nothing.
		if strings.HasPrefix(g.Buffers[i].URI, "data:") {
			g.buffer(i)
		}
	}
	return a, g.err
}

func (a *Animation) sets(c channel) bool {
	return slices.ContainsFunc(a.channels, func(other channel) bool { return other.node == c.node && other.path == c.path })
}

func (g *gltf) channels(a gltfAnimation) (channels []channel) {
	for _, each := range a.Channels {
		width := map[string]int{"translation": 3, "rotation": 4, "scale": 3, "weights": 1}[each.Target.Path]
		if each.Target.Node == nil || width == 0 {
			continue // It is of a material or a light.
		}
		part(g, g.Nodes, *each.Target.Node)
		sampler := part(g, a.Samplers, each.Sampler)
		c := channel{node: *each.Target.Node, path: each.Target.Path, interpolation: sampler.Interpolation, times: g.numbers(sampler.Input, 1)}
		values, count := g.numbers(sampler.Output, width), len(c.times)
		if c.interpolation == "CUBICSPLINE" {
			count *= 3
		}
		if g.err != nil || count == 0 {
			continue
		}
		if !slices.IsSorted(c.times) || !(math.Abs(c.times[0])+math.Abs(c.times[len(c.times)-1]) < 1e9) ||
			len(values) == 0 || len(values)%count != 0 || width > 1 && len(values) != count*width {
			g.fail(fmt.Errorf("this glTF is damaged: the times and the values of its animation %.40q do not agree", a.Name))
			continue
		}
		c.keys = slices.Collect(slices.Chunk(values, len(values)/count))
		channels = append(channels, c)
	}
	return channels
}

// at interpolates, and holds the first and the last key outside their times.
func (c channel) at(time float64) []float64 {
	const rounding = 1e-6 // of times in single precision
	next := sort.SearchFloat64s(c.times, time+rounding*max(time, 1))
	before, after := max(next-1, 0), min(next, len(c.times)-1)
	span, t := c.times[after]-c.times[before], 0.0
	if span > 0 && c.interpolation != "STEP" {
		t = (time - c.times[before]) / span
	}
	keys, weights := [][]float64{c.keys[before], c.keys[after]}, []float64{1 - t, t}
	switch {
	case c.interpolation == "CUBICSPLINE":
		keys = [][]float64{c.keys[3*before+1], c.keys[3*before+2], c.keys[3*after], c.keys[3*after+1]}
		weights = []float64{(1 + 2*t) * (1 - t) * (1 - t), span * t * (1 - t) * (1 - t), span * t * t * (t - 1), t * t * (3 - 2*t)}
	case c.path == "rotation": // along the shorter arc, at a steady rate; a node makes its quaternion a unit one
		cos := floats.Dot(keys[0], keys[1]) / floats.Norm(keys[0], 2) / floats.Norm(keys[1], 2)
		if angle := math.Acos(min(math.Abs(cos), 1)); angle > 1e-6 {
			weights = []float64{math.Sin((1 - t) * angle), math.Sin(t * angle)}
		}
		weights[1] = math.Copysign(1, cos) * weights[1]
	}
	value := make([]float64, len(keys[0]))
	for i, key := range keys {
		floats.AddScaled(value, weights[i], key)
	}
	return value
}

// at returns a copy of the document with its nodes placed as they are at a time.
func (a *Animation) at(time float64) *gltf {
	g := *a.document
	g.Nodes = slices.Clone(g.Nodes)
	for _, c := range a.channels {
		node := &g.Nodes[c.node]
		switch c.path {
		case "translation":
			node.Translation = c.at(time)
		case "rotation":
			node.Rotation = c.at(time)
		case "scale":
			node.Scale = c.at(time)
		default:
			node.Weights = c.at(time)
		}
	}
	g.placeNodes()
	return &g
}

func (a *Animation) polygons(time float64, up string) (*polygons, error) {
	p, err := a.at(time).polygons()
	if err != nil {
		return nil, err
	}
	return p, p.stand(up)
}

// Solid is Read for the meshes as they are at a time.
func (a *Animation) Solid(time float64, up string) (*Solid, error) {
	p, err := a.polygons(time, up)
	if err != nil {
		return nil, err
	}
	return mend(p)
}

// Bounds returns the corners of the box that the meshes stay in. It looks at each key, and between keys that lie far apart.
func (a *Animation) Bounds(up string) (low, high [3]float64, err error) {
	const fewestLooks, mostLooks = 64, 1000
	var times []float64
	for _, c := range a.channels {
		times = append(times, c.times...)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	if len(times) > mostLooks {
		times = floats.Span(make([]float64, mostLooks), a.First, a.Last)
	}
	times = append(times, floats.Span(make([]float64, fewestLooks), a.First, a.Last)...)
	for i, time := range times {
		p, err := a.polygons(time, up)
		if err == nil && len(p.ends) == 0 {
			err = p.noFaces()
		}
		if err != nil {
			return low, high, err
		}
		from, to := p.bounds()
		if i == 0 {
			low, high = from, to
		}
		for axis := range low {
			low[axis], high[axis] = min(low[axis], from[axis]), max(high[axis], to[axis])
		}
	}
	return low, high, nil
}
