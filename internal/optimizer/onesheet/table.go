package onesheet

import "math"

// table is a dynamic programme over a grid for one kind of pattern. It ignores
// caps, which makes its values upper bounds for the search that keeps them.
// Methods that return a bool return false if the task ended first.
type table interface {
	// fill finds the best worth inside every cell, given each good's, and
	// returns that of the sheet.
	fill(worths []int64) (int64, bool)
	// trace draws the best pattern of the last fill, and returns its root.
	trace(k *sketch) int32
	// surround finds the best worth around every cell (Christofides and
	// Whitlock's bound), as far as patterns worth at least floor need it.
	surround(floor int64) bool
	// combine builds the rectangles of a pass, from the smallest up.
	combine(p *pass) bool
}

// dead is the worth around a cell that no pattern of interest has.
const dead = math.MinInt64 / 4

// piece is a rectangle on a line that no cut across the line improves. The
// best row of rectangles along a line needs no others.
type piece struct {
	worth int64
	size  int32
	// source is the piece's shape in the last stage, and otherwise its position.
	source int32
}

// bestCut is the best worth of a size that is cut in two along a line whose
// smaller positions are known, and the work that took. The smaller half may be
// taken to be a piece.
func bestCut(a *axis, line []int64, pieces []piece, size int32) (best int64, work int) {
	below := a.below
	for i, p := range pieces {
		if 2*p.size > size {
			return best, i
		}
		best = max(best, p.worth+line[below[size-p.size]])
	}
	return best, len(pieces)
}

// spread passes the worth around a size on to what each piece leaves of it.
func spread(a *axis, around []int64, pieces []piece, size int32, worth int64) (work int) {
	below := a.below
	for i, p := range pieces {
		if p.size >= size {
			return i
		}
		rest := below[size-p.size]
		around[rest] = max(around[rest], worth+p.worth)
	}
	return len(pieces)
}
