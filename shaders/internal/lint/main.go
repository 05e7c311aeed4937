// Lint compiles every variant of every kernel with glslangValidator, and also refuses a call of a
// mathematical built-in that needs an implicit conversion, such as clamp(x, 0, 1) for a float x.
// NVIDIA's compiler finds such a call ambiguous, where Mesa and glslang accept it.
//
// Kernels may be named as arguments. By default all are checked.
package main

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"backdraft/shaders"
)

// The built-ins of GLSL 4.30's sections 8.1 to 8.7, which are overloaded by the type of number.
const builtIns = `radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
	pow exp log exp2 log2 sqrt inversesqrt
	abs sign floor trunc round roundEven ceil fract mod modf min max clamp mix step smoothstep
	isnan isinf floatBitsToInt floatBitsToUint fma frexp ldexp
	length distance dot cross normalize faceforward reflect refract
	matrixCompMult outerProduct transpose determinant inverse
	lessThan lessThanEqual greaterThan greaterThanEqual equal notEqual`

func main() {
	log.SetFlags(0)
	names := os.Args[1:]
	if len(names) == 0 {
		names = shaders.Names()
	}
	sources, err := expand(names)
	if err != nil {
		log.Fatal(err)
	}
	faults, err := lint(sources)
	if err != nil {
		log.Fatal(err)
	}
	if len(faults) > 0 {
		log.Fatal(strings.Join(faults, "\n"))
	}
	fmt.Printf("%d variants of %d kernels pass\n", len(sources), len(names))
}

// expand returns the source of each variant of some kernels, by the variant's name.
func expand(names []string) (map[string]string, error) {
	sources := map[string]string{}
	for _, name := range names {
		kernel, err := shaders.Load(name)
		if err != nil {
			return nil, err
		}
		for _, defines := range kernel.Variants() {
			if sources[kernel.Variant(defines)], err = kernel.Source(defines); err != nil {
				return nil, err
			}
		}
	}
	return sources, nil
}

// strict makes a source refuse conversions in calls of built-ins, and keeps its line numbers.
// glslang first looks for an exact match everywhere. Failing that, it tries conversions only among
// the shader's own overloads if there are any, so one that nothing can call is declared for each name.
func strict(source string) string {
	version, rest, _ := strings.Cut(source, "\n")
	var overloads strings.Builder
	for name := range strings.FieldsSeq(builtIns) {
		// A name that is never called may be a variable's.
		if strings.Contains(rest, name+"(") || strings.Contains(rest, name+" (") {
			fmt.Fprintf(&overloads, " void %s(Uncallable);", name)
		}
	}
	return version + "\nstruct Uncallable { bool b; };" + overloads.String() + "\n#line 2\n" + rest
}

// lint returns each distinct fault in some sources.
func lint(sources map[string]string) (faults []string, err error) {
	dir, err := os.MkdirTemp("", "shaders")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	// One process takes every file, since it spends longer starting than compiling.
	validator := exec.Command("glslangValidator", "-C")
	validator.Dir = dir
	for _, variant := range slices.Sorted(maps.Keys(sources)) {
		validator.Args = append(validator.Args, variant+".comp")
		if err := os.WriteFile(filepath.Join(dir, variant+".comp"), []byte(strict(sources[variant])), 0o644); err != nil {
			return nil, err
		}
	}
	output, err := validator.CombinedOutput()
	if faults = explain(string(output), sources); err != nil && len(faults) == 0 {
		return nil, fmt.Errorf("glslangValidator: %w\n%s", err, output)
	}
	return faults, nil
}

var (
	errorLine = regexp.MustCompile(`^ERROR: \d+:(\d+): (.*\S)`)
	noMatch   = regexp.MustCompile(`^'(\w+)' : no matching overloaded function`)
)

// explain quotes the line behind each of the validator's errors, once however many variants share it.
func explain(output string, sources map[string]string) (faults []string) {
	var variant string
	seen := map[string]bool{}
	for line := range strings.Lines(output) {
		if name := strings.TrimSuffix(strings.TrimSpace(line), ".comp"); sources[name] != "" {
			variant = name
		}
		parts := errorLine.FindStringSubmatch(line)
		if parts == nil {
			continue
		}
		lines := strings.Split(sources[variant], "\n")
		number, _ := strconv.Atoi(parts[1]) // It is all digits.
		text, message := strings.TrimSpace(lines[min(max(number, 1), len(lines))-1]), parts[2]
		if call := noMatch.FindStringSubmatch(message); call != nil && slices.Contains(strings.Fields(builtIns), call[1]) {
			message = call[1] + " needs arguments of exactly its types: write 0.0 for a float, 0u for a uint, and float(n)"
		}
		if !seen[text] {
			seen[text] = true
			faults = append(faults, fmt.Sprintf("%s: %s\n\t%s", variant, message, text))
		}
	}
	return faults
}
