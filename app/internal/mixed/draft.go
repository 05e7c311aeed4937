// Package mixed makes seeded scenes that mix the product's features at random. Its tests hold each scene to invariants.
package mixed

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing/fstest"

	"backdraft/sim/scene"
)

// Trait is a way in which a feature departs from a flow that is left to itself. An invariant leaves out the features whose traits break it.
type Trait uint

// The traits.
const (
	Works        Trait = 1 << iota // it may add energy
	ChangesSmoke                   // it adds smoke, takes some away, or lets it cross a side
	Random                         // it has no mirror image, and cannot be shifted
	Outlined                       // it is an obstacle with a true outline
)

// Recipe decides one scene. Those of the same seed and dimension share every choice that they can.
type Recipe struct {
	Seed       uint64
	Dim, Steps int
	Without    Trait
	Mirrored   bool // along MirrorAxis
	Shifted    bool // by Shift cells along each periodic axis
}

// Shift is how many cells a shifted scene moves by.
const Shift = 7

// MirrorAxis is the one that a mirror image reverses.
func (r Recipe) MirrorAxis() int { return int(r.Seed) % r.Dim }

// Scene builds the recipe's scene, with more settings as --set takes them. It also names the features in it.
func (r Recipe) Scene(more ...string) (s *scene.Scene, names []string, err error) {
	d := &draft{Recipe: r, files: fstest.MapFS{"scene.toml": {Data: []byte("[domain]\ncells = [8, 8]\n")}}, counts: map[string]int{}}
	for _, f := range features {
		// Each feature has its own stream of numbers, so that adding one changes no other.
		name := fnv.New64a()
		_, _ = name.Write([]byte(f.name))
		d.Rand = rand.New(rand.NewPCG(r.Seed<<2|uint64(r.Dim), name.Sum64()))
		before := len(d.settings)
		if d.Float64() < f.chance && f.traits&r.Without == 0 {
			f.add(d)
		}
		if len(d.settings) > before && f.chance < 1 {
			names = append(names, f.name)
		}
	}
	s, err = scene.LoadFS(d.files, "scene.toml", append(d.settings, more...)...)
	return s, names, err
}

// draft is a scene being written. Features give every place and direction through it, so that it can mirror and shift them.
type draft struct {
	Recipe
	*rand.Rand
	settings []string
	files    fstest.MapFS
	counts   map[string]int // of each listed table

	cells    []int
	dt       float64
	actuated bool
	viscous  bool
	periodic [3]bool
	taken    [3]bool // the axes whose sides are chosen
}

func (d *draft) set(format string, values ...any) {
	d.settings = append(d.settings, fmt.Sprintf(format, values...))
}

// add appends one of a listed table, such as an obstacle.
func (d *draft) add(table, format string, values ...any) {
	d.set("%s.%d={%s}", table, d.counts[table], fmt.Sprintf(format, values...))
	d.counts[table]++
}

func (d *draft) between(low, high float64) float64 {
	return math.Round(1e4*(low+(high-low)*d.Float64())) / 1e4
}

func (d *draft) oneOf(words ...string) string { return words[d.IntN(len(words))] }

// time is a share of the scene's length, in seconds.
func (d *draft) time(share float64) float64 { return share * float64(d.Steps) * d.dt }

func (d *draft) extent(axis int) float64 { return float64(d.cells[axis]) / float64(d.cells[0]) }

// numbers is a point or a vector.
type numbers []float64

func (n numbers) String() string { return strings.ReplaceAll(fmt.Sprint([]float64(n)), " ", ", ") }

// place is a random point between two shares of the box's height, and a margin from the other sides that are not periodic.
func (d *draft) place(margin, low, high float64) numbers {
	point := make(numbers, d.Dim)
	for axis := range point {
		from, to := margin, 1-margin
		if axis == 1 {
			from, to = low, high
		} else if d.periodic[axis] {
			from, to = 0, 1
		}
		point[axis] = d.between(from, to) * d.extent(axis)
		if d.mirrors(axis) {
			point[axis] = d.extent(axis) - point[axis]
		}
		if d.Shifted && d.periodic[axis] {
			point[axis] = math.Mod(point[axis]+Shift/float64(d.cells[0]), d.extent(axis))
		}
	}
	return point
}

func (d *draft) mirrors(axis int) bool { return d.Mirrored && axis == d.MirrorAxis() }

// vector is a random one, whose components are at most a size.
func (d *draft) vector(size float64) numbers {
	v := make(numbers, d.Dim)
	for axis := range v {
		v[axis] = d.between(-size, size)
	}
	return d.mirror(v)
}

func (d *draft) mirror(v numbers) numbers {
	if d.Mirrored {
		v[d.MirrorAxis()] *= -1
	}
	return v
}

// turn is a random angle or spin about z.
func (d *draft) turn(size float64) float64 {
	if d.mirrors(0) || d.mirrors(1) {
		return -d.between(-size, size)
	}
	return d.between(-size, size)
}

// bearing is a random direction in the plane of x and y, in degrees.
func (d *draft) bearing() float64 {
	if d.mirrors(0) {
		return 180 + d.turn(180)
	}
	return d.turn(180)
}

// changing is a value, or for half of the scenes a curve through three of them.
func changing[T float64 | numbers](d *draft, value func() T) string {
	first := value()
	if d.IntN(2) == 0 {
		return fmt.Sprint(first)
	}
	return fmt.Sprintf("{times=[0, %v, %v], values=[%v, %v, %v]}", d.time(0.3), d.time(0.8), first, value(), value())
}

// amount is a number between two others, or a curve of them.
func (d *draft) amount(low, high float64) string {
	return changing(d, func() float64 { return d.between(low, high) })
}

// push is a random vector, or a curve of them.
func (d *draft) push(size float64) string {
	return changing(d, func() numbers { return d.vector(size) })
}

// shape is the keys of a ball or a box that fits in a radius of a point.
func (d *draft) shape(center numbers, radius float64) string {
	if d.IntN(2) == 0 {
		return fmt.Sprintf("ball={center=%v, radius=%v}", center, d.between(0.7, 1)*radius)
	}
	low, high := slices.Clone(center), slices.Clone(center)
	for axis := range center {
		half := d.between(0.6, 1) * radius / math.Sqrt(float64(d.Dim))
		low[axis], high[axis] = center[axis]-half, center[axis]+half
	}
	return fmt.Sprintf("box={min=%v, max=%v}", low, high)
}

func (d *draft) surface() string {
	if surface := d.oneOf("slip", "no-slip"); d.viscous {
		return surface
	}
	return "slip"
}

// sides sets both sides of a random axis, unless they are chosen already. It is given the axis, and returns the lower side and the upper.
func (d *draft) sides(choose func(axis int) (lower, upper string)) {
	axis := d.IntN(d.Dim)
	if d.taken[axis] {
		return
	}
	d.taken[axis] = true
	lower, upper := choose(axis)
	if d.mirrors(axis) {
		lower, upper = upper, lower
	}
	d.set("boundary.%s=%s", [3]string{"left", "bottom", "back"}[axis], lower)
	d.set("boundary.%s=%s", [3]string{"right", "top", "front"}[axis], upper)
}

func (d *draft) setWinds(winds *scene.Winds) {
	var file bytes.Buffer
	_ = winds.Write(&file) // The scene's reader finds any fault.
	d.files["winds.npz"] = &fstest.MapFile{Data: file.Bytes()}
	d.set("wind.file=winds.npz")
}

// sequence is the keys of a box that slides to and fro near a point, and perhaps swells, as an animated glTF.
func (d *draft) sequence(center numbers, radius float64, swells bool) string {
	var corners []float32
	half := radius / math.Sqrt(float64(d.Dim))
	for _, corner := range []int{6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3} { // one strip round a cube
		corners = append(corners, float32(half*float64(corner&1*2-1)), float32(half*float64(corner&2-1)), float32(half*float64(corner>>2*2-1)))
	}
	shift, swell := append(d.vector(0.06), 0), float32(1)
	if swells {
		swell = 0.8
	}
	moves := []float32{0, 0.5, 1, 0, 0, 0, float32(shift[0]), float32(shift[1]), float32(shift[2]), 0, 0, 0, 1, 1, 1, swell, 1, 1, 1, 1, 1}
	data, _ := binary.Append(nil, binary.LittleEndian, append(corners, moves...)) // They are of a fixed size.
	name := fmt.Sprintf("%d.gltf", len(d.files))
	d.files[name] = &fstest.MapFile{Data: fmt.Appendf(nil, `{"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
		"buffers": [{"uri": "data:;base64,%s"}], "bufferViews": [{"buffer": 0}],
		"accessors": [{"bufferView": 0, "componentType": 5126, "count": 14, "type": "VEC3"},
			{"bufferView": 0, "byteOffset": 168, "componentType": 5126, "count": 3, "type": "SCALAR"},
			{"bufferView": 0, "byteOffset": 180, "componentType": 5126, "count": 3, "type": "VEC3"},
			{"bufferView": 0, "byteOffset": 216, "componentType": 5126, "count": 3, "type": "VEC3"}],
		"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
		"animations": [{"samplers": [{"input": 1, "output": 2}, {"input": 1, "output": 3}], "channels": [
			{"sampler": 0, "target": {"node": 0, "path": "translation"}}, {"sampler": 1, "target": {"node": 0, "path": "scale"}}]}]}`,
		base64.StdEncoding.EncodeToString(data))}
	return fmt.Sprintf(`file=%q, place="file", center=%v, loop=true, fps=%d`, name, center, 2*(3+d.IntN(10)))
}
