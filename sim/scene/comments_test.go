package scene

import (
	"os"
	"strings"
	"testing"
)

func TestSavingOverASceneKeepsItsComments(t *testing.T) {
	const annotated = `# Shot 12, für Montag
[domain]
cells = [32, 32] # coarse for now
# as the edit needs
steps = 40

[smoke]
text = "#1" # a "hash" isn't a comment in quotes

[[keyframe]]
step = 20
text = 'A'
# the last letter
[[keyframe]]
text = 'B'
invert = false # a default, which is not written
# to do: colour
`
	for _, text := range []string{annotated, "\ufeff" + strings.ReplaceAll(annotated, "\n", "\r\n")} {
		path := put(t, t.TempDir(), "shot.toml", text)
		s := reopen(t, path)
		save := func() string {
			must(t, s.Save(path))
			data, err := os.ReadFile(path)
			must(t, err)
			return string(data)
		}
		saved := save()
		same(t, reopen(t, path), s)
		for _, want := range []string{
			"# Shot 12, für Montag\nformat", "# coarse for now\ncells", "# as the edit needs\nsteps", "in quotes\ntext = '#1'",
			"# the last letter\n# a default, which is not written\n[[keyframe]]\nstep = 40",
		} {
			if strings.Count(saved, want) != 1 {
				t.Errorf("want %q once in\n%s", want, saved)
			}
		}
		if !strings.HasSuffix(saved, "\n# to do: colour\n") || strings.Count(saved, "# ") != strings.Count(text, "# ") {
			t.Errorf("comments were lost or doubled in\n%s", saved)
		}
		if again := save(); again != saved {
			t.Errorf("saving again turned\n%s\ninto\n%s", saved, again)
		}
	}
}
