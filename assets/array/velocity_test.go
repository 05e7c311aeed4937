package array

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// layouts saves one flow, on 12 × 8 cells and on 12 × 8 × 6, in the ways of several programs.
const layouts = `
import scipy.io
def flow(cells, offsets, trim=0):
    parts = []
    for axis, offset in enumerate(offsets):
        places = [np.arange(trim, n + 1 - trim) if a == axis and offset == 0 else np.arange(n) + 0.5 for a, n in enumerate(cells)]
        at = [np.pi * p / n for p, n in zip(np.meshgrid(*places, indexing="ij"), cells)]
        parts.append([1.5, -1, 0][axis] * np.prod([np.sin(x) if a == axis else np.cos(x) for a, x in enumerate(at)], axis=0))
    return parts
for cells in [12, 8], [12, 8, 6]:
    d = len(cells)
    faces, inner, centred = flow(cells, [0] * d), flow(cells, [0] * d, 1), flow(cells, [1] * d)
    named = lambda parts, names="u v w": dict(zip(names.split(), parts))
    np.savez(f"{d}-own", **named([p.T for p in faces]))
    np.savez(f"{d}-xy", **named(faces))
    np.savez(f"{d}-inner", **named(inner, "vx vy vz"))
    np.savez(f"{d}-centred", **named([p.T for p in centred]))
    np.savez(f"{d}-batch", **named([p.T[None, ..., None] for p in faces]))
    np.save(f"{d}-last", np.stack(centred, -1)[None])
    np.save(f"{d}-first", np.stack([p.T for p in centred]))
    padded = [np.pad(p, [(0, n + 1 - m) for n, m in zip(cells, p.shape)]) for p in faces]
    np.savez_compressed(f"{d}-phiflow", dim_names=("x", "y", "vector"), field_type="StaggeredGrid", extrapolation={"type": "constant"}, data=np.stack(padded, -1))
    scipy.io.savemat(f"{d}-ndgrid.mat", {**named(centred, "U V W"), "note": "text", "t": 3}, do_compression=True)
    scipy.io.savemat(f"{d}-meshgrid.mat", named([p.T.astype("f4") for p in faces]))
`

// interpolates allows for the truncation error on 8 cells, which at a wall, where the flow is 0, is (π/8)³/4.
func interpolates(got, want float32) bool {
	miss := math.Abs(float64(got - want))
	return miss < 1e-3 || math.Abs(float64(want)) < 1e-6 && miss < math.Pi*math.Pi*math.Pi/(8*8*8)/4
}

func TestVelocitiesInEveryLayout(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, layouts)
	files, _ := os.ReadDir(dir)
	if len(files) != 20 {
		t.Fatalf("there are %d files", len(files))
	}
	for _, file := range files {
		name := file.Name()
		cells := []int{12, 8, 6}[:name[0]-'0']
		want, _ := ReadFaces(contents(t, dir, name[:1]+"-own.npz"))
		got, note, err := ReadVelocity(contents(t, dir, name), cells, "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if certain := slices.Contains([]string{"own.npz", "batch.npz", "phiflow.npz", "meshgrid.mat"}, name[2:]); certain != (note == "") {
			t.Errorf("%s has the note %q", name, note)
		}
		for axis := range want {
			if !slices.EqualFunc(got[axis].Data, want[axis].Data, interpolates) {
				t.Errorf("%s: component %d is wrong", name, axis)
			}
		}
	}
}

func TestMATLABFiles(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
import scipy.io
scipy.io.savemat("mask.mat", {"m": np.array([[1, 0, 0], [1, 1, 0]], bool)})
scipy.io.savemat("two.mat", {"a": 1, "b": 2})
scipy.io.savemat("complex.mat", {"a": 1j})
scipy.io.savemat("struct.mat", {"a": {"b": "text"}})
open("short.mat", "wb").write(open("mask.mat", "rb").read()[:-9])
open("hdf.mat", "wb").write(b"MATLAB 7.3 MAT-file")
`)
	if a, _, err := ReadLone(contents(t, dir, "mask.mat")); err != nil || !equal(a, &Array{[]int{2, 3}, []float32{1, 0, 0, 1, 1, 0}}) {
		t.Errorf("got %v and %v", a, err)
	}
	for name, want := range map[string]string{"two": `["a" "b"]`, "complex": "complex", "struct": "no numeric", "short": "cut short", "hdf": "-v7"} {
		if _, _, err := ReadLone(contents(t, dir, name+".mat")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func FuzzReadVelocity(f *testing.F) {
	variable := func(name string) string {
		return "\x0e\x00\x00\x00\x30\x00\x00\x00" + "\x06\x00\x00\x00\x08\x00\x00\x00\x06\x00\x00\x00\x00\x00\x00\x00" +
			"\x05\x00\x00\x00\x08\x00\x00\x00\x02\x00\x00\x00\x02\x00\x00\x00" + "\x01\x00\x01\x00" + name + "\x00\x00\x00" + "\x02\x00\x04\x00\x01\x02\x03\x04"
	}
	f.Add([]byte("MATLAB " + strings.Repeat(" ", 119) + "IM" + variable("u") + variable("v")))
	f.Add([]byte(magic + "\x02\x00\x36\x00\x00\x00{'descr':'|u1','fortran_order':True,'shape':(3,3,2), }123456789123456789"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if faces, _, err := ReadVelocity(data, []int{8, 8}, ""); err == nil {
			if _, err := faces.Cells(); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestMATLABFilesOfOtherWriters(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
import scipy.io, struct, zlib
scipy.io.savemat("plain.mat", {"m": np.array([[1.0, 2, 3]])})
plain = open("plain.mat", "rb").read()
packer = zlib.compressobj()
stream = packer.compress(plain[128:]) + packer.flush(zlib.Z_SYNC_FLUSH)
for name, body in {"unended": stream, "unsummed": zlib.compress(plain[128:])[:-4], "cut": stream[:-14]}.items():
    open(name + ".mat", "wb").write(plain[:128] + struct.pack("<II", 15, len(body)) + body)
open("padded.mat", "wb").write(plain + bytes(16))
open("octave.mat", "wb").write(b"\x89HDF\r\n\x1a\n" + bytes(600))
open("block.mat", "wb").write(plain[:124] + b"\0\2IM" + bytes(384) + b"\x89HDF\r\n\x1a\n")
`)
	for _, name := range []string{"unended", "unsummed", "padded"} {
		if a, _, err := ReadLone(contents(t, dir, name+".mat")); err != nil || !equal(a, &Array{[]int{1, 3}, []float32{1, 2, 3}}) {
			t.Errorf("%s: got %v and %v", name, a, err)
		}
	}
	for name, want := range map[string]string{"cut": "cut short", "octave": "HDF5", "block": "HDF5"} {
		if _, _, err := ReadLone(contents(t, dir, name+".mat")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestAHugeArrayIsRefusedByItsHeader(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
import scipy.io, struct, zipfile
with open("huge.npy", "wb") as file:
    np.lib.format.write_array_header_1_0(file, {"descr": "|u1", "fortran_order": False, "shape": (32769, 32769)})
with zipfile.ZipFile("huge.npz", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.write("huge.npy")
scipy.io.savemat("small.mat", {"m": np.zeros((7, 9))})
open("huge.mat", "wb").write(open("small.mat", "rb").read().replace(struct.pack("<II", 7, 9), struct.pack("<II", 32769, 32769))[:200])
`)
	for _, name := range []string{"huge.npy", "huge.npz", "huge.mat"} {
		if err := CheckHeader(contents(t, dir, name), 1<<31); err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := CheckHeader(contents(t, dir, "small.mat")[:200], 1<<20); err != nil {
		t.Error(err)
	}
}
