package scene

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
)

func heated(settings ...string) (*Scene, error) {
	return LoadFS(fstest.MapFS{"s.toml": {Data: []byte("[domain]\ncells = [16, 8]\nviscosity = 0.01\n")}}, "s.toml", settings...)
}

func TestHeatThatCannotWorkIsRefused(t *testing.T) {
	for setting, words := range map[string]string{
		`boundary.left={temperature=1}`:                                      "heat.diffusivity",
		`boundary={left={inflow=[1,0], flux=1}, right="open"}`:               "in place of the flux",
		`obstacle=[{box={min=[0,0], max=[0.2,0.2]}, temperature=1, flux=1}]`: "keep one",
	} {
		if _, err := heated(setting); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s gives %v, want %q", setting, err, words)
		}
	}
}

func TestHeatIsSaved(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, "import numpy\nnumpy.save('first.npy', numpy.arange(32.0).reshape(4, 8) - 9)")
	s, err := heated(`heat={diffusivity=0.1, buoyancy=[0,1]}`, "heat.file="+filepath.Join(dir, "first.npy"),
		`boundary={left={wall=[0,0], temperature=0}, top={flux=-1}}`, `obstacle=[{box={min=[0,0], max=[0.2,0.2]}, temperature=2}]`)
	must(t, err)
	must(t, s.Save(filepath.Join(dir, "saved.toml")))
	saved, err := Load(filepath.Join(dir, "saved.toml"))
	must(t, err)
	if got := saved.Heaters(); len(got) != 3 || !reflect.DeepEqual(got, s.Heaters()) || saved.Heat.First.Data[1] != -8 {
		t.Errorf("saved as %+v", got)
	}
	if kind := saved.Boundary.Side(1, true).Kind; kind != Slip {
		t.Errorf("a side with only a flux is %q", kind)
	}
}
