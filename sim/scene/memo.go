package scene

import (
	"slices"
	"sync"

	"backdraft/assets/array"
)

// A memo keeps enough for the levels of a solve. Its newest entry stays whatever its size.
const (
	memoEntries = 8
	memoValues  = 1 << 24
)

// memo remembers the last few results of slow work, for all copies of a shape or a clip.
// A nil memo remembers nothing.
type memo struct {
	lock    sync.Mutex
	entries []memoEntry // newest first
}

// memoKey holds everything that a result depends on, so that editing a shape cannot give a stale one.
type memoKey struct {
	settings string
	file     *content
	values   *array.Array
}

type memoEntry struct {
	key    memoKey
	arrays []*array.Array
}

// get does not hold the lock while it computes, so that the window never waits for the solver's grid.
func (m *memo) get(key memoKey, compute func() ([]*array.Array, error)) ([]*array.Array, error) {
	if m == nil {
		return compute()
	}
	arrays := m.find(key)
	if arrays == nil {
		var err error
		if arrays, err = compute(); err != nil {
			return nil, err
		}
	}
	m.put(memoEntry{key, arrays})
	return slices.Clone(arrays), nil
}

func (m *memo) find(key memoKey) []*array.Array {
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, e := range m.entries {
		if e.key == key {
			return e.arrays
		}
	}
	return nil
}

func (m *memo) put(newest memoEntry) {
	m.lock.Lock()
	defer m.lock.Unlock()
	kept, room := []memoEntry{newest}, memoValues
	for _, e := range m.entries {
		size := len(e.arrays) * len(e.arrays[0].Data)
		if e.key != newest.key && len(kept) < memoEntries && size <= room {
			kept, room = append(kept, e), room-size
		}
	}
	m.entries = kept
}
