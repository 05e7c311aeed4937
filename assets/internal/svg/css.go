package svg

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// maxMatches bounds the rules times the elements that they are tried on.
const maxMatches = 200_000_000

// rule is one selector of a style sheet, with its declarations.
type rule struct {
	steps        [][]string // from the outermost element in; each has a name, #id and .classes, or is ">"
	specificity  int
	declarations string
}

// applyStyles lays style sheets, and then each style attribute, over the elements' attributes.
func (d *drawing) applyStyles(root *node) error {
	var (
		rules    []rule
		elements []*node
	)
	root.walk(func(n *node) {
		if n.name != "" {
			elements = append(elements, n)
		}
	})
	for _, n := range elements {
		if n.name == "style" {
			rules = append(rules, d.readSheet(n)...)
		}
	}
	if len(rules)*len(elements) > maxMatches {
		return errors.New("this SVG has too many style rules to apply; export it as a PNG")
	}
	slices.SortStableFunc(rules, func(a, b rule) int { return cmp.Compare(a.specificity, b.specificity) })
	for _, n := range elements {
		var blocks []string
		for _, r := range rules {
			if selects(r.steps, n) {
				blocks = append(blocks, r.declarations)
			}
		}
		n.declare(strings.Join(append(blocks, n.attributes["style"]), ";"))
	}
	return nil
}

func (d *drawing) readSheet(style *node) []rule {
	var text strings.Builder
	style.walk(func(n *node) { text.WriteString(n.text) })
	sheet := regexp.MustCompile(`(?s)/\*.*?\*/|@(?:import|charset|namespace)[^\n{]*;`).ReplaceAllString(text.String(), "")
	part := regexp.MustCompile(`[.#]?[^.#]+`)
	var rules []rule
	for {
		selectors, rest, ok := strings.Cut(sheet, "{")
		if !ok {
			return rules
		}
		end := closingBrace(rest)
		sheet = rest[min(end+1, len(rest)):]
		if strings.HasPrefix(strings.TrimSpace(selectors), "@") {
			if strings.TrimSpace(selectors) == "@font-face" {
				d.embedFont(rest[:end])
			}
			continue // animations and other media
		}
		for selector := range strings.SplitSeq(strings.ReplaceAll(selectors, ":root", "svg"), ",") {
			if strings.Contains(selector, ":hover") || strings.Contains(selector, ":focus") || strings.Contains(selector, ":active") {
				continue
			}
			words := strings.Fields(strings.ReplaceAll(selector, ">", " > "))
			if strings.ContainsAny(selector, "[:+~") || len(words) > 5 {
				d.warn("its CSS rule for %.60q is left out; export the picture with inline styles, or as a PNG", strings.TrimSpace(selector))
				continue
			}
			r := rule{declarations: rest[:end]}
			for _, word := range words {
				r.steps = append(r.steps, part.FindAllString(word, -1))
				r.specificity += 10_000*strings.Count(word, "#") + 100*strings.Count(word, ".")
				if !strings.ContainsAny(word[:1], ".#*>") {
					r.specificity++
				}
			}
			rules = append(rules, r)
		}
	}
}

func closingBrace(text string) int {
	depth := 1
	for i, c := range text {
		switch c {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(text)
}

func selects(steps [][]string, n *node) bool {
	if len(steps) == 0 || n == nil || !n.is(steps[len(steps)-1]) {
		return false
	}
	outer := steps[:len(steps)-1]
	if len(outer) == 0 {
		return true
	}
	if slices.Contains(outer[len(outer)-1], ">") {
		return selects(outer[:len(outer)-1], n.parent)
	}
	// The nearest ancestor that fits leaves the most for the steps outside it.
	for n = n.parent; n != nil && !n.is(outer[len(outer)-1]); {
		n = n.parent
	}
	return selects(outer, n)
}

func (n *node) is(parts []string) bool {
	for _, part := range parts {
		switch {
		case part[0] == '#' && n.attributes["id"] == part[1:]:
		case part[0] == '.' && slices.Contains(strings.Fields(n.attributes["class"]), part[1:]):
		case part == "*" || part == n.name:
		default:
			return false
		}
	}
	return true
}
