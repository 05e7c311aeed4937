package svg

import (
	"maps"
	"slices"
	"strings"
)

// These bound the functions that are expanded in one value, which variables can multiply.
const (
	maxExpansions = 32
	maxValueBytes = 4096
)

var colorKeys = []string{"fill", "stroke", "color", "stop-color", "background", "background-color"}

// declare lays CSS declarations over the element's attributes. Its ancestors must have had theirs.
// As in a browser, a colour that cannot be read leaves the one before it.
func (n *node) declare(declarations string) {
	var plain, important [][2]string
	for declaration := range strings.SplitSeq(declarations, ";") {
		key, value, ok := strings.Cut(declaration, ":")
		value, insists := strings.CutSuffix(strings.TrimSpace(value), "!important")
		switch pair := [2]string{strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)}; {
		case !ok:
		case strings.HasPrefix(pair[0], "--"):
			n.attributes[pair[0]] = pair[1]
		case insists:
			important = append(important, pair)
		default:
			plain = append(plain, pair)
		}
	}
	for key, value := range maps.Clone(n.attributes) {
		if key != "style" && key != "href" && !strings.HasPrefix(key, "--") {
			n.attributes[key] = n.expand(value)
		}
	}
	for _, pair := range slices.Concat(plain, important) {
		switch key, value := pair[0], n.expand(pair[1]); {
		case key == "font":
			expandFont(n.attributes, value)
		case key == "marker":
			n.attributes["marker-start"], n.attributes["marker-mid"], n.attributes["marker-end"] = value, value, value
		case slices.Contains(colorKeys, key) && n.attributes[key] != "" && !isPaint(value):
		default:
			n.attributes[key] = value
		}
	}
}

func isPaint(value string) bool {
	_, isColor := parseColor(value)
	return isColor || strings.HasPrefix(value, "url(") || slices.Contains([]string{"currentcolor", "inherit", "unset", "context-fill", "context-stroke"}, strings.ToLower(value))
}

// expand replaces each var() by its value, and each light-dark() by its colour for a light page.
func (n *node) expand(value string) string {
	for range maxExpansions {
		start := max(strings.LastIndex(value, "var("), strings.LastIndex(value, "light-dark("))
		if start < 0 || len(value) > maxValueBytes {
			break
		}
		name, rest, _ := strings.Cut(value[start:], "(")
		first, second, rest := twoArguments(rest)
		if name == "var" {
			variable := strings.ToLower(first)
			first = second
			for outer := n; outer != nil; outer = outer.parent {
				if set, ok := outer.attributes[variable]; ok {
					first = set
					break
				}
			}
		}
		value = value[:start] + first + rest
	}
	return value
}

// twoArguments splits a function's arguments at their first comma, and returns what follows its closing bracket too.
func twoArguments(text string) (first, second, rest string) {
	depth, comma, end := 1, -1, 0
	for ; end < len(text); end++ {
		switch text[end] {
		case '(':
			depth++
		case ')':
			depth--
		case ',':
			if depth == 1 && comma < 0 {
				comma = end
			}
		}
		if depth == 0 {
			rest = text[end+1:]
			break
		}
	}
	if comma < 0 {
		return strings.TrimSpace(text[:end]), "", rest
	}
	return strings.TrimSpace(text[:comma]), strings.TrimSpace(text[comma+1 : end]), rest
}
