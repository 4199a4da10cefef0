package cutting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// Point is an x and a y.
type Point [2]Length

// Polygon is a simple polygon. Its last point joins its first.
type Polygon []Point

func (p Point) String() string { return fmt.Sprintf("[%s, %s]", p[0], p[1]) }

// Area is the area inside the polygon, in square units.
func (p Polygon) Area() float64 {
	var twice float64
	for i := range p {
		a, b := p.edge(i)
		twice += (a[0] - b[0]).Float() * (a[1] + b[1]).Float()
	}
	return math.Abs(twice) / 2
}

// twiceArea is exact, in square millionths.
func (p Polygon) twiceArea() *big.Int {
	sum := new(big.Int)
	for i := range p {
		a, b := p.edge(i)
		sum.Add(sum, product(a[0]-b[0], a[1]+b[1]))
	}
	return sum.Abs(sum)
}

func (p Polygon) edge(i int) (from, to Point) { return p[i], p[(i+1)%len(p)] }

// Shape is the outline of a placed copy in the sheet's coordinates, or its
// four corners if the part is a rectangle.
func (p Part) Shape(at Placement) Polygon {
	shape := slices.Clone(p.Outline)
	if shape == nil {
		shape = Polygon{{0, 0}, {p.Length, 0}, {p.Length, p.Width}, {0, p.Width}}
	}
	angle := p.angle(at)
	for i, point := range shape {
		x, y := point[0], point[1]
		switch angle {
		case 90:
			x, y = p.Width-y, x
		case 180:
			x, y = p.Length-x, p.Width-y
		case 270:
			x, y = y, p.Length-x
		}
		shape[i] = Point{at.X + x, at.Y + y}
	}
	return shape
}

// Corners is the polygon without repeated points, such as a last point that
// repeats the first.
func (p Polygon) Corners() Polygon {
	corners := slices.Compact(slices.Clone(p))
	if last := len(corners) - 1; last > 0 && corners[0] == corners[last] {
		return corners[:last]
	}
	return corners
}

// Check reports why the polygon is no outline for a part of the given size.
func (p Polygon) Check(length, width Length) error {
	if len(p) > MaxOutlinePoints {
		return fmt.Errorf("has %d points, more than the limit of %d", len(p), MaxOutlinePoints)
	}
	for _, point := range p {
		if point[0] < 0 || point[0] > length || point[1] < 0 || point[1] > width {
			return fmt.Errorf("has the point %s outside the part's %s × %s", point, length, width)
		}
	}
	p = p.Corners()
	if len(p) < 3 {
		return errors.New("needs at least three different points")
	}
	for i := range p {
		a, b := p.edge(i)
		_, next := p.edge((i + 1) % len(p))
		if turn(a, b, next) == 0 && (spans(a, b, next) || spans(b, next, a)) {
			return fmt.Errorf("crosses itself: it doubles back at %s", b)
		}
		for j := i + 2; j < len(p) && j-i < len(p)-1; j++ {
			if c, d := p.edge(j); meet(a, b, c, d) {
				return fmt.Errorf("crosses itself: the edge from %s to %s meets the edge from %s to %s", a, b, c, d)
			}
		}
	}
	return nil
}

// turn is 1 if c lies left of the line from a to b, -1 if right, and 0 if on it.
func turn(a, b, c Point) int {
	return compareProducts(b[0]-a[0], c[1]-a[1], b[1]-a[1], c[0]-a[0])
}

// spans reports whether c lies in the box with corners a and b.
func spans(a, b, c Point) bool {
	return min(a[0], b[0]) <= c[0] && c[0] <= max(a[0], b[0]) && min(a[1], b[1]) <= c[1] && c[1] <= max(a[1], b[1])
}

// meet reports whether the segments ab and cd share a point.
func meet(a, b, c, d Point) bool {
	for axis := range 2 {
		if max(a[axis], b[axis]) < min(c[axis], d[axis]) || max(c[axis], d[axis]) < min(a[axis], b[axis]) {
			return false
		}
	}
	return turn(a, b, c)*turn(a, b, d) <= 0 && turn(c, d, a)*turn(c, d, b) <= 0
}

// compareProducts compares a·b with c·d in 128 bits.
func compareProducts(a, b, c, d Length) int {
	leftHigh, leftLow := multiply(a, b)
	rightHigh, rightLow := multiply(c, d)
	return cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
}

func multiply(a, b Length) (high int64, low uint64) {
	unsigned, low := bits.Mul64(uint64(a), uint64(b))
	return int64(unsigned) - int64(a>>63&b) - int64(b>>63&a), low
}

func product(a, b Length) *big.Int {
	n := big.NewInt(int64(a))
	return n.Mul(n, big.NewInt(int64(b)))
}
