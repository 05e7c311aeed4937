package scene

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"backdraft/assets/shape"
)

// These are far beyond any scene. The TOML library's time grows with the square of a table's keys.
const (
	maxKeysInTable = 1000
	maxKeyParts    = 8
)

var errNotAScene = errors.New("this is not a scene, which is a TOML file with a [domain]; " +
	"to use a picture or a mesh, name it as the file of a scene's [smoke] or [[keyframe]]")

// document is a scene file's TOML, and where each of its values came from.
type document struct {
	text string // decoded, with the backslashes in its paths doubled
	root map[string]any
	*origin
}

func parseDocument(data []byte) (*document, error) {
	text, err := shape.DecodeText(data)
	if err != nil && bytes.IndexByte(data, 0) >= 0 {
		return nil, &InputError{Err: errNotAScene}
	}
	if err != nil {
		return nil, &InputError{Err: err}
	}
	text = keepBackslashes(text)
	d := &document{text: text, root: map[string]any{}, origin: &origin{lines: map[string]int{}, overridden: map[string]bool{}}}
	if err := d.findLines([]byte(text)); err != nil {
		return nil, err
	}
	if err := toml.Unmarshal([]byte(text), &d.root); err != nil {
		return nil, syntaxError(text, err)
	}
	return d, nil
}

// findLines notes the line of each key. It leaves faults of syntax to the decoder.
func (d *document) findLines(text []byte) error {
	var parser unstable.Parser
	parser.Reset(text)
	line, counted, table := 1, 0, ""
	entries, keys := map[string]int{}, map[string]int{}
	var fault error

	// note follows a dotted key down from parent. A header passes through the last entry of a list of tables.
	note := func(parent string, node *unstable.Node) string {
		for parts := node.Key(); parts.Next() && fault == nil; {
			for ; counted < int(parts.Node().Raw.Offset); counted++ {
				if text[counted] == '\n' {
					line++
				}
			}
			key := join(parent, brief(string(parts.Node().Data)))
			if _, seen := d.lines[key]; !seen {
				d.lines[key] = line
				keys[parent]++
			}
			if keys[parent] > maxKeysInTable || strings.Count(key, ".") > maxKeyParts {
				fault = &InputError{Line: line, Err: errors.New("this is not a scene: it has far more keys than a scene can")}
			}
			if node.Kind == unstable.ArrayTable && parts.IsLast() {
				entries[key]++
				d.lines[entry(key, entries[key]-1)] = line
			}
			if parent = key; entries[key] > 0 {
				parent = entry(key, entries[key]-1)
			}
		}
		return parent
	}
	var descend func(key string, value *unstable.Node, inList bool)
	descend = func(key string, value *unstable.Node, inList bool) {
		for i, children := 0, value.Children(); children.Next() && fault == nil; i++ {
			child := children.Node()
			if child.Kind == unstable.KeyValue {
				descend(note(key, child), child.Value(), false)
			} else if child.Kind == unstable.InlineTable || child.Kind == unstable.Array && !inList {
				descend(entry(key, i), child, true)
			}
		}
	}
	for fault == nil && parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			descend(note(table, node), node.Value(), false)
		} else {
			table = note("", node)
		}
	}
	return fault
}

// These match a string that never closes too, which keeps the time in line with the file's size.
const (
	commentOrLiteral = `#[^\n]*|(?s:"""(?:[^\\]|\\.|\\$)*?(?:"{3,5}|$)|'''.*?(?:'{3,5}|$))|'[^'\n]*'?`
	basicString      = `"(?:[^"\\\n]|\\.)*"?`
)

var (
	commentOrString = regexp.MustCompile(commentOrLiteral + `|` + basicString)
	// stringOrPath steps over comments and strings, so that only a real key's path is captured.
	stringOrPath = regexp.MustCompile(commentOrLiteral +
		`|(\b(?:file|scene|velocity|font)[ \t]*=[ \t]*"[^"\n]*\\[^"\n]*"[ \t\r]*(?:[,}\n]|#[^\n]*|$))|` + basicString)
	escapeInPath = regexp.MustCompile(`\\(?:\\|u[[:xdigit:]]{4}|U00[[:xdigit:]]{6})?`)
)

// keepBackslashes doubles the lone backslashes in paths, which TOML would refuse ("art\G.png")
// or misread ("art\new.png").
func keepBackslashes(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	return stringOrPath.ReplaceAllStringFunc(text, func(match string) string {
		if strings.ContainsAny(match[:1], `#"'`) {
			return match
		}
		return escapeInPath.ReplaceAllStringFunc(match, func(escape string) string {
			if escape == `\` {
				return `\\`
			}
			return escape
		})
	})
}

// slips are the common mistakes of syntax, each with its cure.
var slips = []struct {
	line *regexp.Regexp
	cure string
}{
	{regexp.MustCompile(`^(steps|count|iterations|guess|seed|step)\s*=\s*(\d+)[, '](\d{3})\s*(?:#|$)`), "a number has no separator of thousands, as in $1 = $2$3"},
	{regexp.MustCompile(`(\w+)\s*=\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)\s*(?:[,}#]|$)`), "a decimal comma; write a decimal point, as in $1 = $2.$3"},
	{regexp.MustCompile(`=\s*\[[^\]]*?([-+]?\d+),(0\d+)`), "a decimal comma; write a decimal point, as in $1.$2"},
	{regexp.MustCompile(`=\s*(?:\([-+\d]|\d+\s*[x×]\s*\d|\[[^\]"']*(?:;|\d\s+[-+\d]))`), "a list has square brackets and commas, and its numbers have decimal points, as in [64, 0.5]"},
	{regexp.MustCompile(`(?:^|\s)(?://|;)`), "begin a comment with #"},
	{regexp.MustCompile(`[−–]\d`), "a typographic minus; write a plain -"},
	{regexp.MustCompile(`[\x{a0}\x{2009}\x{202f}\x{200b}\x{3000}]`), "a special space, such as a web page leaves; type the line again"},
	{regexp.MustCompile(`[“”‘’„]`), `typographic quotes; write plain ones, as in "G.png"`},
	{regexp.MustCompile(`[=\[,]\s*([-+]?)\.(\d+)`), "a number needs a digit before its point, as in ${1}0.$2"},
	{regexp.MustCompile(`[=\[,]\s*([-+]?\d+)\.\s*(?:[,\]}#]|$)`), "a number needs a digit after its point, as in $1.0"},
	{regexp.MustCompile(`=\s*(?:True|False|TRUE|FALSE|yes|no)\s*(?:#|$)`), "write true or false, in lower case"},
	{regexp.MustCompile(`^\s*(\w+)\s*=\s*([\pL#][^"'=,{}]*?)\s*(?:\s#.*)?$`), `text needs quotes, as in $1 = "$2"`},
	{regexp.MustCompile(`^\s*(\w+)\s*:`), "write = after a key, as in $1 = …"},
	{regexp.MustCompile(`^\s*\[\[?(vortex|ring|obstacle|keyframe)\]\]?\s*(?:#|$)`), "begin every $1 with [[$1]], in double brackets"},
}

func syntaxError(text string, err error) error {
	fault := &InputError{Err: errors.New(brief(strings.TrimPrefix(err.Error(), "toml: ")))}
	var decoding *toml.DecodeError
	if !errors.As(err, &decoding) {
		return fault
	}
	fault.Line, _ = decoding.Position()
	if !strings.Contains(text, "domain") && !strings.Contains(text, "cells") {
		fault.Err = errNotAScene
		return fault
	}
	lines := strings.SplitN(text, "\n", fault.Line+1)
	line := brief(strings.Trim(lines[max(min(fault.Line, len(lines))-1, 0)], " \t\r"))
	for _, slip := range slips {
		if match := slip.line.FindStringSubmatchIndex(line); match != nil && !repeatedKey(line, err) {
			fault.Err = errors.New(string(slip.line.ExpandString(nil, slip.cure, line, match)))
			break
		}
	}
	fault.Err = fmt.Errorf("cannot read %#q: %w", line, fault.Err)
	return fault
}

// repeatedKey tells a line that is wrong only for coming twice, which the library's own words explain.
func repeatedKey(line string, err error) bool {
	return !strings.HasPrefix(line, "[") && strings.Contains(err.Error(), "already")
}
