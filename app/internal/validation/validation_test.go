package validation

import (
	"context"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestTheQuickRunWritesAWholePageThatItMayReplace(t *testing.T) {
	dev, dir := gputest.Device(t), t.TempDir()
	if err := Run(t.Context(), dev, Quick(), dir, io.Discard); err != nil {
		t.Fatal(err)
	}
	page := read(t, dir, pageName)
	for text, want := range map[string]int{
		dev.Renderer(): 1, "--quick": 1, "\n| long-short |": 8, "\n| eigenfluids |": 7, "\n| " + improved: 3, "\n| " + slForward: 1,
		"| 6.54% |": 1, "failed": 0, "undefined": 0, "NaN": 0, "%!": 0,
	} {
		if got := strings.Count(page, text); got != want {
			t.Errorf("%q is on the page %d times, want %d", text, got, want)
		}
	}
	links := regexp.MustCompile(`\]\((images/.*)\)`).FindAllStringSubmatch(page, -1)
	if len(links) != 6 {
		t.Errorf("the page shows %d plots", len(links))
	}
	for _, link := range links {
		var svg struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal([]byte(read(t, dir, link[1])), &svg); err != nil || !strings.Contains(strings.Join(svg.Texts, " "), ours) {
			t.Errorf("%s has the texts %q: %v", link[1], svg.Texts, err)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if err := Run(stopped, dev, Quick(), dir, io.Discard); !errors.Is(err, context.Canceled) || read(t, dir, pageName) != page {
		t.Errorf("a stopped run over the first gave %v, or changed the page", err)
	}
}

func TestAnotherFileOfTheSameNameIsLeftAlone(t *testing.T) {
	for _, name := range []string{pageName, videoFigure.path()} {
		dir := t.TempDir()
		if err := errors.Join(prepare(dir), os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666)); err != nil {
			t.Fatal(err)
		}
		err := Run(t.Context(), nil, Quick(), dir, io.Discard)
		if !scene.IsInput(err) || !strings.Contains(err.Error(), filepath.Base(name)) || read(t, dir, name) != "mine" {
			t.Errorf("over %s: %v", name, err)
		}
	}
}

func TestAFailureIsARowAndTheSentencesFollowTheFigures(t *testing.T) {
	v := &study{dev: gputest.Device(t), log: io.Discard}
	for own, want := range map[float64]string{1: "is the lowest: 1.00, against 2.00 for efm", 8: "is not the lowest: 8.00, against 2.00 for efm"} {
		results := &table{example: "trial", columns: []column{{"miss", number}}}
		err := v.contest(t.Context(), results, scene.New(8, 8), schemes(3), func(s *scene.Scene) (row, error) {
			if miss, ok := map[scene.Scheme]float64{scene.LongShort: own, scene.EFM: 2, scene.SemiLagrangian: 3}[s.Method.Scheme]; ok {
				return row{values: []float64{miss}}, nil
			}
			return row{}, errors.New("a|b")
		})
		if err != nil || !strings.Contains(results.String(), "| time-sparse | failed: a\\|b |\n| efm | 2.00 |") {
			t.Errorf("%v in\n%s", err, results)
		}
		if got := results.standing(0); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheErrorIsRelativeOverAllComponents(t *testing.T) {
	got, want := array.OnFaces([]int{1, 1}), array.OnFaces([]int{1, 1})
	want[0].Data[0], want[1].Data[1], got[1].Data[1] = 3, 4, 4
	if e := relativeError(got, want); !(math.Abs(e-0.6) <= 1e-12) {
		t.Errorf("the error is %g, want 0.6", e)
	}
}

func TestTheFullPlanResolvesItsVorticesAndFilmsOneTruth(t *testing.T) {
	p := Full()
	for name, z := range map[string]size{
		"one-vortex": p.vortex, "leapfrog": p.leapfrog, "rings": p.rings, "dragon": p.morph, "steer-one": p.control, "video-logo": p.video,
	} {
		s, err := z.load(name)
		if err != nil {
			t.Fatal(err)
		}
		h := s.Domain.CellSize()
		if s.Footage != nil {
			if s = (method{scheme: scene.SemiLagrangian}).on(s).Footage.Truth; s.Method.Scheme != scene.LongShort {
				t.Errorf("%s is filmed with %s", name, s.Method.Scheme)
			}
		}
		least := math.Inf(1)
		for _, vortex := range s.Vortices {
			least = min(least, vortex.Radius)
		}
		for _, ring := range s.Rings {
			least = min(least, ring.Core)
		}
		if least < 2.5*h {
			t.Errorf("%s has a vortex of %.2f cells", name, least/h)
		}
	}
}
