package scene

import (
	"reflect"
	"testing"
)

func TestWindsMadeWithNumPy(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
good = dict(format=1, times=[0, 0.1, 0.3], lattice=np.array([2, 3], "u1"), radii=np.full(6, 0.25, "f2"),
            centers=(np.arange(12).reshape(6, 2) / 32).astype(">f8"), strengths=np.asfortranarray(np.arange(24).reshape(2, 6, 2) / -8))
def save(name, **changes):
    np.savez_compressed(name, **{key: value for key, value in (good | changes).items() if value is not None})
nan = good["strengths"].copy()
nan[1, 4, 0] = np.nan
save("good")
save("spectral", centers=None, radii=None)
save("newer", format=2, strengths=None)
save("unnumbered", format=None)
save("nan", strengths=nan)
save("flat", strengths=np.zeros((6, 2)))
save("edges", times=[0, 1])
save("backward", times=[0, 2, 1])
save("lattice", lattice=[3, 3])
save("centers", centers=np.zeros((2, 6)))
save("radii", radii=np.zeros(6))
save("half", radii=None)
save("nowhere", centers=None, radii=None, lattice=None)`)
	files := contentsOf(t, dir)
	if got, err := ReadWinds([]byte(files["good.npz"])); err != nil || !reflect.DeepEqual(got, someWinds(2)) {
		t.Errorf("got %+v, %v", got, err)
	}
	if kind := loadIn(t, dir, flat+"[wind]\nfile = 'spectral.npz'").Wind.Kind; kind != Spectral {
		t.Errorf("winds with no centres are %s", kind)
	}
	for name, cause := range map[string]string{
		"newer": "format 2, and this Backdraft reads up to format 1", "unnumbered": "not a file of winds",
		"nan": "[1, 4, 0] is NaN", "flat": "[span, wind, axis]", "edges": "3 edges of 2 spans", "backward": "times[2] is 1",
		"lattice": "product is the 6 winds", "centers": "shape [6, 2]", "radii": "more than 0", "half": `no array named "radii"`,
		"nowhere": "need centers and radii",
	} {
		_, err := Load(put(t, dir, "scene.toml", flat+"[wind]\nfile = '"+name+".npz'"))
		refused(t, err, "line 4: wind.file: "+name+".npz", cause)
	}
}
