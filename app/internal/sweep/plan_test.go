package sweep

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"backdraft/sim/scene"
)

func TestEveryCombinationIsListed(t *testing.T) {
	plan, err := NewPlan([]string{"solve.seed=1, 2", "domain.cells=[16, 16],[32,24]"})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, task := range plan.Tasks {
		names = append(names, task.Name)
	}
	want := []string{
		"domain.cells=16x16_solve.seed=1", "domain.cells=32x24_solve.seed=1",
		"domain.cells=16x16_solve.seed=2", "domain.cells=32x24_solve.seed=2",
	}
	if !slices.Equal(names, want) {
		t.Errorf("names are %q, want %q", names, want)
	}
	if got := plan.Tasks[1].Overrides; !slices.Equal(got, []string{"solve.seed=1", "domain.cells=[32,24]"}) {
		t.Errorf("overrides are %q", got)
	}
}

func TestValuesSplitOutsideTOML(t *testing.T) {
	for list, want := range map[string][]string{
		`efm,long-short`:                      {"efm", "long-short"},
		`"a,b",'c,d'`:                         {`"a,b"`, `'c,d'`},
		`"say \",\"",x`:                       {`"say \",\""`, "x"},
		`'C:\',x`:                             {`'C:\'`, "x"},
		`Ada's.png,b.png`:                     {"Ada's.png", "b.png"},
		`["wind","a]"],["viscosity"]`:         {`["wind","a]"]`, `["viscosity"]`},
		`{center=[0.5,0.5],radius=0.1},{a=1}`: {"{center=[0.5,0.5],radius=0.1}", "{a=1}"},
	} {
		if got, err := splitValues(list); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %q, %v; want %q", list, got, err, want)
		}
	}
}

func TestBadListsAreRefused(t *testing.T) {
	ten := "=0,1,2,3,4,5,6,7,8,9"
	for want, overs := range map[string][]string{
		"KEY=V1,V2":      {"solve.seed"},
		"empty":          {"solve.seed=1,,2"},
		"never closed":   {"domain.cells=[16,16"},
		"seed twice":     {"solve.seed=1", "solve.seed=2"},
		"seed=1 twice":   {"solve.seed=1,1"},
		"limit of 10000": {"a" + ten, "b" + ten, "c" + ten, "d" + ten, "e=1,2"},
	} {
		if _, err := NewPlan(overs); !scene.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want bad input that says %q", overs, err, want)
		}
	}
}

func TestNamesAreSafeAndDistinct(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z0-9_=][A-Za-z0-9._=+-]{0,140}[A-Za-z0-9]$`)
	awkward := rapid.SampledFrom([]string{"G", "g", "../x", "..", "a/b", "a_b", "a b", "-rf", "x.", "é", strings.Repeat("long", 99)})
	text := rapid.OneOf(awkward, rapid.String())
	rapid.Check(t, func(t *rapid.T) {
		keys := []string{text.Draw(t, "key")}
		a, b := text.Draw(t, "a"), text.Draw(t, "b")
		first, second := folderName(keys, []string{a}), folderName(keys, []string{b})
		if !safe.MatchString(first) {
			t.Fatalf("%q is not a safe name", first)
		}
		if a != b && strings.EqualFold(first, second) {
			t.Fatalf("%q and %q share the name %s", a, b, first)
		}
	})
}

func FuzzNewPlan(f *testing.F) {
	f.Add(`domain.cells=[16,16],"a\",b",{x='y'}`)
	f.Fuzz(func(t *testing.T, over string) {
		plan, err := NewPlan([]string{over})
		if err != nil {
			return
		}
		for _, task := range plan.Tasks {
			if strings.ContainsAny(task.Name, `/\`) || !strings.Contains(over, task.Values[0]) {
				t.Errorf("%q gives the task %+v", over, task)
			}
		}
	})
}
