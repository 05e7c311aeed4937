package gpu

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// offer is a device that could be opened.
type offer struct {
	name, vendor string
	cuda         int    // CUDA's number for it, or -1
	uuid         string // in hexadecimal, and all zeros if it is unknown
}

func namesOf(offers []offer) (names []string) {
	for _, o := range offers {
		names = append(names, o.name)
	}
	return names
}

// choose returns the index of the device that a user's choice, or else the environment, asks for.
func choose(offers []offer, choice string, lookupEnv func(string) (string, bool)) (int, error) {
	at, err := strconv.Atoi(choice)
	switch {
	case choice == "":
		return preferred(offers, lookupEnv)
	case err != nil:
		at = slices.IndexFunc(offers, func(o offer) bool { return strings.Contains(strings.ToLower(o.name), strings.ToLower(choice)) })
	}
	if at < 0 || at >= len(offers) {
		return 0, fmt.Errorf("%w: %q is none of %q, which count from 0", ErrNoSuchDevice, choice, namesOf(offers))
	}
	return at, nil
}

// Schedulers hand out each maker's GPUs by a variable, which EGL does not read.
var allotments = []struct{ vendor, variable string }{{"NVIDIA", "CUDA_VISIBLE_DEVICES"}, {"AMD", "ROCR_VISIBLE_DEVICES"}}

// preferred returns the GPU that this process was allotted, or else the first that is not withheld from it.
func preferred(offers []offer, lookupEnv func(string) (string, bool)) (int, error) {
	withheld := map[int]bool{}
	for _, a := range allotments {
		list, set := lookupEnv(a.variable)
		var own []int
		for i, o := range offers {
			if set && strings.HasPrefix(o.vendor, a.vendor) {
				own, withheld[i] = append(own, i), true
			}
		}
		entries := strings.Split(strings.ReplaceAll(list, " ", ""), ",")
		if len(own) == 0 || slices.Contains([]string{"", "-1", "NoDevFiles"}, entries[0]) {
			continue
		}
		if at := allotted(offers, own, entries); at >= 0 {
			return at, nil
		}
		return 0, fmt.Errorf("%w: %s=%s names none of %q; choose one by its number, counted from 0", ErrNoSuchDevice, a.variable, list, namesOf(offers))
	}
	for _, software := range []bool{false, true} {
		for i, o := range offers {
			if !withheld[i] && isSoftware(o.name) == software {
				return i, nil
			}
		}
	}
	return 0, fmt.Errorf("%w: CUDA_VISIBLE_DEVICES or ROCR_VISIBLE_DEVICES rules out all of %q; choose one by its number, counted from 0", ErrNoSuchDevice, namesOf(offers))
}

// allotted finds a list's first entry among one maker's devices, or returns -1.
func allotted(offers []offer, own []int, entries []string) int {
	find := func(matches func(offer) bool) int {
		if at := slices.IndexFunc(own, func(i int) bool { return matches(offers[i]) }); at >= 0 {
			return own[at]
		}
		return -1
	}
	numbered := len(slices.DeleteFunc(slices.Clone(own), func(i int) bool { return offers[i].cuda < 0 }))
	number, err := strconv.Atoi(entries[0])
	uuid, isUUID := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(entries[0], "-", "")), "gpu")
	byUUID := find(func(o offer) bool { return isUUID && strings.HasPrefix(o.uuid, uuid) })
	switch {
	case len(own) == 1: // A cgroup may have hidden the others, and the list may still count them.
		return own[0]
	case byUUID >= 0:
		return byUUID
	case numbered > 0 && numbered <= len(entries): // CUDA has applied the list, and counts what is left from 0.
		return find(func(o offer) bool { return o.cuda == 0 })
	case err != nil || number < 0:
		return -1
	case numbered > 0:
		return find(func(o offer) bool { return o.cuda == number })
	case number < len(own):
		return own[number]
	}
	return -1
}
