package shapes

import (
	"math"

	"cutplan/internal/cutting"
)

// A side is where a copy comes from as it slides towards a nest. The sliding
// itself is always worked out from the right, in a view turned to suit.
type side struct {
	transposed, mirrored bool
}

var sides = []side{{false, false}, {true, false}, {false, true}, {true, true}}

func (s side) toView(p cutting.Point) cutting.Point {
	if s.transposed {
		p[0], p[1] = p[1], p[0]
	}
	if s.mirrored {
		p[0] = -p[0]
	}
	return p
}

func (s side) fromView(p cutting.Point) cutting.Point {
	if s.mirrored {
		p[0] = -p[0]
	}
	if s.transposed {
		p[0], p[1] = p[1], p[0]
	}
	return p
}

// A segment is an edge that is not level, going up. Its lengths, in millionths, are whole numbers
// that floating point holds exactly.
type segment struct {
	x1, y1, y2 float64
	// slope is dx/dy, and (outX, outY) the unit normal to the right.
	slope, outX, outY float64
}

func (s segment) xAt(y float64) float64 { return s.x1 + s.slope*(y-s.y1) }

// A figure is one or more outlines in a side's view, and the box of their parts.
type figure struct {
	segments  []segment
	corners   []cutting.Point
	low, high cutting.Point
}

func newFigure(outlines []cutting.Polygon, length, width cutting.Length, from side) figure {
	far := from.toView(cutting.Point{length, width})
	f := figure{low: cutting.Point{min(0, far[0]), 0}, high: cutting.Point{max(0, far[0]), far[1]}}
	for _, outline := range outlines {
		for i := range outline {
			a, b := from.toView(outline[i]), from.toView(outline[(i+1)%len(outline)])
			f.corners = append(f.corners, a)
			if a[1] > b[1] {
				a, b = b, a
			}
			if a[1] < b[1] {
				dx, dy := float64(b[0]-a[0]), float64(b[1]-a[1])
				size := math.Hypot(dx, dy)
				f.segments = append(f.segments, segment{
					float64(a[0]), float64(a[1]), float64(b[1]), dx / dy, dy / size, -dx / size,
				})
			}
		}
	}
	return f
}

// slide gives the least shift along x at which the moving figure, lifted and
// coming from the right, is still a kerf from the fixed one. It is −∞ if the
// two would pass each other. The result is a proposal, to be checked exactly.
func slide(fixed, moving *figure, lift, kerf cutting.Length) float64 {
	shift, up, gap := math.Inf(-1), float64(lift), float64(kerf)
	if kerf == 0 {
		for _, a := range fixed.segments {
			for _, b := range moving.segments {
				if bottom, top := max(a.y1, b.y1+up), min(a.y2, b.y2+up); bottom < top {
					shift = max(shift, a.xAt(bottom)-b.xAt(bottom-up), a.xAt(top)-b.xAt(top-up))
				}
			}
		}
		return shift
	}
	// The nearest points are two corners, or a corner and an edge.
	for _, b := range moving.corners {
		for _, a := range fixed.corners {
			if rise := float64(b[1] + lift - a[1]); math.Abs(rise) < gap {
				shift = max(shift, float64(a[0]-b[0])+math.Sqrt(gap*gap-rise*rise))
			}
		}
		for _, a := range fixed.segments {
			if y := float64(b[1]+lift) - gap*a.outY; a.y1 <= y && y <= a.y2 {
				shift = max(shift, a.xAt(y)+gap*a.outX-float64(b[0]))
			}
		}
	}
	for _, a := range fixed.corners {
		for _, b := range moving.segments {
			if y := float64(a[1]-lift) + gap*b.outY; b.y1 <= y && y <= b.y2 {
				shift = max(shift, float64(a[0])-b.xAt(y)+gap*b.outX)
			}
		}
	}
	return shift
}
