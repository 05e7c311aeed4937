package transport

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

// flowMap is the flow since a restart: how far each cell's centre has moved, and the velocities to trace back through.
type flowMap struct {
	grid       kernels
	direction  float64
	own        *gpu.Scope // until the next restart
	forward    *gpu.Field // nil at the restart
	traced     *gpu.Field // nil until asked for
	tracedAt   int        // steps since the restart
	velocities []*gpu.Field

	// The covector and the frozen-in force as they were at the restart, plus all that has been added
	// to them since, pulled back to there: the path integrals. They are nil in a map that carries neither.
	covector, frozenIn *gpu.Field
	frozenSteps        float64 // steps of the frozen-in force that the covector still lacks
	force              splineCache
	doubt              *gpu.Field // 1 where the fluid started that has since come near a boundary; nil in a plain box
}

func newFlowMap(g kernels, direction int) *flowMap {
	return &flowMap{grid: g, direction: float64(direction), own: g.Device.Scope()}
}

// restart begins again from copies of these fields, which may be nil.
func (m *flowMap) restart(covector, frozenIn *gpu.Field) {
	m.own.Close()
	*m = flowMap{grid: m.grid, direction: m.direction, own: m.own, covector: m.own.Copy(covector), frozenIn: m.own.Copy(frozenIn)}
}

// march takes a map one step of RK4 further.
func (g kernels) march(flowMap, velocity *gpu.Field, dt float64) {
	g.Run(g.Visited(), "march", nil, gpu.InOut("map", flowMap), gpu.In("velocity", velocity), gpu.Float("dt", dt))
}

// advance takes one step through a velocity that lasts until the restart. It adds a force, unless that is nil, to the path integral.
func (m *flowMap) advance(velocity, force *gpu.Field) {
	g := m.grid
	if m.forward == nil {
		m.forward = g.OnCells(m.own).Clear()
	}
	if m.velocities = append(m.velocities, velocity); force == nil {
		g.march(m.forward, velocity, m.direction)
		return
	}
	if m.force.spline == nil {
		m.force.spline = g.OnCells(m.own)
	}
	if m.force.stale(force, nil) {
		g.fit(m.force.spline, force)
	}
	scratch := g.Device.Scope()
	defer scratch.Close()
	halfway, samples := g.OnCells(scratch), g.OnCells(scratch)
	g.Run(g.Box, "march", shaders.Defines{"HALFWAY": 1}, gpu.Out("halfway", halfway), gpu.Out("samples", samples),
		gpu.InOut("map", m.forward), gpu.In("velocity", velocity), gpu.In("spline", m.force.spline), gpu.Float("dt", m.direction))
	g.pullSamples(m.covector, 1, m.covector, 1, samples, halfway, nil)
}

// integral is the covector's path integral, brought up to date.
// A force that moves with the flow is the same at every step once pulled back, so it is added in one go.
func (m *flowMap) integral() *gpu.Field {
	if m.frozenSteps > 0 {
		grid.Accumulate(m.own, &m.covector, m.frozenSteps, m.frozenIn)
	}
	m.frozenSteps = 0
	return m.covector
}

// backward is where each cell's centre was at the restart.
func (m *flowMap) backward() *gpu.Field {
	if m.traced == nil {
		m.traced, m.tracedAt = m.grid.OnCells(m.own), -1
	}
	if m.tracedAt != len(m.velocities) {
		m.traced.Clear()
		for _, velocity := range slices.Backward(m.velocities) {
			m.grid.march(m.traced, velocity, -m.direction)
		}
		m.tracedAt = len(m.velocities)
	}
	return m.traced
}

// within returns the map for work in a window, for as long as a scope lasts. Elsewhere its way backward may be no move.
func (m *flowMap) within(owner *gpu.Scope, w grid.Window) *flowMap {
	part := *m
	part.grid, part.own = kernels{m.grid.Within(w)}, owner
	if m.tracedAt != len(m.velocities) {
		part.traced = nil
	}
	return &part
}

// A map is trusted wholly where it has stretched cells by up to soundStretch, and not at all from tornStretch.
// Between them it no longer resolves the shortest waves, and would feed energy to them.
const (
	soundStretch = 2
	tornStretch  = 3
)

// findTrust finds how far the map backward is sound at each cell. The caller releases the flag, which is raised if it is torn anywhere.
func (m *flowMap) findTrust(dst *gpu.Field) (torn *gpu.Buffer[int32]) {
	torn = gpu.NewBuffer(m.grid.Device, make([]int32, 4))
	m.grid.Run(m.grid.Box, "map_trust", shaders.Defines{"DOUBT": shaders.Flag(m.doubt != nil)}, gpu.Out("trust", dst), gpu.In("map", m.backward()),
		gpu.In("doubt", m.doubt), gpu.Block("Flag", torn), gpu.Float("limits", soundStretch, tornStretch))
	return torn
}

// trust is findTrust, and reads the flag.
func (m *flowMap) trust(dst *gpu.Field) bool {
	torn := m.findTrust(dst)
	defer torn.Release()
	return torn.Download()[0] != 0
}

func (m *flowMap) doubtNear(nearness *gpu.Field) {
	m.grid.Compute(m.doubt, "map_doubt", nil, gpu.In("doubt", m.doubt), gpu.In("nearness", nearness), gpu.In("map", m.forward))
}

// carry brings a field of the restart to the present.
func (m *flowMap) carry(dst *gpu.Field, pull puller, field *gpu.Field) {
	pull.compensated(dst, field, m.backward(), m.forward)
}

// recall adds a field of the present to one of the restart, which a scope owns. Either may be nil.
func (m *flowMap) recall(owner *gpu.Scope, origin **gpu.Field, pull puller, field *gpu.Field) {
	switch {
	case field == nil || m.forward == nil:
		grid.Accumulate(owner, origin, 1, field)
	case *origin == nil:
		*origin = pull.through(owner.Like(field), field, m.forward)
	default:
		pull(*origin, 1, *origin, 1, field, m.forward)
	}
}
