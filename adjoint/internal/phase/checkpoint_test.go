package phase

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"slices"
	"testing"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

func FuzzCheckpoint(f *testing.F) {
	const folder = "../../solve/testdata/format1/"
	s, err := scene.Load(folder + "scene.toml")
	if err != nil {
		f.Fatal(err)
	}
	phases := For(&problem.Problem{Scene: s, Dye: &dye.Frames{}})
	old, err := os.ReadFile(folder + "checkpoint")
	if err != nil {
		f.Fatal(err)
	}
	migrated, err := decode(old, s, phases)
	if err != nil {
		f.Fatal(err)
	}
	for _, p := range []*Progress{migrated, {Fingerprint: s.Fingerprint()}} {
		data, err := p.encode()
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	for _, seed := range [][]byte{old, old[:len(old)/2], []byte(checkpointMagic)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// With a true CRC, so that the changes reach the decoder.
		if head := len(checkpointMagic) + 8; len(data) >= head {
			data = slices.Clone(data)
			binary.LittleEndian.PutUint32(data[head-4:], crc32.ChecksumIEEE(data[head:]))
		}
		p, err := decode(data, s, phases)
		if err != nil {
			if !scene.IsInput(err) {
				t.Errorf("not counted as bad input: %v", err)
			}
			return
		}
		for _, u := range []*control.Values{p.Base, p.Latest} {
			if u != nil && u.In(s).Check() != nil {
				t.Errorf("accepted unknowns that make no scene: %v", u.In(s).Check())
			}
		}
	})
}
