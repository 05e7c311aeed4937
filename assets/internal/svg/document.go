package svg

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	namespace = "http://www.w3.org/2000/svg"
	maxDepth  = 200
	maxBytes  = 64 << 20
)

// node is an element or, with no name, a run of text.
type node struct {
	name       string
	line       int
	attributes map[string]string // with what style sheets and the style attribute say laid over them
	text       string
	parent     *node
	children   []*node
}

func (n *node) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: <%.40s> %s", n.line, n.name, fmt.Sprintf(format, args...))
}

// cannotDraw names a feature that would change the picture, and that we lack.
func (n *node) cannotDraw(feature string) error {
	return fmt.Errorf("line %d: %s cannot be drawn; convert it to plain paths, or export the picture as a PNG", n.line, feature)
}

func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, child := range n.children {
		child.walk(visit)
	}
}

func parse(text []byte) (*node, error) {
	if len(text) > maxBytes {
		return nil, fmt.Errorf("it is past the limit of %d MB for an SVG", maxBytes>>20)
	}
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // Every byte has a letter there.
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, alreadyUTF8 io.Reader) (io.Reader, error) { return alreadyUTF8, nil }
	decoder.Entity = map[string]string{"nbsp": " "}
	var open *node
	for depth := 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if err != nil {
			return nil, fmt.Errorf("this SVG is damaged: %w", err)
		}
		switch token := token.(type) {
		case xml.Directive:
			if err := declareEntities(decoder.Entity, token, text); err != nil {
				return nil, err
			}
		case xml.StartElement:
			if depth++; depth > maxDepth {
				return nil, fmt.Errorf("line %d: elements are nested past the limit of %d", line, maxDepth)
			}
			open = newNode(token, line, open)
		case xml.CharData:
			if open != nil {
				open.children = append(open.children, &node{line: line, text: string(token), parent: open})
			}
		case xml.EndElement:
			if depth--; depth == 0 {
				return open, nil
			}
			open = open.parent
		}
	}
}

func newNode(element xml.StartElement, line int, parent *node) *node {
	n := &node{name: element.Name.Local, line: line, attributes: map[string]string{}, parent: parent}
	if parent != nil {
		parent.children = append(parent.children, n)
		if space := element.Name.Space; space != "" && space != namespace {
			n.name = "metadata" // an editor's notes
		}
	}
	for _, a := range element.Attr {
		if a.Name.Space == "" || a.Name.Local == "href" || a.Name.Local == "space" {
			n.attributes[a.Name.Local] = strings.TrimSpace(a.Value)
		}
	}
	return n
}

// declareEntities reads the abbreviations that Illustrator puts in its DOCTYPE. They are plain text, and never fetched.
func declareEntities(entities map[string]string, directive, text []byte) error {
	for _, match := range regexp.MustCompile(`<!ENTITY\s+(\S+)\s+(?:"([^"]*)"|'([^']*)')`).FindAllSubmatch(directive, 10_000) {
		value := string(match[2]) + string(match[3])
		if len(value) > 256 && len(value)*bytes.Count(text, []byte("&")) > maxBytes {
			return errors.New("this SVG's entities are too long to expand")
		}
		entities[string(match[1])] = value
	}
	return nil
}
