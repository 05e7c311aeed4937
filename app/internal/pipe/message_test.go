package pipe

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
	"testing"

	"backdraft/assets/array"
)

// The Python package's tests cover the rest.

func TestAMessageComesBackWhole(t *testing.T) {
	var stream bytes.Buffer
	sent := message{Do: "forward", arrays: map[string]*array.Array{"u": {Shape: []int{1, 2}, Data: []float32{1, -2}}, "v": array.New(0, 3), "w": array.New()}}
	if err := sent.write(&stream); err != nil {
		t.Fatal(err)
	}
	got, err := read(bufio.NewReader(&stream))
	if err != nil || got.Do != sent.Do {
		t.Fatal(got, err)
	}
	for name, a := range sent.arrays {
		if !slices.Equal(got.arrays[name].Shape, a.Shape) || !slices.Equal(got.arrays[name].Data, a.Data) {
			t.Errorf("%s is %v, want %v", name, got.arrays[name], a)
		}
	}
}

func TestADamagedRequestIsRefused(t *testing.T) {
	for request, cause := range map[string]string{
		`hello`: "JSON",
		`{"arrays":[{"name":"u","shape":[-1,-1]}]}`:                 "shape",
		`{"arrays":[{"name":"u","shape":[4294967296,4294967296]}]}`: "shape",
		`{"arrays":[{"name":"u","shape":[2]}]}`:                     "EOF",
	} {
		if _, err := read(bufio.NewReader(strings.NewReader(request + "\n1234"))); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", request, err, cause)
		}
	}
}
