// Package sweep lists the combinations of a sweep, tabulates their results, and hands them to Slurm.
package sweep

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"backdraft/sim/scene"
)

const (
	mostTasks   = 10_000
	longestName = 120
)

// Plan is every combination of some keys' values.
type Plan struct {
	Keys  []string
	Tasks []Task // the last key varies fastest
}

// Task is one combination.
type Task struct {
	Name      string   // of its folder; it depends only on its own keys and values
	Values    []string // one for each of the plan's keys
	Overrides []string // as KEY=VALUE
}

// NewPlan combines lists that are each written KEY=V1,V2,...
func NewPlan(overs []string) (*Plan, error) {
	plan := &Plan{Tasks: []Task{{}}}
	for _, over := range overs {
		key, values, err := parseOver(over)
		if err != nil {
			return nil, scene.Inputf("--over %s: %v", over, err)
		}
		if slices.Contains(plan.Keys, key) {
			return nil, scene.Inputf("--over names %s twice: put all its values in one list", key)
		}
		if len(plan.Tasks)*len(values) > mostTasks {
			return nil, scene.Inputf("--over makes more combinations than the limit of %d: split the sweep", mostTasks)
		}
		plan.add(key, values)
	}
	seen := map[string]bool{}
	for i := range plan.Tasks {
		task := &plan.Tasks[i]
		task.Name = folderName(plan.Keys, task.Values)
		if seen[task.Name] {
			return nil, scene.Inputf("--over gives the combination %s twice: list each value once", task.Name)
		}
		seen[task.Name] = true
	}
	return plan, nil
}

func (p *Plan) add(key string, values []string) {
	var tasks []Task
	for _, task := range p.Tasks {
		for _, value := range values {
			tasks = append(tasks, Task{
				Values:    append(slices.Clone(task.Values), value),
				Overrides: append(slices.Clone(task.Overrides), key+"="+value),
			})
		}
	}
	p.Keys, p.Tasks = append(p.Keys, key), tasks
}

func parseOver(over string) (key string, values []string, err error) {
	key, list, found := strings.Cut(over, "=")
	if key = strings.TrimSpace(key); !found || key == "" {
		return "", nil, fmt.Errorf("write KEY=V1,V2, as in solve.seed=1,2,3")
	}
	if values, err = splitValues(list); err == nil && slices.Contains(values, "") {
		err = fmt.Errorf("a value is empty: remove the extra comma")
	}
	return key, values, err
}

// splitValues cuts a list at the commas outside TOML's arrays, tables and strings.
func splitValues(list string) ([]string, error) {
	var values []string
	var quote byte
	start, depth := 0, 0
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case quote == '"' && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			// Within a bare word, as in Ada's.png, it opens no string.
			if depth > 0 || strings.TrimSpace(list[start:i]) == "" {
				quote = c
			}
		case c == '[' || c == '{':
			depth++
		case (c == ']' || c == '}') && depth > 0:
			depth--
		case c == ',' && depth == 0:
			values = append(values, strings.TrimSpace(list[start:i]))
			start = i + 1
		}
	}
	if quote != 0 || depth > 0 {
		return nil, fmt.Errorf("a quote or bracket is never closed in %s", list[start:])
	}
	return append(values, strings.TrimSpace(list[start:])), nil
}

var (
	// No capitals, since some file systems ignore case; no dot at the end, which Windows drops.
	plainText    = regexp.MustCompile(`^[a-z0-9._+-]*[a-z0-9]$`)
	plainString  = regexp.MustCompile(`^"[a-z][a-z0-9._-]*"$`)
	numberArray  = regexp.MustCompile(`^\[[-+0-9.e, ]+\]$`)
	arrayMarks   = strings.NewReplacer("[", "", "]", "", " ", "", ",", "x")
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._+-]+`)
)

// folderName spells a combination as one harmless path element, such as domain.cells=64x64_solve.seed=2.
// Where that loses something, a hash keeps different combinations apart.
func folderName(keys, values []string) string {
	var exact, parts []string
	lossy := false
	spell := func(text string) string {
		lossy = lossy || !plainText.MatchString(text)
		return strings.Trim(unsafeInName.ReplaceAllString(text, "_"), "_.")
	}
	for i, key := range keys {
		value := values[i]
		if numberArray.MatchString(value) {
			value = arrayMarks.Replace(value)
		} else if plainString.MatchString(value) {
			value = strings.Trim(value, `"`)
		}
		exact = append(exact, key+"="+value)
		parts = append(parts, strings.TrimLeft(spell(key), "+-.")+"="+spell(value))
	}
	slices.Sort(exact)
	slices.Sort(parts)
	name := strings.Join(parts, "_")
	if lossy || len(name) > longestName {
		hash := sha256.Sum256([]byte(strings.Join(exact, "\x00")))
		name = fmt.Sprintf("%.*s-%x", longestName, name, hash[:4])
	}
	return name
}
