package array

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// numpy runs a script in dir. Debian's NumPy belongs to the system's Python, which may not be first on the path.
func numpy(t *testing.T, dir, script string) {
	t.Helper()
	python := "/usr/bin/python3"
	if _, err := os.Stat(python); err != nil {
		python = "python3"
	}
	command := exec.Command(python, "-c", "import numpy as np\n"+script)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("NumPy: %v\n%s", err, out)
	}
}

func contents(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestReadsWhatNumPyWrites(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
import platform
n = 0
for code in "? u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8".split() + ["g"] * (platform.machine() == "x86_64"):
    values = np.arange(24).reshape(2, 3, 4)
    values = values % 3 == 0 if code == "?" else values if code[0] == "u" else values - 7 if code[0] == "i" else (values - 7) / 4
    for byte_order in "<>":
        for order in "CF":
            for version in 1, 2, 3:
                with open(f"{np.dtype(code).kind}{n}.npy", "wb") as f:
                    np.lib.format.write_array(f, values.astype(byte_order + code, order=order), (version, 0))
                n += 1
`)
	rules := map[byte]func(int) float32{
		'b': func(i int) float32 { return float32(1 - min(i%3, 1)) },
		'u': func(i int) float32 { return float32(i) },
		'i': func(i int) float32 { return float32(i - 7) },
		'f': func(i int) float32 { return float32(i-7) / 4 },
	}
	files, _ := os.ReadDir(dir)
	if len(files) < 144 {
		t.Fatalf("NumPy wrote only %d files", len(files))
	}
	for _, file := range files {
		want := New(2, 3, 4)
		for i := range want.Data {
			want.Data[i] = rules[file.Name()[0]](i)
		}
		data := contents(t, dir, file.Name())
		if got, err := ReadNPY(data); err != nil || !equal(got, want) {
			t.Errorf("%s: got %v, %v", data[10:70], got, err)
		}
	}
}

func TestEveryFiniteHalfAgreesWithNumPy(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
half = np.arange(65536, dtype="u2").view("f2")
half = half[np.isfinite(half)]
np.savez_compressed("both", half=half, single=half.astype("f4"))`)
	z, err := ReadNPZ(contents(t, dir, "both.npz"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := z.Array("half")
	want, _ := z.Array("single")
	if err != nil || len(got.Data) != 63488 || !equal(got, want) {
		t.Errorf("float16 is misread (%v)", err)
	}
}

func TestNumPyReadsWhatWeWrite(t *testing.T) {
	dir := t.TempDir()
	a := New(3, 5001)
	for i := range a.Data {
		a.Data[i] = float32(i) / 8
	}
	var npy, npz bytes.Buffer
	z := NewNPZWriter(&npz)
	z.Array("a", a)
	z.Floats("times", []float64{0.1, 1e-300})
	z.Ints("format", 7)
	for _, err := range []error{
		WriteNPY(&npy, a), z.Close(),
		os.WriteFile(filepath.Join(dir, "a.npy"), npy.Bytes(), 0o666), os.WriteFile(filepath.Join(dir, "z.npz"), npz.Bytes(), 0o666),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	numpy(t, dir, `
import zipfile
want = (np.arange(15003) / 8).reshape(3, 5001)
a, z = np.load("a.npy", mmap_mode="r"), np.load("z.npz")
assert a.dtype == "f4" and a.offset % 64 == 0 and np.array_equal(a, want) and np.array_equal(z["a"], want)
assert z["times"].tolist() == [0.1, 1e-300] and z["format"].tolist() == [7] and z["format"].dtype == "i8"
assert all(m.compress_type == zipfile.ZIP_STORED and m.date_time[0] == 1980 for m in z.zip.infolist())`)
}

func TestRefusalsNameTheCause(t *testing.T) {
	dir := t.TempDir()
	numpy(t, dir, `
def spoiled(value, dtype, order):
    a = np.zeros((4, 5), dtype, order)
    a[2, 3] = value
    return a
np.save("nan", spoiled(np.nan, "f2", "F"))
np.save("inf", spoiled(-np.inf, ">f8", "C"))
np.save("big", spoiled(1e300, "f8", "C"))
np.save("complex", spoiled(1j, "c8", "C"))
np.save("text", np.array(["a"]))
np.save("object", np.array([{}]))
np.save("record", np.zeros(2, [("x", "f4")]))
for name, shape in ("huge", (1 << 40, 1 << 40)), ("short", (20000, 20000)):
    with open(name + ".npy", "wb") as f:
        np.lib.format.write_array_header_1_0(f, dict(descr="<f4", fortran_order=False, shape=shape))
np.savez("centred", u=np.zeros((4, 5)), v=np.zeros((4, 5)))
np.savez("unnamed", np.zeros((4, 6)), np.zeros((5, 5)))
np.savez("flat", u=np.zeros((3, 4, 6)), v=np.zeros((3, 5, 5)))
np.savez_compressed("nan", u=np.zeros((3, 6)), v=spoiled(np.nan, "f4", "C"))
np.save("single", np.zeros((4, 5)))
import os; os.rename("single.npy", "single.npz")`)
	for name, want := range map[string]string{
		"nan.npy": "[2, 3] is NaN", "inf.npy": "[2, 3] is infinite", "big.npy": "too large for float32",
		"complex.npy": "complex numbers", "text.npy": "holds text", "object.npy": "Python objects", "record.npy": "records",
		"huge.npy": "past the limit", "short.npy": "cut short",
		"centred.npz": "u [ny, nx+1]", "unnamed.npz": `no array named "u", only ["arr_0" "arr_1"]`, "flat.npz": "w [nz+1, ny, nx]",
		"nan.npz": `"v": the value at [2, 3] is NaN`, "single.npz": "numpy.savez",
	} {
		_, err := ReadNPY(contents(t, dir, name))
		if strings.HasSuffix(name, "z") {
			_, err = ReadFaces(contents(t, dir, name))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func equal(a, b *Array) bool { return slices.Equal(a.Shape, b.Shape) && slices.Equal(a.Data, b.Data) }
