package sim

import "backdraft/shaders/gpu"

type eigenbasis struct{ g *Grid }

func newEigenbasis(g *Grid, modes int) *eigenbasis     { return &eigenbasis{g} }
func (b *eigenbasis) close()                           {}
func (b *eigenbasis) truncate(f *gpu.Field) *gpu.Field { return b.g.Project(f) }
