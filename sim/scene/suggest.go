package scene

import (
	"fmt"
	"strings"
)

// suggest ends a message about an unknown word with the nearest known one, or else with all of them.
func suggest[T ~string](word string, known []T) string {
	if near, ok := nearest(word, known); ok {
		return fmt.Sprintf("did you mean %q?", near)
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	return "choose from " + strings.Join(names, ", ")
}

func nearest[T ~string](word string, known []T) (near T, ok bool) {
	word = strings.ToLower(brief(word))
	best := max(1, (len(word)+1)/3) + 1
	for _, name := range known {
		distance := editDistance(word, string(name))
		if min(len(word), len(name)) >= 3 && (strings.HasPrefix(string(name), word) || strings.Contains(word, string(name))) {
			distance = min(distance, max(1, (len(word)+1)/3))
		}
		if distance < best {
			near, best, ok = name, distance, true
		}
	}
	return near, ok
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			if i == 0 || j == 0 {
				cost[i][j] = i + j
				continue
			}
			cost[i][j] = min(cost[i-1][j], cost[i][j-1], cost[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				cost[i][j] = cost[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				cost[i][j] = min(cost[i][j], cost[i-2][j-2]+1)
			}
		}
	}
	return cost[len(a)][len(b)]
}
