package array

import (
	"bytes"
	"flag"
	"io"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain seeds the property tests. Pass -rapid.seed=0 to explore.
func TestMain(m *testing.M) {
	_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

func drawCells(t *rapid.T, dim int) []int {
	return rapid.SliceOfN(rapid.IntRange(1, 11), dim, dim).Draw(t, "cells")
}

func filled(t *rapid.T, a *Array) *Array {
	a.Data = rapid.SliceOfN(rapid.Float32Range(-2, 2), len(a.Data), len(a.Data)).Draw(t, "values")
	return a
}

func TestFacesRoundTripToTheSameBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		faces := OnFaces(drawCells(t, rapid.IntRange(2, 3).Draw(t, "dim")))
		for _, component := range faces {
			filled(t, component)
		}
		var first, second bytes.Buffer
		_ = WriteFaces(&first, faces)
		back, err := ReadFaces(first.Bytes())
		if err != nil || !slices.EqualFunc(back, faces, equal) {
			t.Fatalf("got %v, %v", back, err)
		}
		if err := WriteFaces(&second, back); err != nil || !bytes.Equal(first.Bytes(), second.Bytes()) {
			t.Fatalf("the bytes differ (%v)", err)
		}
		// Damage either is noticed, or lies in a part of the archive that does not matter.
		second.Bytes()[rapid.IntRange(0, second.Len()-1).Draw(t, "damaged")] ^= 0x10
		if back, err := ReadFaces(second.Bytes()); err == nil && !slices.EqualFunc(back, faces, equal) {
			t.Fatal("damage changed the values silently")
		}
	})
}

func TestResampleKeepsMeanAndRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim, channels := rapid.IntRange(2, 3).Draw(t, "dim"), rapid.SampledFrom([]int{1, 3}).Draw(t, "channels")
		a, cells := filled(t, OnCells(drawCells(t, dim), channels)), drawCells(t, dim)
		b := Resample(a, cells)
		if !slices.Equal(b.Shape, OnCells(cells, channels).Shape) {
			t.Fatalf("the shape is %v", b.Shape)
		}
		if change := b.Sum()/float64(len(b.Data)) - a.Sum()/float64(len(a.Data)); math.Abs(change) > 1e-6 {
			t.Fatalf("the mean moved by %g", change)
		}
		if slices.Min(b.Data) < slices.Min(a.Data)-1e-6 || slices.Max(b.Data) > slices.Max(a.Data)+1e-6 {
			t.Fatal("the range grew")
		}
	})
}

func TestResampleExactValues(t *testing.T) {
	for _, c := range []struct{ from, to *Array }{
		{&Array{[]int{2, 3}, []float32{0, 3, 6, 6, 9, 12}}, &Array{[]int{1, 2}, []float32{4, 8}}},
		{&Array{[]int{1, 2}, []float32{0, 8}}, &Array{[]int{1, 4}, []float32{0, 2, 6, 8}}},
		{&Array{[]int{2, 1, 3}, []float32{0, 2, 4, 2, 4, 6}}, &Array{[]int{1, 1, 3}, []float32{1, 3, 5}}},
	} {
		if got := Resample(c.from, []int{c.to.Shape[1], c.to.Shape[0]}); !equal(got, c.to) {
			t.Errorf("%v became %v, want %v", c.from, got, c.to)
		}
	}
}

func TestCoarserFacesStayFreeOfDivergence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const nx, ny = 13, 11
		stream, faces := filled(t, New(ny+1, nx+1)).Data, OnFaces([]int{nx, ny})
		for i := range faces[0].Data {
			faces[0].Data[i] = (stream[i+nx+1] - stream[i]) * ny
		}
		for i := range faces[1].Data {
			corner := i/nx*(nx+1) + i%nx
			faces[1].Data[i] = (stream[corner] - stream[corner+1]) * nx
		}
		cells := drawCells(t, 2)
		coarse := ResampleFaces(faces, cells)
		u, v, mx := coarse[0].Data, coarse[1].Data, cells[0]
		for i := range mx * cells[1] {
			left := i + i/mx
			if div := (u[left+1]-u[left])*float32(mx) + (v[i+mx]-v[i])*float32(cells[1]); !(math.Abs(float64(div)) <= 1e-3) {
				t.Fatalf("the divergence of cell %d is %g", i, div)
			}
		}
	})
}

func FuzzReadNPY(f *testing.F) {
	var seed bytes.Buffer
	_ = WriteNPY(&seed, New(2, 3))
	f.Add(seed.Bytes())
	f.Add([]byte(magic + "\x02\x00\x34\x00\x00\x00{'descr':'>f2','fortran_order':True,'shape':(2L,1),}\x3c\x00\x3c\x01"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if a, err := ReadNPY(data); err == nil && (a.Finite() != nil || WriteNPY(io.Discard, a) != nil) {
			t.Fatalf("accepted %v", a)
		}
	})
}

func FuzzReadFaces(f *testing.F) {
	var seed bytes.Buffer
	_ = WriteFaces(&seed, OnFaces([]int{2, 1}))
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		if faces, err := ReadFaces(data); err == nil {
			cells := slices.Repeat([]int{4}, len(faces))
			if got, err := ResampleFaces(faces, cells).Cells(); err != nil || !slices.Equal(got, cells) {
				t.Fatalf("resampled to %v, %v", got, err)
			}
		}
	})
}

func BenchmarkWriteFaces(b *testing.B) {
	faces := OnFaces([]int{512, 512})
	b.SetBytes(int64(8 * len(faces[0].Data)))
	for b.Loop() {
		_ = WriteFaces(io.Discard, faces)
	}
}
