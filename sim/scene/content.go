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

	lock    sync.Mutex
	sources map[shape.Reading]func() (shape.Source, error)
}

func newContent(name string, data []byte) *content {
	return &content{
		name: name,
		data: data,
		digest: sync.OnceValue(func() string {
			sum := sha256.Sum256(data)
			return hex.EncodeToString(sum[:])
		}),
		font:    sync.OnceValues(func() (shape.Font, error) { return shape.ReadFont(name, data) }),
		sources: map[shape.Reading]func() (shape.Source, error){},
	}
}

// source decodes the file once for each way of reading it.
func (c *content) source(r shape.Reading) (shape.Source, error) {
	c.lock.Lock()
	if c.sources[r] == nil {
		c.sources[r] = sync.OnceValues(func() (shape.Source, error) { return shape.Read(c.name, c.data, r) })
	}
	read := c.sources[r]
	c.lock.Unlock()
	return read()
}
