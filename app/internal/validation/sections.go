package validation

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"

	"backdraft/sim/scene"
)

// section is a part of the page that can be made again on its own.
type section struct {
	name  string
	write func(*study, context.Context) error
}

var sections = []section{
	{"flows", (*study).flows},
	{"gradients", (*study).gradients},
	{"smoke", (*study).smoke},
	{"shots", (*study).shots},
	{"design", (*study).design},
	{"adjoint", (*study).adjoints},
	{"morphs", (*study).morphs},
	{"control", (*study).control},
	{"video", (*study).video},
	{"footage", (*study).footage},
}

const sectionMark = "\n<!-- section: "

func (s section) mark() string { return sectionMark + s.name + " -->\n" }

// Only returns a plan that runs just these sections, and keeps the others as an earlier page has them. With none it runs all.
func (p Plan) Only(names ...string) (Plan, error) {
	var known []string
	for _, s := range sections {
		known = append(known, s.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return p, scene.Inputf("--only: there is no section %q; they are %q", name, known)
		}
	}
	p.only = names
	return p, nil
}

// add runs a section, or copies it from the page in a folder.
func (v *study) add(ctx context.Context, s section, dir string) error {
	if len(v.plan.only) == 0 || slices.Contains(v.plan.only, s.name) {
		v.text = append(v.text, s.mark()...)
		return s.write(v, ctx)
	}
	page, _ := os.ReadFile(filepath.Join(dir, pageName)) // There may be none.
	if _, rest, found := bytes.Cut(page, []byte(s.mark())); found {
		own, _, _ := bytes.Cut(rest, []byte(sectionMark))
		v.text = append(append(v.text, s.mark()...), own...)
	}
	return nil
}
