//go:build !windows

package gpu

import (
	"testing"
	"testing/fstest"
)

func TestFreeMemoryAllowsForCgroups(t *testing.T) {
	const machine, unlimited = 8000 << 10, "hierarchical_memory_limit 9223372036854771712\ntotal_rss 77\n"
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   int64
	}{
		"none": {"", nil, machine},
		"version 2, limited by a parent": {"0::/job/step\n", map[string]string{
			"job/step/memory.max": "max\n", "job/memory.max": "5000\n", "job/memory.stat": "inactive_anon 9\nanon 1000\nfile 3000\n",
		}, 4000},
		"version 1 under Slurm, with another step at work": {"5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/\n", map[string]string{
			"memory/slurm/job_7/step_0/memory.stat": "rss 100\nhierarchical_memory_limit 5000\ntotal_rss 100\n",
			"memory/slurm/job_7/memory.stat":        "rss 0\nhierarchical_memory_limit 5000\ntotal_rss_huge 5\ntotal_rss 2000\n",
			"memory/memory.stat":                    unlimited,
		}, 3000},
		"version 1 in a container": {"4:hugetlb,memory:/docker/abc\n", map[string]string{"memory/memory.stat": "hierarchical_memory_limit 5000\ntotal_rss 500\n"}, 4500},
		"version 1 with no limit":  {"4:memory:/\n", map[string]string{"memory/memory.stat": unlimited}, machine},
		"over the limit":           {"0::/\n", map[string]string{"memory.max": "5000\n", "memory.stat": "anon 6000\n"}, 0},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable: 8000 kB\n")}, "proc/self/cgroup": {Data: []byte(c.groups)}}
		for file, text := range c.files {
			root["sys/fs/cgroup/"+file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got, known := freeMemory(root); got != c.want || !known {
			t.Errorf("%s: got %d bytes, want %d", name, got, c.want)
		}
	}
	if _, known := freeMemory(fstest.MapFS{}); known {
		t.Error("the memory is known with no files")
	}
}
