package main

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

// list writes down the API of some packages.
func list(public []*types.Package) *txtar.Archive {
	archive := &txtar.Archive{Comment: []byte("The released API, as apicheck -write made it. Write it anew only at a release.\n\n")}
	// An internal package is listed too if a declaration needs it.
	for i, all := 0, slices.Clone(public); i < len(all); i++ {
		text, imports := declarations(all[i])
		archive.Files = append(archive.Files, txtar.File{Name: all[i].Path(), Data: []byte(text)})
		for _, p := range imports {
			if isInternal(p.Path()) && !slices.Contains(all, p) {
				all = append(all, p)
			}
		}
	}
	return archive
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// stub is the part of a package that callers can see. An alias of an internal type of the same name counts as that type.
type stub struct {
	*types.Package
	imports map[string]*types.Package
	named   map[string]bool // the package's own types that the lines mention
	lines   []string
}

func declarations(p *types.Package) (text string, imports []*types.Package) {
	s := &stub{Package: p, imports: map[string]*types.Package{}, named: map[string]bool{}}
	pending := slices.Clone(p.Scope().Names())
	// A type that is not exported matters once a declaration has named it.
	for before := -1; len(s.lines) != before; {
		before = len(s.lines)
		pending = slices.DeleteFunc(pending, func(name string) bool {
			object := p.Scope().Lookup(name)
			visible := object.Exported() || s.named[name]
			if visible {
				s.declare(object)
			}
			return visible
		})
	}
	head := []string{"package " + p.Name()}
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		head, imports = append(head, fmt.Sprintf("import %q", path)), append(imports, s.imports[path])
	}
	return strings.Join(append(head, s.lines...), "\n") + "\n", imports
}

func (s *stub) declare(object types.Object) {
	switch o := object.(type) {
	case *types.Const:
		kind, value := " "+s.text(o.Type()), o.Val().ExactString()
		if strings.HasPrefix(kind, " untyped") {
			kind = ""
		}
		if o.Val().Kind() == constant.Float {
			value = "1.0 * " + value // It may be a fraction of two integers.
		}
		s.add("const %s%s = %s", o.Name(), kind, value)
	case *types.Var:
		s.add("var %s %s", o.Name(), s.text(o.Type()))
	case *types.Func:
		s.add("func %s%s {}", o.Name(), strings.TrimPrefix(s.text(o.Type()), "func")) // A generic one must have a body.
	case *types.TypeName:
		named, _ := types.Unalias(o.Type()).(*types.Named)
		if o.IsAlias() && (named == nil || !s.adopts(named.Obj().Pkg(), o.Name())) {
			s.add("type %s = %s", o.Name(), s.text(types.Unalias(o.Type())))
			return
		}
		s.add("type %s %s", s.text(named), s.underlying(named))
		for method := range named.Methods() {
			if method.Exported() {
				s.add("func (%s) %s%s", s.text(method.Signature().Recv().Type()), method.Name(), strings.TrimPrefix(s.text(method.Type()), "func"))
			}
		}
	}
}

// underlying keeps, of a struct's private fields, only what they promote and whether they can be compared.
func (s *stub) underlying(named *types.Named) string {
	structure, isStruct := named.Underlying().(*types.Struct)
	if !isStruct {
		return s.text(named.Underlying())
	}
	text, comparable := "struct {\n", true
	for field := range structure.Fields() {
		switch {
		case field.Embedded() && (field.Exported() || field.Pkg() == s.Package):
			text += "\t" + s.text(field.Type()) + "\n"
		case field.Exported():
			text += "\t" + field.Name() + " " + s.text(field.Type()) + "\n"
		default:
			comparable = comparable && types.Comparable(field.Type())
		}
	}
	if !comparable {
		text += "\t_ func()\n"
	}
	return text + "}"
}

func (s *stub) add(format string, args ...any) {
	s.lines = append(s.lines, fmt.Sprintf(format, args...))
}

var (
	qualified  = regexp.MustCompile(`@([\w/.-]+)@\.(\w+)`)
	madeUpName = regexp.MustCompile(`#\w+ `) // that the compiler gave to a result
)

// adopts reports whether the package gives an internal package's type as its own, by an alias of the same name.
func (s *stub) adopts(p *types.Package, name string) bool {
	if p == nil || !isInternal(p.Path()) {
		return false
	}
	own, theirs := s.Scope().Lookup(name), p.Scope().Lookup(name)
	return own != nil && theirs != nil && types.Identical(own.Type(), theirs.Type())
}

// text writes a type, and notes what it needs declared or imported.
func (s *stub) text(t types.Type) string {
	seen := map[string]*types.Package{}
	text := types.TypeString(t, func(p *types.Package) string {
		seen[p.Path()] = p
		return "@" + p.Path() + "@"
	})
	text = qualified.ReplaceAllStringFunc(text, func(match string) string {
		parts := qualified.FindStringSubmatch(match)
		p, name := seen[parts[1]], parts[2]
		if p == s.Package || s.adopts(p, name) {
			s.named[name] = true
			return name
		}
		s.imports[p.Path()] = p
		return p.Name() + "." + name
	})
	return madeUpName.ReplaceAllString(text, "")
}
