package mesh

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A patch is a sheet, not a body with holes, when its lids have this share of its own area. A hemisphere's has half.
	sheetLids = 0.7
	// A mesh is a patchwork when sheets make up this share of it.
	patchworkSheets = 0.3
	// thinnest is the least volume, per area in the unit cube, that is more than rounding.
	thinnest = 2.0 / weldSteps
	// cavityWork bounds the triangles that are tested in the search for cavities.
	cavityWork = 200_000_000
)

// body is a closed surface whose triangles all face one way.
type body struct {
	triangles []triangle
	volume    float64
	patched   bool
}

// mend makes a solid of faces that may have holes, cracks, loose or overlapping parts, repeats and flipped normals.
func mend(p *polygons) (*Solid, error) {
	if len(p.ends) == 0 {
		return nil, p.noFaces()
	}
	low, high := p.bounds()
	extent := high.minus(low)
	whole, size, err := weld(p)
	if err != nil {
		return nil, err
	}
	var (
		bodies                   []body
		unclosed                 []triangle
		area, sheetArea, opening float64
	)
	for _, piece := range whole.pieces() {
		pieceArea, volume := surface{whole.vertices, piece}.measure()
		if math.Abs(volume) > thinnest*pieceArea && len(rim(piece)) == 0 {
			bodies, area = append(bodies, body{piece, volume, false}), area+pieceArea
			continue
		}
		for _, patch := range patches(distinct(piece)) {
			before := len(whole.vertices)
			lids := whole.lids(patch)
			holeCount := len(whole.vertices) - before
			patchArea, patchVolume := surface{whole.vertices, patch}.measure()
			lidArea, lidVolume := surface{whole.vertices, lids}.measure()
			if area += patchArea; lidArea > sheetLids*patchArea {
				sheetArea += patchArea
			}
			if holeCount > 1 || holeCount == 1 && lidArea <= sheetLids*patchArea { // A lone sheet's rim is no opening.
				opening = max(opening, 2*math.Sqrt(lidArea/float64(holeCount)/math.Pi))
			}
			if len(lids) > 0 {
				unclosed = append(unclosed, patch...)
			}
			if volume := patchVolume + lidVolume; math.Abs(volume) > thinnest*patchArea {
				bodies = append(bodies, body{append(patch, lids...), volume, len(lids) > 0})
			}
		}
	}
	solid := &Solid{Size: size, Corner: low, Length: slices.Max(extent[:]), Opening: opening, faces: byHeight(whole, 1)}
	if sheetArea > patchworkSheets*area {
		solid.patchwork = vote(surface{whole.vertices, unclosed}, size)
	}
	if solid.patchwork != nil {
		bodies = slices.DeleteFunc(bodies, func(b body) bool { return b.patched })
	}
	solid.closed = byHeight(faceOutward(whole.vertices, bodies), 1)
	return solid, nil
}

// faceOutward joins the bodies, each with a positive volume unless it is a cavity:
// a body that faces the other way from the largest, and lies wholly within the others.
func faceOutward(vertices []vector, bodies []body) surface {
	slices.SortStableFunc(bodies, func(a, b body) int { return cmp.Compare(math.Abs(b.volume), math.Abs(a.volume)) })
	all := surface{vertices: vertices}
	work := cavityWork
	for _, b := range bodies {
		cavity := !b.patched && b.volume*bodies[0].volume < 0 && all.holds(b.triangles, &work)
		for _, t := range b.triangles {
			if (b.volume < 0) != cavity {
				t = t.reversed()
			}
			all.triangles = append(all.triangles, t)
		}
	}
	return all
}

// holds reports whether a closed surface surrounds some triangles' outermost vertices in 26 directions.
func (s surface) holds(inner []triangle, work *int) bool {
	for i := range 27 {
		direction := vector{float64(i%3 - 1), float64(i/3%3 - 1), float64(i/9 - 1)}
		farthest := s.vertices[inner[0][0]]
		for _, t := range inner {
			for _, corner := range t {
				if v := s.vertices[corner]; v.dot(direction) > farthest.dot(direction) {
					farthest = v
				}
			}
		}
		if *work -= len(s.triangles); *work < 0 || s.winding(farthest) <= 0 {
			return false
		}
	}
	return true
}

// winding counts how many times a closed surface goes round a point.
func (s surface) winding(p vector) int {
	total := 0
	for _, t := range s.triangles {
		if cut, ok := s.slice(t, viewAlong(2), p[1]); ok && cut.left <= p[0] && p[0] < cut.right && cut.depth(p[0]) < p[2] {
			total += cut.entering
		}
	}
	return total
}
