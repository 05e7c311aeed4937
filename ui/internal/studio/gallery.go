package studio

import (
	"cmp"
	"slices"

	"backdraft/assets"
	"backdraft/ui/internal/document"
)

// Subject is one section of the gallery.
type Subject struct {
	Name     string
	Examples []assets.Example
}

// Gallery groups the examples by subject, each from simple to hard. One with no card comes last.
func Gallery() []Subject {
	bySubject, ranks := map[string][]assets.Example{}, map[string]int{}
	const others = "Others"
	for _, example := range assets.Examples() {
		card, _ := example.Card()
		subject := cmp.Or(card.Subject, others)
		bySubject[subject], ranks[example.Name] = append(bySubject[subject], example), card.Rank
	}
	var gallery []Subject
	for _, name := range append(assets.Subjects(), others) {
		if examples := bySubject[name]; examples != nil {
			slices.SortStableFunc(examples, func(a, b assets.Example) int { return ranks[a.Name] - ranks[b.Name] })
			gallery = append(gallery, Subject{name, examples})
		}
	}
	return gallery
}

func isExample(name string) bool {
	_, found := assets.Find(name)
	return found
}

// cardOf is nil for a document that is not an example.
func cardOf(doc *document.Document) *assets.Card {
	if example, found := assets.Find(doc.Name()); found && doc.Path() == "" {
		if card, err := example.Card(); err == nil {
			return &card
		}
	}
	return nil
}
