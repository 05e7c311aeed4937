package scene

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	bracketIndex = regexp.MustCompile(`\[(-?\d+)\]`)

	// textKeys hold text, so that --set smoke.text=8 is the glyph and not a number.
	textKeys = []string{"file", "text", "scene", "font", "naca", "animation", "grid"}

	// rivals lists, for each table, the keys of which it has only one. Setting one drops the others.
	rivals = map[string][]string{
		"smoke":    shapeKinds,
		"obstacle": shapeKinds,
		"source":   shapeKinds,
		"follow":   shapeKinds,
		"keyframe": append(slices.Clone(shapeKinds), "velocity"),
		"footage":  {"file", "scene"},
	}
)

// override applies one KEY=VALUE. Whether the key and the value make sense is found later, as for the file's own.
func (d *document) override(setting string) error {
	key, text, found := strings.Cut(setting, "=")
	key, text = strings.TrimSpace(key), strings.TrimSpace(text)
	parts := strings.Split(bracketIndex.ReplaceAllString(key, ".$1"), ".")
	err := errors.New("write KEY=VALUE, as in domain.steps=50")
	if found && !slices.Contains(parts, "") && len(parts) <= maxKeyParts {
		_, err = d.set(d.root, "", "", parts, overrideValue(parts[len(parts)-1], text))
	}
	if err != nil {
		return &InputError{Key: brief(key), Err: err, overridden: true}
	}
	return nil
}

// set returns node, which is called name and lies at path, with value put at the end of parts.
func (d *document) set(node any, name, path string, parts []string, value any) (any, error) {
	if len(parts) == 0 {
		d.overridden[path] = true
		return value, nil
	}
	index, err := strconv.Atoi(parts[0])
	indexed := err == nil
	if _, isList := node.([]any); path == name && slices.Contains(listedTables, name) || isList && indexed {
		items := asList(node)
		if indexed {
			parts = parts[1:]
		} else if len(items) > 1 {
			return nil, fmt.Errorf("there are %d of these; say which, counting from 0, as in %s.0.%s", len(items), name, parts[0])
		} else {
			index = 0
		}
		if index < 0 || index > len(items) {
			return nil, fmt.Errorf("%s has %d entries, counted from 0; %s would add one", path, len(items), entry(path, len(items)))
		}
		if index == len(items) {
			items = append(items, nil)
			d.overridden[entry(path, index)] = true
		}
		items[index], err = d.set(items[index], name, entry(path, index), parts, value)
		if !slices.Contains(listedTables, name) {
			d.overridden[path] = true
		}
		return items, err
	}
	values, ok := node.(map[string]any)
	if !ok && node != nil {
		return nil, fmt.Errorf("%s is %s, which has no key %q", path, describe(node), brief(parts[0]))
	}
	key := parts[0]
	if !ok {
		values = map[string]any{}
		d.overridden[path] = true
	}
	if slices.Contains(rivals[name], key) {
		dropped := rivals[name]
		if key == "velocity" {
			dropped = slices.Concat(knownKeys["smoke"], []string{"match_volume", "compare", "view"})
		}
		maps.DeleteFunc(values, func(other string, _ any) bool { return other != key && slices.Contains(dropped, other) })
	}
	values[key], err = d.set(values[key], key, join(path, key), parts[1:], value)
	return values, err
}

// overrideValue reads TOML, and takes what is not TOML as text, since a shell strips quotes.
func overrideValue(key, text string) any {
	quoted := len(text) > 1 && strings.ContainsAny(text[:1], `"'`) && text[0] == text[len(text)-1]
	if slices.Contains(textKeys, key) && !quoted {
		return text
	}
	name := "value"
	if slices.Contains(textKeys, key) {
		name = key // A path keeps its backslashes.
	}
	if d, err := parseDocument([]byte(name + " = " + text)); err == nil && len(d.root) == 1 {
		return d.root[name]
	}
	if (key == "vary" || key == "cells") && !strings.ContainsAny(text, "[]") {
		text = "[" + text + "]"
	}
	if inner, ok := strings.CutPrefix(text, "["); ok && strings.HasSuffix(inner, "]") && !strings.Contains(inner, "[") {
		var items []any
		for item := range strings.SplitSeq(strings.TrimSuffix(inner, "]"), ",") {
			items = append(items, overrideValue("", strings.TrimSpace(item)))
		}
		return items
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x // such as .5, which TOML forbids
	}
	return text
}
