package onesheet

import (
	"math"
	"slices"
)

const (
	// longestAxis is the most units along a sheet that are kept as they are.
	longestAxis = 1 << 17
	// mostPoints keeps the work on one line of a table near a millisecond.
	mostPoints = 4096
	// gridTries is the number of coarse grids among which the best is chosen.
	gridTries = 48
)

// rounding says which way sizes move where a grid is too coarse for them.
type rounding int

const (
	// up makes parts larger, so that every pattern on the grid can be cut.
	up rounding = iota
	// down makes parts smaller, so that no pattern beats a bound on the grid.
	down
)

// axis holds the sizes along one side of a sheet at which a cut is worth
// making. Herz's normal sizes are the sums of parts' sizes. Of those, only the
// largest that fits beside each other one is needed (Scheithauer and Terno's
// raster points). A position is an index into points.
type axis struct {
	points []int32
	// below and above are the nearest positions to each size.
	below, above []int32
	// sizes are those of the shapes, in the axis's units.
	sizes []int32
}

func (a *axis) last() int32 { return int32(len(a.points) - 1) }

// rest is the position that is left of whole when part is cut off.
func (a *axis) rest(whole, part int32) int32 { return a.below[a.points[whole]-a.points[part]] }

// newAxis makes the axis of a given number of units for a side of a given
// length. It is nil if a size rounds to nothing.
func newAxis(sizes []int64, length, units int64, way rounding) *axis {
	a := &axis{sizes: make([]int32, len(sizes)), below: make([]int32, units+1)}
	for i, size := range sizes {
		if a.sizes[i] = int32(rescale(size, length, units, way)); a.sizes[i] == 0 {
			return nil
		}
	}
	normal := make([]bool, units+1)
	normal[0] = true
	for _, size := range slices.Sorted(slices.Values(a.sizes)) {
		if !normal[size] {
			for x, reached := range normal[:len(normal)-int(size)] {
				normal[x+int(size)] = normal[x+int(size)] || reached
			}
		}
	}
	wanted, largest := make([]bool, units+1), 0
	wanted[0] = true
	for x := range normal {
		if normal[x] {
			largest = x
		}
		wanted[largest] = wanted[largest] || normal[int(units)-x]
	}
	for x := range wanted {
		if wanted[x] {
			a.points = append(a.points, int32(x))
			for len(a.above) <= x {
				a.above = append(a.above, a.last())
			}
		}
		a.below[x] = a.last()
	}
	return a
}

func rescale(size, length, units int64, way rounding) int64 {
	if way == up {
		return (size*units + length - 1) / length
	}
	return size * units / length
}

// coarseAxis makes an axis of at most the given units, and takes the number
// that changes the sizes least.
func coarseAxis(sizes []int64, length, most int64, way rounding) *axis {
	best, least := most, math.Inf(1)
	for units := most; units > max(most-gridTries, most/2); units-- {
		change := 0.0
		for _, size := range sizes {
			change += math.Abs(float64(rescale(size, length, units, way)*length)/float64(size*units) - 1)
		}
		if change < least {
			best, least = units, change
		}
	}
	return newAxis(sizes, length, best, way)
}

// grid is a sheet's two axes.
type grid struct {
	axes [2]*axis
	// exact is whether no size was rounded.
	exact bool
}

func (g grid) cells() int { return len(g.axes[0].points) * len(g.axes[1].points) }

// newGrid makes a grid of at most the given cells. It fails if a size rounds
// to nothing.
func newGrid(s *sheet, cells int, way rounding) (g grid, ok bool) {
	var sizes [2][]int64
	points := [2]int{math.MaxInt32, math.MaxInt32}
	for d, length := range s.size {
		for _, shape := range s.shapes {
			sizes[d] = append(sizes[d], shape.size[d])
		}
		if length <= longestAxis {
			g.axes[d] = newAxis(sizes[d], length, length, way)
			points[d] = len(g.axes[d].points)
		}
	}
	g.exact = true
	fewer := 0
	if points[1] < points[0] {
		fewer = 1
	}
	most := int(math.Sqrt(float64(cells)))
	if points[1-fewer] <= cells/points[fewer] {
		most = points[fewer]
	}
	for _, d := range []int{fewer, 1 - fewer} {
		if most = min(most, mostPoints); points[d] > most {
			g.exact = false
			if g.axes[d] = coarseAxis(sizes[d], s.size[d], int64(most), way); g.axes[d] == nil {
				return g, false
			}
		}
		most = cells / len(g.axes[d].points)
	}
	return g, true
}

// cell is a rectangle on the grid, as a position on each axis.
type cell [2]int32

// oriented is the cell with one position along an axis and another across it.
func oriented(along int, at, across int32) (c cell) {
	c[along], c[1-along] = at, across
	return c
}

// whole is the cell of the whole sheet.
func (g grid) whole() cell { return cell{g.axes[0].last(), g.axes[1].last()} }

// cellOf is the least cell that holds a shape.
func (g grid) cellOf(shape int32) cell {
	x, y := g.axes[0], g.axes[1]
	return cell{x.above[x.sizes[shape]], y.above[y.sizes[shape]]}
}
