package export

import (
	"fmt"

	"backdraft/render/export/internal/contour"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// outlineFiles names the file of each obstacle whose shape a scene varies, by the obstacle's number.
func outlineFiles(s *scene.Scene) map[int]string {
	names := map[int]string{}
	for i, o := range s.Obstacles {
		if s.Varies(scene.VaryObstacleShape) && o.Body.Free() {
			names[i] = fmt.Sprintf("obstacle-%d.%s", i, [2]string{"svg", "stl"}[s.Domain.Dim()-2])
		}
	}
	return names
}

func (j *job) writeOutlines() error {
	domain := j.scene.Domain
	fineness := sim.OutlineFineness(domain.Cells, 1)
	box := lattice.Box(domain.Cells).Scaled(fineness, 1)
	for i, name := range outlineFiles(j.scene) {
		cover, err := j.scene.Obstacles[i].On(domain, box)
		if err != nil {
			return err
		}
		shape := contour.Shape{Box: box, Cover: cover.Data, Spacing: domain.CellSize() / fineness, Corner: domain.Corner()}
		write := shape.WriteSVG
		if domain.Dim() == 3 {
			write = shape.WriteSTL
		}
		if err := j.folder.frame(name, write); err != nil {
			return err
		}
	}
	return nil
}
