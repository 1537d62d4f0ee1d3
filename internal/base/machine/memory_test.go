package machine

import (
	"testing"
	"testing/fstest"
)

func TestControlGroupsLowerTheLimit(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":      {nil, 1000},
		"unlimited": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, 1000},
		"version 2, set on a parent": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "300\n",
		}, 300},
		"throttled before it is killed": {map[string]string{
			"proc/self/cgroup":              "0::/job\n",
			"sys/fs/cgroup/job/memory.max":  "900\n",
			"sys/fs/cgroup/job/memory.high": "400\n",
		}, 400},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/docker/a\n4:memory:/docker/a\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "200\n",
		}, 200},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := min(groupMemory(root), 1000); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}

func TestQuotaOfAParentLowersTheCores(t *testing.T) {
	for want, files := range map[int]map[string]string{
		64: {"proc/self/cgroup": "0::/job\n", "sys/fs/cgroup/job/cpu.max": "max 100000\n"},
		3: {
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/cpu.max": "max 100000\n",
			"sys/fs/cgroup/job/cpu.max": "250000 100000\n",
		},
		1: {
			"proc/self/cgroup": "3:cpuset:/\n2:cpu,cpuacct:/job/step\n",
			"sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_quota_us":  "-1\n",
			"sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_period_us": "100000\n",
			"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us":       "50000\n",
			"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us":      "100000\n",
		},
	} {
		root := fstest.MapFS{}
		for path, text := range files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupCores(root, 64); got != want {
			t.Errorf("got %d cores, want %d", got, want)
		}
	}
}
