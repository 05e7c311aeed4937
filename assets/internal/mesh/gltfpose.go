package mesh

import (
	"fmt"
	"math"
	"slices"
)

// affine is where the three axes go, and then the origin.
type affine [4]vector

var identity = affine{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

func (a affine) apply(v vector) vector {
	return a[0].times(v[0]).plus(a[1].times(v[1])).plus(a[2].times(v[2])).plus(a[3])
}

// times applies b, and then a.
func (a affine) times(b affine) affine {
	linear := affine{a[0], a[1], a[2]}
	return affine{linear.apply(b[0]), linear.apply(b[1]), linear.apply(b[2]), a.apply(b[3])}
}

// fromColumns reads a 4×4 matrix as glTF lists it.
func fromColumns(m []float64) affine {
	return affine{vector(m[0:3]), vector(m[4:7]), vector(m[8:11]), vector(m[12:15])}
}

func isFinite(v vector) bool { return math.Abs(v[0])+math.Abs(v[1])+math.Abs(v[2]) < 1e150 }

type gltfNode struct {
	Children                             []int
	Name                                 string
	Mesh, Skin, Camera                   *int
	Matrix, Translation, Rotation, Scale []float64
	Weights                              []float64
	Extensions                           struct {
		Instancing struct{ Attributes map[string]int } `json:"EXT_mesh_gpu_instancing"`
	}
}

func (n gltfNode) transform() affine {
	if len(n.Matrix) == 16 {
		return fromColumns(n.Matrix)
	}
	t := identity
	for axis := range 3 {
		if len(n.Scale) == 3 {
			t[axis] = t[axis].times(n.Scale[axis])
		}
		if len(n.Rotation) == 4 { // a quaternion, with its real part last
			q, w := vector(n.Rotation[:3]), n.Rotation[3]
			twice := q.cross(t[axis]).times(2 / (q.dot(q) + w*w))
			t[axis] = t[axis].plus(twice.times(w)).plus(q.cross(twice))
		}
	}
	if len(n.Translation) == 3 {
		t[3] = vector(n.Translation)
	}
	return t
}

// instances returns the place of each copy of a node's mesh.
func (g *gltf) instances(node gltfNode, place affine) (places []affine) {
	lists, count := map[string][][]float64{}, 1
	for name, width := range map[string]int{"TRANSLATION": 3, "ROTATION": 4, "SCALE": 3} {
		if accessor, ok := node.Extensions.Instancing.Attributes[name]; ok {
			lists[name] = slices.Collect(slices.Chunk(g.numbers(accessor, width), width))
			count = max(count, len(lists[name]))
		}
	}
	for i := range count {
		of := func(name string) []float64 {
			if lists[name] == nil {
				return nil
			}
			return part(g, lists[name], i)
		}
		places = append(places, place.times(gltfNode{Translation: of("TRANSLATION"), Rotation: of("ROTATION"), Scale: of("SCALE")}.transform()))
	}
	return places
}

// morphed returns a primitive's vertices, moved by its morph targets as they are weighted.
func (g *gltf) morphed(primitive gltfPrimitive, weights []float64) (vertices []vector) {
	for v := range slices.Chunk(g.numbers(primitive.Attributes["POSITION"], 3), 3) {
		vertices = append(vertices, vector(v))
	}
	for i, target := range primitive.Targets[:min(len(primitive.Targets), len(weights))] {
		if accessor, ok := target["POSITION"]; ok && weights[i] != 0 {
			for j, shift := range g.numbers(accessor, 3) {
				if j/3 < len(vertices) {
					vertices[j/3][j%3] += weights[i] * shift
				}
			}
		}
	}
	return vertices
}

// posed returns vertices where the joints of a skin hold them, in the world.
func (g *gltf) posed(vertices []vector, primitive gltfPrimitive, index int) []vector {
	skin := part(g, g.Skins, index)
	joints := slices.Repeat([]affine{identity}, len(skin.Joints))
	g.spend(16 * len(joints))
	if skin.InverseBindMatrices != nil {
		for i, m := range slices.Collect(slices.Chunk(g.numbers(*skin.InverseBindMatrices, 16), 16)) {
			if i < len(joints) {
				joints[i] = fromColumns(m)
			}
		}
	}
	for i, node := range skin.Joints {
		if place := part(g, g.places, node); place != nil {
			joints[i] = place.times(joints[i])
		}
	}
	posed, totals := make([]vector, len(vertices)), make([]float64, len(vertices))
	for set := 0; ; set++ {
		which, ok := primitive.Attributes[fmt.Sprint("JOINTS_", set)]
		weighted, both := primitive.Attributes[fmt.Sprint("WEIGHTS_", set)]
		if !ok || !both {
			break
		}
		indices, weights := g.numbers(which, 4), g.numbers(weighted, 4)
		for i, weight := range weights[:min(len(weights), len(indices), 4*len(vertices))] {
			if weight != 0 {
				posed[i/4], totals[i/4] = posed[i/4].plus(part(g, joints, int(indices[i])).apply(vertices[i/4]).times(weight)), totals[i/4]+weight
			}
		}
	}
	for i, total := range totals {
		if total > 0 { // Rounded weights would otherwise open cracks.
			vertices[i] = posed[i].times(1 / total)
		}
	}
	return vertices
}
