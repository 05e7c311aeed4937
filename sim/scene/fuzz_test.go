package scene

import (
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
)

// withoutFootage is everyKey without the frames, which need a disk.
func withoutFootage() string {
	return everyKey[:strings.Index(everyKey, "[footage]")] + everyKey[strings.Index(everyKey, "[wind]"):]
}

// opensOrSaysWhy decodes among the props alone, so that no path leads to the disk.
func opensOrSaysWhy(t *testing.T, files fstest.MapFS, text []byte, settings ...string) {
	doc, err := parseDocument(text)
	for _, setting := range settings {
		if err == nil {
			err = doc.override(setting)
		}
	}
	var s *Scene
	if err == nil {
		clear(doc.overridden)
		s, err = (&decoder{doc: doc, home: folder{fsys: files}}).scene()
	}
	if err != nil {
		refused(t, err)
		return
	}
	roundTrips(t, s)
	cells := []int{8, 8, 8}[:s.Domain.Dim()]
	for i := range s.Keyframes {
		if target, err := s.TargetOn(i, cells); err != nil {
			refused(t, err)
		} else if target != nil {
			must(t, target.Finite())
		}
	}
}

func propsInMemory() fstest.MapFS {
	files := fstest.MapFS{}
	for name, data := range props() {
		files[name] = &fstest.MapFile{Data: data}
	}
	return files
}

func FuzzScene(f *testing.F) {
	for _, seed := range []string{
		withoutFootage(),
		deep + "[[ring]]\ncenter = [0, 0, 0]\n[smoke]\nfile = 'G.png'\ndepth = 1\n[keyframe]\ntext = 'R'\nmatch_volume = true",
		"\ufeff" + flat + "[footage]\r\nscene = \".\\truth.toml\" # 0,5",
		"domain.cells = [8, 8]\nkeyframe = [{ box = { min = [0, 0], max = [1, 1e0] } }]\nsmoke = { file = \"\"\"ramp.npy\"\"\" }",
		flat + "dt = 0,01",
	} {
		f.Add([]byte(seed))
	}
	files := propsInMemory()
	f.Fuzz(func(t *testing.T, text []byte) { opensOrSaysWhy(t, files, text) })
}

func FuzzOverride(f *testing.F) {
	f.Add("keyframe.0.step=5", "domain.cells=[64,64]")
	f.Add("vortex[1].center=[.5,1]", "solve.vary=[wind,vortex.center]")
	f.Add("smoke.ball={center=[0,0],radius=1}", `keyframe.3.file="frames\1.png"`)
	files := propsInMemory()
	f.Fuzz(func(t *testing.T, first, second string) {
		opensOrSaysWhy(t, files, []byte(withoutFootage()), first, second)
	})
}

func FuzzReadWinds(f *testing.F) {
	f.Add(written(someWinds(2).Write))
	f.Add(written(someWinds(3).Write))
	f.Fuzz(func(t *testing.T, data []byte) {
		winds, err := ReadWinds(data)
		if err != nil {
			refused(t, err)
		} else if back, err := ReadWinds(written(winds.Write)); err != nil || !reflect.DeepEqual(back, winds) {
			t.Fatalf("%+v came back as %+v, %v", winds, back, err)
		}
	})
}
