package vdb

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// script has OpenVDB write grids, and list some of their voxels: a point of the world, and the value there.
// Its Python module always writes Blosc, so zip.vdb is packed here, and OpenVDB says what that holds.
const script = `
import json, struct, zlib
import numpy as np, pyopenvdb as vdb
random, expected = np.random.default_rng(1), {}

def fog(kind=vdb.FloatGrid, shape=(19, 11, 13)):
    grid = kind()
    values = np.round(random.random(shape) * 4) / 4 + np.linspace(0, 1, shape[-1])
    values[3:6] = 0
    grid.copyFromArray(values.astype("f4"), ijk=(-9, -3, 2))
    grid.name = "density"
    return grid

def expect(name, index=lambda: random.integers((-10, -4, 1), (34, 17, 17)), amount=lambda value: value):
    grid = vdb.read(name + ".vdb", "density")
    voxels = [tuple(map(int, index())) for _ in range(1500)]
    expected[name] = [[*grid.transform.indexToWorld(v), np.ravel(amount(grid.getAccessor().getValue(v)))[-1].item()] for v in voxels]

def save(name, grid, *others, **sampling):
    vdb.write(name + ".vdb", [*others, grid])
    expect(name, **sampling)

grid = fog()
grid.fill((16, 0, 0), (31, 15, 15), 0.5)
save("tiles", grid, vdb.BoolGrid())
grid.saveFloatAsHalf = True
save("half", grid)
grid = fog()
for name, transform in {
    "scaled": vdb.createLinearTransform([[0.1, 0, 0, 0], [0, -0.2, 0, 0], [0, 0, 0.3, 0], [1, 2, 3, 1]]),
    "sheared": vdb.createLinearTransform([[0.1, 0.05, 0, 0], [-0.04, 0.2, 0.01, 0], [0, 0.1, 0.3, 0], [1, 2, 3, 1]]),
    "frustum": vdb.createFrustumTransform((-10, -5, 0), (40, 20, 30), 0.4, 3.0, 0.5),
}.items():
    grid.transform = transform
    save(name, grid)
shared = grid.copy()
shared.name = "first"
grid.transform = vdb.createLinearTransform(2.0)
save("instance", grid, shared)
grid = fog(vdb.Vec3SGrid, (19, 11, 13, 3))
save("vectors", grid)
grid.saveFloatAsHalf = True
save("half-vectors", grid)
ball = vdb.createLevelSetSphere(2.0, (0.3, 0, 0), 0.1)
ball.name = "density"
save("ball", ball, index=lambda: random.integers(-25, 25, 3), amount=lambda distance: np.clip(0.5 - distance / 0.1, 0, 1))

text = lambda s: struct.pack("<i", len(s)) + s.encode()
def packed(values):
    data = zlib.compress(values.astype("<f4").tobytes())
    return b"\6" + struct.pack("<q", len(data)) + data
def node(count):
    return b"\1" + bytes(count // 8 - 1) + bytes(count // 8) + packed(np.zeros(count))
body = struct.pack("<ii", 3, 1) + text("name") + text("string") + text("density")
body += text("UniformScaleMap") + struct.pack("<15d", *[1] * 12, *[0.5] * 3)
body += struct.pack("<ifiiiii", 1, 0, 0, 1, 0, 0, 0) + node(32**3) + node(16**3) + b"\xff" * 128 + packed(random.random(512))
head = b" BDV\0\0\0\0" + struct.pack("<iiib", 224, 10, 0, 0) + b"00000000-0000-0000-0000-000000000000" + struct.pack("<ii", 0, 1)
open("zip.vdb", "wb").write(head + text("density") + text("Tree_float_5_4_3") + text("") + bytes(24) + body)
expect("zip", index=lambda: random.integers(-1, 9, 3))
print(json.dumps(expected))
`

func written(t *testing.T) (dir string, expected map[string][][4]float64) {
	t.Helper()
	program := "/usr/bin/python3" // Debian's modules belong to the system's Python, which may not be first on the path.
	if _, err := os.Stat(program); err != nil {
		program = "python3"
	}
	var log bytes.Buffer
	command := exec.Command(program, "-c", script)
	command.Dir, command.Stderr = t.TempDir(), &log
	out, err := command.Output()
	if err == nil {
		err = json.Unmarshal(out, &expected)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, &log)
	}
	return command.Dir, expected
}

func density(data []byte) (*Grid, error) {
	file, err := Open(data)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(append(file.Names(1), file.Names(3)...), "density") {
		return nil, errDamaged
	}
	return file.Grid("density")
}

func TestReadsWhatOpenVDBWrites(t *testing.T) {
	dir, expected := written(t)
	for name, voxels := range expected {
		data, _ := os.ReadFile(filepath.Join(dir, name+".vdb"))
		grid, err := density(data)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		volume, filled := grid.Volume(grid.components-1), 0
		for _, v := range voxels {
			if got := volume.At([3]float64(v[:3])); !(math.Abs(float64(got)-v[3]) < 1e-5) {
				t.Errorf("%s: at %v it is %g, want %g", name, v[:3], got, v[3])
				break
			}
			filled += int(math.Ceil(v[3]))
		}
		if filled < 50 {
			t.Errorf("%s: only %d of its voxels were compared", name, filled)
		}
		for _, kept := range []int{20, 100, len(data) / 2, len(data) - 1} {
			if _, err := density(data[:kept]); !errors.Is(err, errDamaged) {
				t.Errorf("%s: its first %d bytes give %v", name, kept, err)
			}
		}
		// Damage may go unnoticed, as the format has no checksum, but must not crash.
		random := rand.New(rand.NewPCG(1, 2))
		for range 10 {
			spoilt := bytes.Clone(data)
			spoilt[random.IntN(len(data))>>random.IntN(8)] ^= byte(1 + random.IntN(255))
			_, _ = density(spoilt)
		}
	}
}
