package scene

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/gobold"
)

const channel = `[domain]
cells = [32, 16]
viscosity = 0.01
buoyancy = [0, 0.7]
fade = 0.1
diffusivity = 0.001
[boundary]
all = "no-slip"
left = { inflow = [1, 0], profile = "parabolic" }
right = "open"
top = { wall = [1, 0] }
[[obstacle]]
ball = { center = [0.2, 0.2], radius = 0.05 }
surface = "no-slip"
path = [{ time = 1 }, { time = 3, offset = [0.5, 0], angle = 90 }]
[[obstacle]]
text = "o"
font = "bold.ttf"
rotate = 30
[[source]]
file = "G.png"
shade = true
rate = 1.6
start = 0.5
stop = 1.1
velocity = [0, 0.5]
[turbulence]
[wind]
budget = 0.1
[[keyframe]]
text = "R"
compare = "opacity"
hold = 20
[[force]]
along = [1, 0]
from = 20
target = 0.3
[solve]
vary = ["obstacle.shape", "inflow", "source.rate"]
`

func channelStage(t *testing.T) string {
	dir := stage(t)
	put(t, dir, "bold.ttf", gobold.TTF)
	return dir
}

func TestSidesBodiesAndSourcesAreReadAndTravel(t *testing.T) {
	s := loadIn(t, channelStage(t), channel)
	for _, c := range []struct {
		axis  int
		upper bool
		want  Side
	}{
		{0, false, Side{Kind: Inflow, Velocity: []float64{1, 0}, Profile: Parabolic}},
		{0, true, Side{Kind: OpenSide, Velocity: nil, Profile: Uniform}},
		{1, false, Side{Kind: NoSlip, Velocity: nil, Profile: Uniform}},
		{1, true, Side{Kind: NoSlip, Velocity: []float64{1, 0}, Profile: Uniform}},
	} {
		if got := s.Boundary.Side(c.axis, c.upper); got.Kind != c.want.Kind || got.Profile != c.want.Profile || !slices.Equal(got.Velocity, c.want.Velocity) {
			t.Errorf("side %d, %v is %v, want %v", c.axis, c.upper, got, c.want)
		}
	}
	for time, part := range map[float64]float64{0: 0, 1: 0, 1.5: 0.25, 3: 1, 9: 1} {
		pose := s.Obstacles[0].Body.At(time, 2)
		near(t, "the angle", pose.Angle, 90*part, 1e-12)
		near(t, "the offset", pose.Offset[0], 0.5*part, 1e-12)
	}
	near(t, "the step of a keyframe held to the end", float64(s.Keyframes[0].Step), 80, 0)
	roundTrips(t, s)
	text := string((&bundle{}).text(s))
	for _, line := range []string{"right = 'open'", "left = {inflow = [1.0, 0.0], profile = 'parabolic'}", "top = {wall = [1.0, 0.0]}"} {
		if !strings.Contains(text, line+"\n") {
			t.Errorf("no %s in\n%s", line, text)
		}
	}
}

func TestEachKeyChangesItsOwnPartOfTheFingerprint(t *testing.T) {
	dir := channelStage(t)
	before := loadIn(t, dir, channel).Fingerprint()
	for setting, want := range map[string]string{
		"domain.fade=0.2": "flow", "boundary.bottom=slip": "flow", "boundary.left.inflow.0=2": "flow",
		"obstacle.0.path.1.angle=45": "flow", "source.file=R.png": "flow", "turbulence.seed=2": "flow",
		"keyframe.compare=density": "goals", "force.target=0": "goals",
		"obstacle.1.fixed=true": "unknowns", "wind.budget=1": "unknowns",
		"obstacle.1.surface=stepped": "", "solve.seconds=1": "",
	} {
		if got := loadIn(t, dir, channel, setting).Fingerprint().Changes(before); strings.Join(got, " ") != want {
			t.Errorf("%s changed %q, want %q", setting, got, want)
		}
	}
}

func TestASetUpThatCannotWorkNamesItsCure(t *testing.T) {
	dir := channelStage(t)
	path := put(t, dir, "channel.toml", channel)
	for settings, want := range map[string][]string{
		"boundary.right=slip":                   {"line 9: boundary.left", "no way out", `"open"`},
		"boundary.right={inflow=[1,0]}":         {"boundary.left", "solve.vary"},
		"boundary.right={inflow=[2,0]}":         {"no way in"},
		"boundary.top=periodic":                 {"boundary.top", `bottom = "periodic"`},
		"boundary.top.wall=[1,1]":               {"boundary.top.wall", "make its y 0"},
		"boundary.top.wall=[1]":                 {"boundary.top.wall", "needs 2 numbers"},
		"boundary.top.profile=parabolic":        {"only an inflow"},
		"boundary.top=noslip":                   {`did you mean "no-slip"?`},
		"boundary.top=inflow":                   {"{ inflow = [1, 0] }"},
		"boundary.top=[1,0]":                    {"{ inflow = [1, 0] }"},
		"boundary.top={}":                       {"exactly one of inflow and wall"},
		"boundary.top=unseen":                   {"[footage]"},
		"boundary.left.profile=parabola":        {`did you mean "parabolic"?`},
		"boundary.front=open":                   {"boundary.front", "3D only"},
		"domain.viscosity=0":                    {"line 8: boundary.all", "domain.viscosity is 0"},
		"domain.viscosity=0 boundary={}":        {"obstacle[0].surface", "domain.viscosity is 0"},
		"domain.buoyancy=1":                     {"domain.buoyancy", "needs 2 numbers"},
		"obstacle.0.surface=stepped":            {"obstacle[0].path", `surface = "slip"`},
		"obstacle.0.path.1.time=1":              {"obstacle[0].path[1].time", "order of time"},
		"obstacle.0.path=[1]":                   {"obstacle[0].path", "time, offset, angle"},
		"obstacle.0.axis=[0,0,1]":               {"3D only"},
		"obstacle.1.rotate=[1,2,3]":             {"one angle in 2D"},
		"source.surface=slip":                   {"belongs under [[obstacle]]"},
		"source.font=bold.ttf":                  {"only text"},
		"source.stop=0.1":                       {"before start"},
		"source=[{rate=1}]":                     {"needs a shape"},
		"keyframe.view=front":                   {"3D only"},
		"keyframe.step=90":                      {"keyframe[0].hold", "raise domain.steps to 110"},
		"force.obstacle=2":                      {"the last is 1"},
		"force.obstacle=1":                      {"is stepped"},
		"force.along=[0,0]":                     {"no direction"},
		"method.scheme=eigenfluids obstacle=[]": {"closed box of slip walls"},
	} {
		_, err := Load(path, strings.Fields(settings)...)
		refused(t, err, want...)
	}
}

func TestFormat1IsSavedAsItWas(t *testing.T) {
	for _, name := range []string{"flat.toml", "deep.toml"} {
		path := filepath.Join("testdata/format1", name)
		want, err := os.ReadFile(path)
		must(t, err)
		files, err := reopen(t, path).Files(name)
		must(t, err)
		if got := written(files[len(files)-1].Write); string(got) != string(want) {
			t.Errorf("%s became\n%s", name, got)
		}
	}
}
