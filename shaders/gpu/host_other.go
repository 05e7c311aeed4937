//go:build !windows

package gpu

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

func hostMemory() (free int64, known bool) { return freeMemory(os.DirFS("/")) }

// freeMemory reads Linux's files. A container or a cluster's job may be held to less than the machine has.
func freeMemory(root fs.FS) (free int64, known bool) {
	kilobytes, known := numberIn(root, "proc/meminfo", "MemAvailable:")
	if !known {
		return 0, false
	}
	free = kilobytes << 10
	// The page cache is given up on demand, so only anonymous memory counts as used.
	allow := func(dir, limitFile, limitLabel, usedLabel string) {
		if limit, limited := numberIn(root, path.Join(dir, limitFile), limitLabel); limited {
			used, _ := numberIn(root, path.Join(dir, "memory.stat"), usedLabel)
			free = min(free, max(limit-used, 0))
		}
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		// Any ancestor may set the limit. In a container, only the top of the path may exist.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			if controllers == "" { // version 2
				allow(path.Join("sys/fs/cgroup", group), "memory.max", "", "anon")
			} else if slices.Contains(strings.Split(controllers, ","), "memory") {
				allow(path.Join("sys/fs/cgroup/memory", group), "memory.stat", "hierarchical_memory_limit", "total_rss")
			}
			if group == "/" {
				break
			}
		}
	}
	return free, true
}

// numberIn reads the number that follows a word in a file, or with no label the first word.
func numberIn(root fs.FS, name, label string) (int64, bool) {
	text, _ := fs.ReadFile(root, name)
	words := append([]string{""}, strings.Fields(string(text))...)
	at := slices.Index(words, label)
	if at < 0 || at+1 == len(words) {
		return 0, false
	}
	n, err := strconv.ParseInt(words[at+1], 10, 64)
	return n, err == nil
}
