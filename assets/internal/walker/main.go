// Walker writes a glTF of a figure that walks on the spot, facing along x, with a stride of both legs each second.
// Seen along z its legs cross, and its area changes by a quarter.
//
//	go run ./assets/internal/walker FILE...
package main

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"log"
	"math"
	"os"
)

const (
	keys     = 24
	segments = 12 // round a limb

	ballMesh, rodMesh = 0, 1
)

type node struct {
	Name        string    `json:"name,omitempty"`
	Mesh        *int      `json:"mesh,omitempty"`
	Translation []float64 `json:"translation,omitempty"`
	Scale       []float64 `json:"scale,omitempty"`
	Children    []int     `json:"children,omitempty"`
}

type accessor struct {
	BufferView    int       `json:"bufferView"`
	ByteOffset    int       `json:"byteOffset"`
	ComponentType int       `json:"componentType"`
	Count         int       `json:"count"`
	Type          string    `json:"type"`
	Min           []float64 `json:"min,omitempty"`
	Max           []float64 `json:"max,omitempty"`
}

// object is a part of the document that is written once and never read.
type object = map[string]any

type figure struct {
	nodes              []node
	accessors          []accessor
	views              []object
	data               []byte
	channels, samplers []object
	clock              int // the accessor of the keys' times
}

// store adds numbers in a view of their own, and returns their accessor.
func store[T float32 | uint16](f *figure, a accessor, width int, values []T) int {
	start := len(f.data)
	f.data, _ = binary.Append(f.data, binary.LittleEndian, values) // They are of a fixed size.
	a.BufferView, a.Count = len(f.views), len(values)/width
	f.views = append(f.views, object{"buffer": 0, "byteOffset": start, "byteLength": len(f.data) - start})
	f.accessors = append(f.accessors, a)
	return len(f.accessors) - 1
}

// turned returns the mesh that a line of radii and heights sweeps about y.
func (f *figure) turned(profile [][2]float64) object {
	var points []float32
	var corners []uint16
	for ring, p := range profile {
		for i := range segments {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / segments)
			points = append(points, rounded(p[0]*cos), rounded(p[1]), rounded(p[0]*sin))
			a, b := uint16(ring*segments+i), uint16(ring*segments+(i+1)%segments)
			if ring > 0 {
				corners = append(corners, a, b, b-segments, a, b-segments, a-segments)
			}
		}
	}
	box := accessor{ComponentType: 5126, Type: "VEC3", Min: []float64{-1, -1, -1}, Max: []float64{1, math.Round(profile[len(profile)-1][1]), 1}}
	primitive := object{
		"attributes": object{"POSITION": store(f, box, 3, points)},
		"indices":    store(f, accessor{ComponentType: 5123, Type: "SCALAR"}, 1, corners),
	}
	return object{"primitives": []object{primitive}}
}

// rounded gives the same file on every processor.
func rounded(x float64) float32 { return float32(math.Round(x*1e5) / 1e5) }

func (f *figure) add(parent int, n node) int {
	f.nodes = append(f.nodes, n)
	f.nodes[parent].Children = append(f.nodes[parent].Children, len(f.nodes)-1)
	return len(f.nodes) - 1
}

func (f *figure) ball(parent int, at []float64, radii ...float64) {
	f.add(parent, node{Mesh: new(ballMesh), Translation: at, Scale: radii})
}

// limb hangs a rod with round ends from a joint, which swings forward by an angle in degrees that depends on the phase.
func (f *figure) limb(parent int, name string, at []float64, length, radius float64, angle func(phase float64) float64) int {
	joint := f.add(parent, node{Name: name, Translation: at})
	f.add(joint, node{Mesh: new(rodMesh), Scale: []float64{radius, length, radius}})
	f.ball(joint, nil, radius, radius, radius)
	f.ball(joint, []float64{0, -length, 0}, 0.8*radius, 0.8*radius, 0.8*radius)
	f.animate(joint, "rotation", "VEC4", func(phase float64) []float64 {
		sin, cos := math.Sincos(angle(phase) * math.Pi / 360)
		return []float64{0, 0, sin, cos}
	})
	return joint
}

func (f *figure) animate(joint int, path, kind string, value func(phase float64) []float64) {
	var values []float32
	for key := range keys + 1 {
		for _, x := range value(2 * math.Pi * float64(key%keys) / keys) {
			values = append(values, rounded(x))
		}
	}
	f.channels = append(f.channels, object{"sampler": len(f.samplers), "target": object{"node": joint, "path": path}})
	f.samplers = append(f.samplers, object{"input": f.clock, "output": store(f, accessor{ComponentType: 5126, Type: kind}, len(value(0)), values)})
}

func (f *figure) build() {
	const hips = 0
	f.nodes = []node{{Name: "hips"}}
	f.animate(hips, "translation", "VEC3", func(phase float64) []float64 { return []float64{0, 0.9 - 0.025*math.Cos(2*phase), 0} })
	f.ball(hips, []float64{0, 0.06, 0}, 0.125, 0.16, 0.18)
	f.ball(hips, []float64{0.02, 0.33, 0}, 0.14, 0.29, 0.2)
	f.ball(hips, []float64{0.04, 0.6, 0}, 0.055, 0.1, 0.055)
	f.ball(hips, []float64{0.06, 0.75, 0}, 0.11, 0.125, 0.1)
	for i, side := range []string{"right ", "left "} {
		lag, z := math.Pi*float64(i), float64(1-2*i)
		thigh := f.limb(hips, side+"thigh", []float64{0, 0, 0.1 * z}, 0.43, 0.095, func(p float64) float64 { return 5 + 27*math.Cos(p+lag) })
		shin := f.limb(thigh, side+"shin", []float64{0, -0.43, 0}, 0.41, 0.072, func(p float64) float64 {
			return -5 - 48*math.Pow((1-math.Sin(p+lag+0.5))/2, 3) // The knee bends as the leg swings through.
		})
		f.limb(shin, side+"foot", []float64{0, -0.41, 0}, 0.15, 0.052, func(p float64) float64 { return 88 + 8*math.Cos(p+lag) })
		arm := f.limb(hips, side+"arm", []float64{0.02, 0.49, 0.24 * z}, 0.29, 0.06, func(p float64) float64 { return -6 - 32*math.Cos(p+lag) })
		f.limb(arm, side+"forearm", []float64{0, -0.29, 0}, 0.31, 0.054, func(p float64) float64 { return 24 - 14*math.Cos(p+lag) })
	}
}

func document() ([]byte, error) {
	f := &figure{}
	var sphere [][2]float64
	for ring := range segments/2 + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(ring) / segments)
		sphere = append(sphere, [2]float64{sin, -cos})
	}
	meshes := []object{ballMesh: f.turned(sphere), rodMesh: f.turned([][2]float64{{0, -1}, {0.8, -1}, {1, 0}, {0, 0}})}
	var times []float32
	for key := range keys + 1 {
		times = append(times, float32(key)/keys)
	}
	f.clock = store(f, accessor{ComponentType: 5126, Type: "SCALAR", Min: []float64{0}, Max: []float64{1}}, 1, times)
	f.build()
	return json.Marshal(object{
		"asset": object{"version": "2.0", "generator": "Backdraft"}, "scenes": []object{{"nodes": []int{0}}},
		"nodes": f.nodes, "meshes": meshes, "accessors": f.accessors, "bufferViews": f.views,
		"animations": []object{{"name": "walk", "channels": f.channels, "samplers": f.samplers}},
		"buffers":    []object{{"byteLength": len(f.data), "uri": "data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString(f.data)}},
	})
}

func main() {
	text, err := document()
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range os.Args[1:] {
		if err := os.WriteFile(path, append(text, '\n'), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
