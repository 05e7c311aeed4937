//go:build slow

package gpu

import (
	"flag"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"backdraft/shaders"
)

var everyVariant = flag.Bool("every-variant", false, "also take every dimension and count of channels or threads, which takes minutes")

// A driver may keep any image or block that a kernel mentions, and Run would then ask for one that no caller on Mesa has had to give.
// glslang drops far less than Mesa does, so where the two agree, no input hangs on an optimiser.
func TestSlowNoVariantMentionsStorageThatItDoesNotUse(t *testing.T) {
	headless(t)
	for _, name := range shaders.Names() {
		kernel, err := shaders.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, defines := range variantsToTry(kernel) {
			source, err := kernel.Source(defines)
			if err != nil {
				t.Fatal(err)
			}
			p, err := compile(source)
			if err != nil {
				t.Fatalf("%s: %v", kernel.Variant(defines), err)
			}
			gl.DeleteProgram(p.id)
			for _, input := range activeInGlslang(t, source) {
				if _, used := p.inputs[input]; !used {
					t.Errorf("%s mentions %s and does not use it: put that under #if", kernel.Variant(defines), input)
				}
			}
		}
	}
}

// variantsToTry takes every combination of the defines that choose what a kernel does. Of those that only
// size it, the first is enough: with the fewest axes and channels, the most work drops out.
func variantsToTry(kernel *shaders.Kernel) (chosen []shaders.Defines) {
	if *everyVariant {
		return kernel.Variants()
	}
	seen := map[string]bool{}
	for _, defines := range kernel.Variants() {
		for _, size := range []string{"DIM", "CHANNELS", "STACK", "ROW"} {
			delete(defines, size)
		}
		if name := kernel.Variant(defines); !seen[name] {
			seen[name] = true
			chosen = append(chosen, defines)
		}
	}
	return chosen
}

// reflected matches an image or a block, by its GL type.
var reflected = regexp.MustCompile(`(?m)^(\w+): offset -1, type (?:904d|904e|9051|905c|ffffffff),`)

func activeInGlslang(t *testing.T, source string) (inputs []string) {
	t.Helper()
	validator := exec.Command("glslangValidator", "--stdin", "-S", "comp", "-l", "-q")
	validator.Stdin = strings.NewReader(source)
	output, err := validator.Output()
	for _, match := range reflected.FindAllSubmatch(output, -1) {
		inputs = append(inputs, string(match[1]))
	}
	if err != nil || len(inputs) == 0 {
		t.Fatalf("glslangValidator lists no storage: %v\n%s", err, output)
	}
	return inputs
}
