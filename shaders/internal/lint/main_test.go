package main

import (
	"fmt"
	"strings"
	"testing"
)

// The check leans on how glslang finds overloads, so this notices a release that does it otherwise.
func TestOnlyConversionsInBuiltInsAreRefused(t *testing.T) {
	refused := map[string]bool{
		"x = clamp(x, 0, 1);":         true,
		"x = clamp(x, 0.0, 1);":       true,
		"x = max(x, n);":              true,
		"v = min(v, c);":              true,
		"v = mix(v, v, 1);":           true,
		"x = sqrt(2);":                true,
		"x = length(c);":              true,
		"x = pow(x, TWO);":            true,
		"n = int(min(uint(n), 3));":   true,
		"x = undeclared;":             true,
		"x = clamp(x, 0.0, 1.0);":     false,
		"c = clamp(c, 0, n);":         false,
		"v = max(v, float(n)) * 2;":   false,
		"x = own(1) + root;":          false,
		"float step = 1, length = 2;": false,
	}
	sources := map[string]string{}
	for statement := range refused {
		sources[fmt.Sprint("case", len(sources))] = `#version 430 core
#define TWO 2
layout(local_size_x = 1) in;
const float root = sqrt(2.0);
float own(float x) { return x; }
void main() {
	float x; int n; vec2 v; ivec2 c;
	` + statement + "\n}\n"
	}
	faults, err := lint(sources)
	if err != nil {
		t.Fatal(err)
	}
	for statement, want := range refused {
		if got := strings.Contains(strings.Join(faults, "\n"), "\t"+statement); got != want {
			t.Errorf("%s: refused is %v, want %v", statement, got, want)
		}
	}
}
