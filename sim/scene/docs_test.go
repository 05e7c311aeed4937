package scene

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestTheReferenceHasEveryKeyAndItsExamplesWork(t *testing.T) {
	page, err := os.ReadFile("../../docs/scenes.md")
	must(t, err)
	code := strings.Join(regexp.MustCompile("`[^`\n]+`").FindAllString(string(page), -1), " ")
	for table, keys := range knownKeys {
		for _, key := range keys {
			if !regexp.MustCompile(`\b` + key + `\b`).MatchString(code) {
				t.Errorf("docs/scenes.md lacks %s", join(table, key))
			}
		}
	}
	block := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language)
		text, _, _ := strings.Cut(rest, "```")
		return text
	}
	dir := t.TempDir()
	python(t, dir, block("python"))
	s := loadIn(t, dir, block("toml"), "wind.file=gust.npz")
	near(t, "the gust's strength", float64(s.Wind.Table.Strengths.Data[0]), 2, 0)
	_, err = s.TargetOn(0, []int{32, 32})
	must(t, err)
}
