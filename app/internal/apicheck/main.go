// Apicheck fails if apidiff finds that a released name is gone or changed. Run it from the module's top.
//
//	apicheck LIST          compares the module's packages with a list
//	apicheck -write LIST   makes the list, at a release
//
// The list is a txtar archive that holds each public package's declarations as Go, without bodies.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"
)

func main() {
	log.SetFlags(0)
	write := flag.Bool("write", false, "write the list from the module as it is")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: apicheck [-write] LIST")
	}
	if err := run(flag.Arg(0), *write); err != nil {
		log.Fatal(err)
	}
}

func run(path string, write bool) error {
	current, err := publicPackages()
	if err != nil {
		return err
	}
	if write {
		return os.WriteFile(path, txtar.Format(list(current)), 0o644)
	}
	released, err := txtar.ParseFile(path)
	if err != nil {
		return err
	}
	breaks, err := compare(released, current)
	if err != nil {
		return err
	}
	if len(breaks) > 0 {
		return fmt.Errorf("%s\nthese break the released API; keep a forwarder in the package's deprecated.go", strings.Join(breaks, "\n"))
	}
	fmt.Println("the released API is kept")
	return nil
}

// publicPackages loads the packages that another module could import.
func publicPackages() (public []*types.Package, err error) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the module does not compile")
	}
	for _, p := range loaded {
		if p.Name != "main" && !isInternal(p.PkgPath) && slices.ContainsFunc(p.Types.Scope().Names(), token.IsExported) {
			public = append(public, p.Types)
		}
	}
	return public, nil
}

// compare returns the incompatible changes from a list to some packages.
func compare(released *txtar.Archive, current []*types.Package) (breaks []string, err error) {
	before, now := releaseOf(released), releaseOf(list(current))
	for _, p := range current {
		for _, imported := range p.Imports() {
			if domain, _, _ := strings.Cut(imported.Path(), "/"); strings.Contains(domain, ".") {
				imported.MarkComplete() // It is another module's, which no list holds, and has all that is mentioned of it.
				before.loaded[imported.Path()], now.loaded[imported.Path()] = imported, imported
			}
		}
	}
	for _, file := range released.Files {
		if isInternal(file.Name) {
			continue
		}
		if now.sources[file.Name] == nil {
			breaks = append(breaks, file.Name+": removed")
			continue
		}
		old, err := before.Import(file.Name)
		if err != nil {
			return nil, err
		}
		latest, err := now.Import(file.Name)
		if err != nil {
			return nil, err
		}
		for _, change := range apidiff.Changes(old, latest).Changes {
			if !change.Compatible {
				breaks = append(breaks, file.Name+": "+change.Message)
			}
		}
	}
	return breaks, nil
}

func releaseOf(list *txtar.Archive) *release {
	r := &release{sources: map[string][]byte{}, loaded: map[string]*types.Package{}}
	for _, file := range list.Files {
		r.sources[file.Name] = file.Data
	}
	return r
}

var standard = importer.Default()

// release is a types.Importer of a list's packages, and of the standard library.
type release struct {
	sources map[string][]byte
	loaded  map[string]*types.Package
}

func (r *release) Import(path string) (*types.Package, error) {
	if p := r.loaded[path]; p != nil {
		return p, nil
	}
	if r.sources[path] == nil {
		return standard.Import(path)
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, r.sources[path], 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: r, IgnoreFuncBodies: true}
	r.loaded[path], err = config.Check(path, positions, []*ast.File{file}, nil)
	return r.loaded[path], err
}
