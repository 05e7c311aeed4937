package shape

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"backdraft/assets/array"
)

type (
	vertex = [3]float64
	face   = []vertex
)

// cuboid has quads that face outward.
func cuboid(low, high vertex) []face {
	var faces []face
	for axis := range 3 {
		for _, level := range []float64{low[axis], high[axis]} {
			u, v := (axis+1)%3, (axis+2)%3
			quad := make(face, 4)
			for i, at := range [][2]float64{{low[u], low[v]}, {high[u], low[v]}, {high[u], high[v]}, {low[u], high[v]}} {
				quad[i][axis], quad[i][u], quad[i][v] = level, at[0], at[1]
			}
			if level == low[axis] {
				slices.Reverse(quad)
			}
			faces = append(faces, quad)
		}
	}
	return faces
}

// torus has radii 1 and 0.4, and is tilted.
func torus(around, across int) []face {
	at := func(i, j int) vertex {
		sinU, cosU := math.Sincos(2 * math.Pi * float64(i%around) / float64(around))
		sinV, cosV := math.Sincos(2 * math.Pi * float64(j%across) / float64(across))
		y, z := (1+0.4*cosV)*sinU, 0.4*sinV
		return vertex{(1 + 0.4*cosV) * cosU, 0.8*y - 0.6*z, 0.6*y + 0.8*z}
	}
	var faces []face
	for n := range around * across {
		i, j := n/across, n%across
		faces = append(faces, face{at(i, j), at(i+1, j), at(i+1, j+1), at(i, j+1)})
	}
	return faces
}

func flipped(faces []face) []face {
	out := make([]face, len(faces))
	for i, f := range faces {
		out[i] = slices.Clone(f)
		slices.Reverse(out[i])
	}
	return out
}

func asOBJ(faces []face) string {
	var s strings.Builder
	s.WriteString("# a mesh\nmtllib C:\\art\\\n")
	for _, f := range faces {
		corners := "vn 0 0 1\nf"
		for i, v := range f {
			fmt.Fprintln(&s, "v", v[0], v[1], v[2])
			corners += fmt.Sprintf(" %d//1", i-len(f))
		}
		s.WriteString(corners + "\n")
	}
	return s.String()
}

func triangles(faces []face) (all []face) {
	for _, f := range faces {
		for i := 2; i < len(f); i++ {
			all = append(all, face{f[0], f[i-1], f[i]})
		}
	}
	return all
}

func asTextSTL(faces []face) string {
	text := "solid a part\n"
	for _, f := range triangles(faces) {
		text += " facet normal 0 0 0\n  outer loop\n"
		for _, v := range f {
			text += fmt.Sprintf("\tVERTEX %e %e %e\n", v[0], v[1], v[2])
		}
		text += "  endloop\n endfacet\n"
	}
	return text + "endsolid"
}

func asBinarySTL(title string, faces []face) []byte {
	data := binary.LittleEndian.AppendUint32(fmt.Appendf(nil, "%-80s", title), uint32(len(triangles(faces))))
	for _, f := range triangles(faces) {
		data = append(data, make([]byte, 12)...)
		for _, v := range f {
			data, _ = binary.Append(data, binary.LittleEndian, []float32{float32(v[0]), float32(v[1]), float32(v[2])})
		}
		data = append(data, 0, 0)
	}
	return data
}

// asPLY takes quads. The body is text if order is nil.
func asPLY(faces []face, format string, order binary.ByteOrder) []byte {
	data := fmt.Appendf(nil, "ply\nformat %s 1.0\ncomment by hand\nelement vertex %d\nproperty uchar red\nproperty double x\nproperty double y\n"+
		"property float32 z\nelement face %d\nproperty list uchar int vertex_indices\nproperty short flags\nend_header\n", format, 4*len(faces), len(faces))
	record := func(values ...any) {
		if order == nil {
			data = fmt.Appendln(data, values...)
			return
		}
		for _, v := range values {
			data, _ = binary.Append(data, order, v)
		}
	}
	for _, v := range slices.Concat(faces...) {
		record(uint8(10), v[0], v[1], float32(v[2]))
	}
	for i := range int32(len(faces)) {
		record(uint8(4), 4*i, 4*i+1, 4*i+2, 4*i+3, int16(-1))
	}
	return data
}

func filled(t tester, faces []face, cells ...int) *array.Array {
	t.Helper()
	return cover(t, decoded(t, []byte(asOBJ(faces))), unit(cells...), Placement{})
}

func brick() []face { return cuboid(vertex{-3, 10, 0.5}, vertex{3, 14, 2.5}) }

// brickCover is exact.
func brickCover(t tester) *array.Array {
	return cover(t, Box([]float64{0.2, 0.3, 0.4}, []float64{0.8, 0.7, 0.6}), unit(16, 16, 16), Placement{})
}

func TestEveryMeshFormatGivesTheSameSolid(t *testing.T) {
	binaries := [][]byte{
		asBinarySTL("solid, though binary", brick()), asBinarySTL("GIF89a", brick()), append(asBinarySTL("", brick()), '\n'),
		asPLY(brick(), "binary_little_endian", binary.LittleEndian), asPLY(brick(), "binary_big_endian", binary.BigEndian),
	}
	texts := []string{
		asOBJ(brick()), strings.ReplaceAll(asOBJ(brick()), "//1 ", "/7 \\\n "), asTextSTL(brick()), string(asPLY(brick(), "ascii", nil)),
		"ply\nformat ascii 1.0\nelement vertex 8\nproperty int x\nproperty int y\nproperty int z\nelement tristrips 1\nproperty list int int vertex_indices\nend_header\n" +
			"0 0 0\n3 0 0\n0 2 0\n3 2 0\n0 0 1\n3 0 1\n0 2 1\n3 2 1\n17 0 1 2 3 6 7 4 5 -1 2 6 0 4 1 5 3 7\n",
	}
	for _, data := range binaries {
		alike(t, cover(t, decoded(t, data), unit(16, 16, 16), Placement{}), brickCover(t), 0.006)
	}
	rapid.Check(t, func(t *rapid.T) {
		data := saved(t, rapid.SampledFrom(texts).Draw(t, "text"))
		alike(t, cover(t, decoded(t, data), unit(16, 16, 16), Placement{}), brickCover(t), 0.006)
	})
}

func TestAClosedMeshHoldsItsVolume(t *testing.T) {
	perUnit := 0.6 * 64 / 2.8
	near(t, "the torus", filled(t, torus(96, 48), 64, 64, 64).Sum()/(perUnit*perUnit*perUnit)/(2*math.Pi*math.Pi*0.4*0.4), 1, 0.005)
}

func TestDamagedMeshesFillLikeWholeOnes(t *testing.T) {
	whole := torus(24, 12)
	want := filled(t, whole, 16, 16, 16)
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		flips, repeats := rapid.Float64Range(0, 1).Draw(t, "flips"), rapid.SampledFrom([]float64{0, 0.1, 1}).Draw(t, "repeats")
		faces := slices.Clone(whole)
		random.Shuffle(len(faces), func(i, j int) { faces[i], faces[j] = faces[j], faces[i] })
		var damaged []face
		for _, f := range faces[rapid.IntRange(0, 12).Draw(t, "holes"):] {
			copies := triangles([]face{f})
			if random.Float64() < repeats {
				copies = append(copies, flipped(copies)...)
			}
			if random.Float64() < flips {
				copies = flipped(copies)
			}
			damaged = append(damaged, copies...)
		}
		alike(t, filled(t, damaged, 16, 16, 16), want, 0.02)
	})
}

func TestHolesThatTouchAreClosedOneByOne(t *testing.T) {
	var sieve []face
	for n, f := range torus(48, 24) {
		if i, j := n/24, n%24; (i+j)%2 == 0 || j%3 == 0 || i == 0 { // zigzags of holes that meet at their corners
			sieve = append(sieve, f)
		}
	}
	alike(t, filled(t, sieve, 16, 16, 16), filled(t, torus(48, 24), 16, 16, 16), 0.005)
}

func TestFacesThatDoNotMeetStillFill(t *testing.T) {
	random, soup := rand.New(rand.NewPCG(1, 2)), torus(24, 12)
	for i, f := range soup {
		for j := range 12 {
			f[j/3][j%3] += 1e-3 * random.NormFloat64()
		}
		if i%3 == 0 {
			slices.Reverse(f)
		}
	}
	alike(t, filled(t, soup, 16, 16, 16), filled(t, torus(24, 12), 16, 16, 16), 0.02)
}

func TestLoosePartsJoinAndCavitiesStayEmpty(t *testing.T) {
	big, within, across := cuboid(vertex{}, vertex{4, 4, 4}), cuboid(vertex{1, 1, 1}, vertex{3, 3, 3}), cuboid(vertex{3, 1, 1}, vertex{6, 3, 3})
	end := cuboid(vertex{5, 0, 0}, vertex{6, 1, 1})
	for name, c := range map[string]struct {
		faces  []face
		volume float64
	}{
		"apart":            {slices.Concat(big, flipped(end)), 65},
		"overlapping":      {slices.Concat(big, across), 72},
		"overlap, flipped": {slices.Concat(big, flipped(across)), 72},
		"nested":           {slices.Concat(big, within, end), 65},
		"hollow":           {slices.Concat(big, flipped(within), end), 57},
		"hollow, flipped":  {slices.Concat(flipped(big), within, end), 57},
		"sharing a face":   {slices.Concat(big, cuboid(vertex{4, 0, 0}, vertex{6, 4, 4})), 96},
		"shared, flipped":  {slices.Concat(big, flipped(cuboid(vertex{4, 0, 0}, vertex{6, 4, 4}))), 96},
		"a tube":           {slices.Concat(big[2:], end), 65},
		"with a fin":       {append(slices.Clone(big), face{{4, 0, 0}, {6, 0, 0}, {4, 4, 0}}), 64},
	} {
		t.Run(name, func(t *testing.T) { near(t, "the volume", filled(t, c.faces, 20, 20, 20).Sum()/8, c.volume, 0.05) })
	}
}

func TestInTwoDimensionsAMeshIsItsSilhouette(t *testing.T) {
	alike(t, filled(t, brick(), 16, 16), cover(t, Box([]float64{0.2, 0.3}, []float64{0.8, 0.7}), unit(16, 16), Placement{}), 0.006)
	// A fan from any corner of this U would cover part of its gap.
	u := []face{{{0, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}}}
	near(t, "the area", filled(t, u, 20, 20).Sum(), 7*16, 0.1)
	near(t, "the extruded volume", filled(t, u, 20, 20, 20).Sum(), 7*16*3, 0.3)
	_, err := decoded(t, []byte("v 0 0 0\nv 1 0 1\nv 0 1 0\nf 1 2 3")).Cover(unit(8, 8, 8), Placement{})
	says(t, err, "no volume")
}

func TestFaultsInMeshesAreNamed(t *testing.T) {
	ply := string(asPLY(brick(), "ascii", nil))
	for _, c := range [][]string{
		{"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\np 1 2 3\nl 1 2", "3 vertices and no faces"},
		{"a.ply", strings.Replace(ply, "face 6", "face 0", 1), "no faces"},
		{"a.stl", "solid\nendsolid", "no faces"},
		{"a.stl", string(asBinarySTL("", nil)), "no faces"},
		{"a.obj", "#\r\nv 0,5 0 0", "line 2", "decimal comma", "0.5"},
		{"a.stl", strings.Replace(asTextSTL(brick()), ".", ",", 1), "line 4", "decimal comma"},
		{"a.ply", strings.Replace(ply, "2.5", "2,5", 1), "line 13", "decimal comma"},
		{"a.obj", "v 0 nan 0", "line 1", "nan"},
		{"a.obj", "v 0 0", "line 1", "x, y and z"},
		{"a.obj", "v 0 0 0\nf 1 1 9\nv 1 1 1", "line 2", "vertex 9"},
		{"a.obj", "v 0 0 0\nf 0 1 2", "counts from 1"},
		{"a.obj", "v 0 0 0\nf 1 1 1", "one place"},
		{"a.ply", strings.Replace(ply, "4 20 21", "4 24 21", 1), "face 6 of 6", "vertex 24"},
		{"a.ply", string(asPLY(brick(), "binary_big_endian", binary.BigEndian)[:400]), "cut short"},
		{"a.stl", string(asBinarySTL("solid", brick())[:300]), "4 of its 12 triangles"},
	} {
		_, err := Decode(c[0], []byte(c[1]))
		says(t, err, append(c[2:], c[0])...)
	}
}

func fuzzMesh(f *testing.F, name string, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) { fuzzDecode(t, name, data, 8, 8, 8) })
}

func FuzzOBJ(f *testing.F) {
	fuzzMesh(f, "a.obj", []byte(asOBJ(brick())), []byte("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1/1 2 3\nf 1 2 \\\n4\nf -1 3 2 1"))
}

func FuzzSTL(f *testing.F) {
	fuzzMesh(f, "a.stl", []byte(asTextSTL(brick()[:3])), asBinarySTL("", brick()))
}

func FuzzPLY(f *testing.F) {
	fuzzMesh(f, "a.ply", asPLY(brick(), "ascii", nil), asPLY(brick(), "binary_big_endian", binary.BigEndian))
}

func BenchmarkMesh128(b *testing.B) {
	data := asBinarySTL("", torus(1000, 500))
	for b.Loop() {
		cover(b, decoded(b, data), unit(128, 128, 128), Placement{})
	}
}
