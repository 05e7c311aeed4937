package main

import (
	"go/types"
	"strings"
	"testing"
)

const before = `package p
const Third, Name = 1.0 / 3, "name"
type size struct{ Width int }
func (size) Area() int
type Box struct { size; Label string; secret int }
type List[T any] struct{ items []T }
func (*List[T]) Add(item T)
type Shape interface{ Area() int }
func New(width int) *Box
func First[T any](list *List[T]) T {}
`

func packageOf(t *testing.T, source string) []*types.Package {
	t.Helper()
	r := &release{sources: map[string][]byte{"p": []byte(source)}, loaded: map[string]*types.Package{}}
	p, err := r.Import("p")
	if err != nil {
		t.Fatal(err)
	}
	return []*types.Package{p}
}

func TestBreaksAreFoundAndAdditionsPass(t *testing.T) {
	released := list(packageOf(t, before))
	for _, c := range []struct{ old, new, want string }{
		{"", "", ""},
		{"secret int", "Color, other string", ""},
		{"items []T", "items []T; more []int", ""},
		{"func New(", "func Make(", "New: removed"},
		{"width int", "width float64", "New: changed"},
		{"1.0 / 3", "1.0 / 4", "Third: value changed"},
		{"func (size) Area() int", "", "Area"},
		{"secret int", "secret []int", "comparable"},
		{"Add(item T)", "Add(items ...T)", "Add: changed"},
		{"{ Area() int }", "{ Area() int; Edge() int }", "Shape.Edge: added"},
	} {
		breaks, err := compare(released, packageOf(t, strings.Replace(before, c.old, c.new, 1)))
		if got := strings.Join(breaks, "\n"); err != nil || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%q to %q: got %q and %v, want %q", c.old, c.new, got, err, c.want)
		}
	}
	if breaks, err := compare(released, nil); err != nil || len(breaks) != 1 {
		t.Errorf("with the package gone, got %q and %v", breaks, err)
	}
}

func TestATypeThatMovesBehindAnAliasIsStillHeld(t *testing.T) {
	released := list(packageOf(t, "package p\ntype Box struct{ Width int }"))
	for field, want := range map[string]int{"Width": 0, "Breadth": 1} {
		r := &release{loaded: map[string]*types.Package{}, sources: map[string][]byte{
			"p":            []byte("package p\nimport \"p/internal/q\"\ntype Box = q.Box"),
			"p/internal/q": []byte("package q\ntype Box struct{ " + field + " int }"),
		}}
		p, err := r.Import("p")
		if err != nil {
			t.Fatal(err)
		}
		if breaks, err := compare(released, []*types.Package{p}); err != nil || len(breaks) != want {
			t.Errorf("with the field %s, got %q and %v", field, breaks, err)
		}
	}
}
