package cutting

import (
	"math/big"
	"slices"
)

// Apart reports, exactly, whether two simple polygons are at least a gap apart.
// With no gap they may touch, but not overlap.
func (p Polygon) Apart(q Polygon, gap Length) bool {
	p, q = p.anticlockwise(), q.anticlockwise()
	touch := false
	for i := range p {
		a, b := p.edge(i)
		reach := box{
			Point{min(a[0], b[0]) - gap, min(a[1], b[1]) - gap},
			Point{max(a[0], b[0]) + gap, max(a[1], b[1]) + gap},
		}
		for k := range q {
			c, d := q.edge(k)
			switch {
			case max(c[0], d[0]) < reach.low[0] || min(c[0], d[0]) > reach.high[0]:
			case max(c[1], d[1]) < reach.low[1] || min(c[1], d[1]) > reach.high[1]:
			case meet(a, b, c, d):
				if gap > 0 || overlapAt(p, i, q, k) {
					return false
				}
				touch = true
			case gap > 0 && (near(a, c, d, gap) || near(c, a, b, gap)):
				return false
			}
		}
	}
	// If one lay inside the other and touched it, that would have shown.
	return touch || !p.contains(q[0]) && !q.contains(p[0])
}

func (p Polygon) anticlockwise() Polygon {
	p = p.Corners()
	lowest := slices.Index(p, slices.MinFunc(p, func(a, b Point) int { return slices.Compare(a[:], b[:]) }))
	if corner, next := p.edge(lowest); turn(p.before(lowest), corner, next) < 0 {
		slices.Reverse(p)
	}
	return p
}

func (p Polygon) before(i int) Point { return p[(i+len(p)-1)%len(p)] }

// overlapAt reports whether two polygons overlap where an edge of each meet. It
// leaves a meeting at the end of an edge to the edge that starts there.
func overlapAt(p Polygon, i int, q Polygon, k int) bool {
	a, b := p.edge(i)
	c, d := q.edge(k)
	if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
		return true
	}
	for _, point := range []Point{a, c} {
		if point == b || point == d || !onSegment(a, b, point) || !onSegment(c, d, point) {
			continue
		}
		if first, second := p.wedgeAt(i, point), q.wedgeAt(k, point); first.holds(second.from) || second.holds(first.from) {
			return true
		}
	}
	return false
}

func onSegment(a, b, point Point) bool { return turn(a, b, point) == 0 && spans(a, b, point) }

// A wedge is the inside of a polygon around a point of its outline: the angle
// at the tip, anticlockwise from one point to another.
type wedge struct {
	tip, from, to Point
}

func (p Polygon) wedgeAt(edge int, tip Point) wedge {
	start, end := p.edge(edge)
	if tip == start {
		start = p.before(edge)
	}
	return wedge{tip, end, start}
}

// holds reports whether the way to a point is inside the wedge or along its first side.
func (w wedge) holds(point Point) bool {
	afterFrom, beforeTo := turn(w.tip, w.from, point), turn(w.tip, point, w.to)
	switch {
	case afterFrom == 0 && !spans(w.from, point, w.tip):
		return true
	case turn(w.tip, w.from, w.to) > 0:
		return afterFrom > 0 && beforeTo > 0
	}
	return afterFrom > 0 || beforeTo > 0
}

// contains is for a point that is not on the outline.
func (p Polygon) contains(point Point) bool {
	inside := false
	for i := range p {
		if a, b := p.edge(i); (a[1] > point[1]) != (b[1] > point[1]) && (turn(a, b, point) > 0) == (b[1] > a[1]) {
			inside = !inside
		}
	}
	return inside
}

// near reports whether a point is less than a gap from a, or from the segment
// ab where it faces that. The end b is the start of another segment.
func near(point, a, b Point, gap Length) bool {
	x, y, dx, dy := point[0]-a[0], point[1]-a[1], b[0]-a[0], b[1]-a[1]
	dot := func(a, b, c, d Length) *big.Int { return new(big.Int).Add(product(a, b), product(c, d)) }
	if max(x, -x, y, -y) < gap && dot(x, x, y, y).Cmp(product(gap, gap)) < 0 {
		return true
	}
	if compareProducts(x, dx, -y, dy) <= 0 || compareProducts(x-dx, dx, dy-y, dy) >= 0 {
		return false
	}
	// The distance to the line is cross / |ab|.
	cross, least := dot(x, dy, -y, dx), dot(dx, dx, dy, dy)
	return cross.Mul(cross, cross).Cmp(least.Mul(least, product(gap, gap))) < 0
}
