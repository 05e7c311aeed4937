package gpu

import (
	"errors"
	"slices"
)

// The layout of a gate's buffer, in rows of four words, as in shaders/gate.glsl: a head, then for
// each size of dispatch its work groups as wanted, as run when the gate is open, and as run when it is shut.
const (
	gateSizes = 32
	gateRows  = 1 + 3*gateSizes
)

// Gate lets one kernel decide whether later ones run, so that the host need not wait to be told.
// They are dispatched indirectly, with no work groups when they are held back. A new gate is shut.
type Gate struct {
	buffer *Buffer[uint32]
	sizes  [][3]uint32
}

// gated is a gate, and the state of it that lets kernels through.
type gated struct {
	*Gate
	open bool
}

// NewGate returns a gate, which the caller releases.
func (d *Device) NewGate() *Gate { return &Gate{buffer: NewBuffer(d, make([]uint32, 4*gateRows))} }

// Release frees the gate.
func (g *Gate) Release() { g.buffer.Release() }

// Block gives the gate to a kernel that sets it.
func (g *Gate) Block(name string) Arg { return Block(name, g.buffer) }

// When sends kernels that run only if the gate is open by then. They must write their fields in place.
// Uploads and clones are not held back. Of nested gates, the innermost alone decides.
func (g *Gate) When(send func()) { g.buffer.device.under(gated{g, true}, send) }

// Unless is When for a gate that is shut.
func (g *Gate) Unless(send func()) { g.buffer.device.under(gated{g, false}, send) }

func (d *Device) under(g gated, send func()) {
	defer func(outer gated) { d.gated = outer }(d.gated)
	d.gated = g
	send()
}

// IsOpen reads the gate back.
func (g *Gate) IsOpen() bool { return g.buffer.Download()[0] != 0 }

// Set opens or shuts the gate from the host.
func (g *Gate) Set(open bool) {
	state := []uint32{0}
	if open {
		state[0] = 1
	}
	g.buffer.Upload(state)
	g.refresh()
}

func (g *Gate) refresh() {
	d := g.buffer.device
	d.under(gated{}, func() { d.Run("gate_refresh", nil, []int{1}, g.Block("Gate")) })
}

// command returns where the gate keeps the work groups of a dispatch of this size, in bytes.
func (g gated) command(size [3]uint32) int {
	if g.Gate == nil {
		return 0
	}
	slot := slices.Index(g.sizes, size)
	if slot < 0 {
		if slot = len(g.sizes); slot == gateSizes {
			g.buffer.device.fail(errors.New("a gate holds back kernels of too many sizes"))
			return 0
		}
		g.sizes = append(g.sizes, size)
		g.buffer.uploadAt(1, []uint32{uint32(len(g.sizes))})
		g.buffer.uploadAt(4*(1+3*slot), size[:])
		g.refresh()
	}
	if g.open {
		return 16 * (2 + 3*slot)
	}
	return 16 * (3 + 3*slot)
}
