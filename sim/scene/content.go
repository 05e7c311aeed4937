package scene

import (
	"crypto/sha256"
	"encoding/hex"
	"sync"

	"backdraft/assets/shape"
)

// content is a file in memory, decoded when first needed.
type content struct {
	name   string
	data   []byte
	digest func() string
	font   func() (shape.Font, error)

	sources   readings[shape.Source]
	sequences readings[*shape.Sequence]
	cameras   readings[[]shape.Camera]
}

func newContent(name string, data []byte) *content {
	return &content{
		name: name,
		data: data,
		digest: sync.OnceValue(func() string {
			sum := sha256.Sum256(data)
			return hex.EncodeToString(sum[:])
		}),
		font: sync.OnceValues(func() (shape.Font, error) { return shape.ReadFont(name, data) }),
	}
}

func (c *content) source(r shape.Reading) (shape.Source, error) {
	return c.sources.get(r, func() (shape.Source, error) { return shape.Read(c.name, c.data, r) })
}

// readings decodes something once for each way of reading it.
type readings[T any] struct {
	lock  sync.Mutex
	known map[shape.Reading]func() (T, error)
}

func (all *readings[T]) get(r shape.Reading, decode func() (T, error)) (T, error) {
	all.lock.Lock()
	if all.known == nil {
		all.known = map[shape.Reading]func() (T, error){}
	}
	if all.known[r] == nil {
		all.known[r] = sync.OnceValues(decode)
	}
	read := all.known[r]
	all.lock.Unlock()
	return read()
}
