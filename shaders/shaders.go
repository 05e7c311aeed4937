// Package shaders holds the GLSL: one kernel in each .comp file, and shared pieces in .glsl files.
//
// Two directives are handled here. `#include "name.glsl"` inserts a piece once.
// `#pragma variant NAME 2 3` lists the values that a define may take; the first is its default.
package shaders

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

//go:embed *.comp *.glsl
var files embed.FS

// Defines chooses among a kernel's variants. A name that the kernel does not list is ignored.
type Defines map[string]int

// Kernel is a kernel's text with its includes in place, and no comments.
type Kernel struct {
	name, body string
	options    []option
}

type option struct {
	name   string
	values []int
}

// Names lists the kernels.
func Names() []string {
	names, _ := fs.Glob(files, "*.comp") // The pattern is valid.
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".comp")
	}
	return names
}

// Load reads the kernel in NAME.comp.
func Load(name string) (*Kernel, error) {
	k := &Kernel{name: name}
	var body strings.Builder
	if err := k.include(&body, name+".comp", map[string]bool{}); err != nil {
		return nil, fmt.Errorf("kernel %s: %w", name, err)
	}
	k.body = body.String()
	return k, nil
}

func (k *Kernel) include(body *strings.Builder, file string, seen map[string]bool) error {
	if seen[file] {
		return nil
	}
	seen[file] = true
	text, err := files.ReadFile(file)
	if err != nil {
		return err
	}
	for line := range strings.Lines(withoutComments(string(text))) {
		words := strings.Fields(line)
		switch {
		case len(words) == 2 && words[0] == "#include":
			if err := k.include(body, strings.Trim(words[1], `"`), seen); err != nil {
				return err
			}
		case len(words) > 3 && words[0] == "#pragma" && words[1] == "variant":
			o := option{name: words[2]}
			for _, word := range words[3:] {
				value, err := strconv.Atoi(word)
				if err != nil {
					return err
				}
				o.values = append(o.values, value)
			}
			k.options = append(k.options, o)
		default:
			body.WriteString(line)
		}
	}
	return nil
}

var comment = regexp.MustCompile(`//.*|/\*(?s:.*?)\*/`)

// withoutComments keeps every line's number. Comments hold characters beyond ASCII, which some drivers refuse even there.
func withoutComments(text string) string {
	return comment.ReplaceAllStringFunc(text, func(found string) string {
		return " " + strings.Repeat("\n", strings.Count(found, "\n"))
	})
}

// Prefer makes a value the default of a define, if the kernel lists that.
func (k *Kernel) Prefer(name string, value int) {
	for _, o := range k.options {
		if at := slices.Index(o.values, value); o.name == name && at >= 0 {
			o.values[0], o.values[at] = value, o.values[0]
		}
	}
}

// Value is that of a define in the variant that some choose, or 0 if the kernel does not list it.
func (k *Kernel) Value(name string, defines Defines) int {
	for _, o := range k.options {
		if o.name == name {
			return o.value(defines)
		}
	}
	return 0
}

// Variant names the variant that some defines choose. Equal names have equal sources.
func (k *Kernel) Variant(defines Defines) string {
	name := []byte(k.name)
	for _, o := range k.options {
		name = strconv.AppendInt(append(append(name, '.'), o.name...), int64(o.value(defines)), 10)
	}
	return string(name)
}

func (o option) value(defines Defines) int {
	if value, ok := defines[o.name]; ok {
		return value
	}
	return o.values[0]
}

// Source returns one variant, ready to compile.
func (k *Kernel) Source(defines Defines) (string, error) {
	head := "#version 430 core\n"
	for _, o := range k.options {
		value := o.value(defines)
		if !slices.Contains(o.values, value) {
			return "", fmt.Errorf("kernel %s has no variant with %s = %d", k.name, o.name, value)
		}
		head += fmt.Sprintf("#define %s %d\n", o.name, value)
	}
	return head + k.body, nil
}

// Variants lists the defines of every variant.
func (k *Kernel) Variants() []Defines {
	all := []Defines{{}}
	for _, o := range k.options {
		var longer []Defines
		for _, defines := range all {
			for _, value := range o.values {
				more := maps.Clone(defines)
				more[o.name] = value
				longer = append(longer, more)
			}
		}
		all = longer
	}
	return all
}

// Flag is the value of a define that is on or off.
func Flag(on bool) int {
	if on {
		return 1
	}
	return 0
}
