package knapsack

import "math/bits"

// Grid maps sizes to the cells of a table. It is exact where the capacity is
// small enough to have a cell per unit.
type Grid struct {
	capacity int64
	Cells    int
}

// NewGrid makes an exact grid if the capacity is at most exactUpTo, and else
// one of so many cells. With a count that has many divisors, such as 2520,
// equal items that fill the capacity exactly still fit after rounding up.
func NewGrid(capacity int64, exactUpTo, cells int) Grid {
	if capacity <= int64(exactUpTo) {
		cells = int(capacity)
	}
	return Grid{capacity, cells}
}

// Exact reports whether nothing is rounded.
func (g Grid) Exact() bool { return g.capacity == int64(g.Cells) }

// Down is the whole cells in a size, which is at most the capacity. Whatever
// fits still fits when all sizes are rounded down, which is what a bound needs.
func (g Grid) Down(size int64) int {
	if g.Exact() {
		return int(size)
	}
	cells, _ := g.scale(size)
	return cells
}

// Up is the cells that a size touches. Whatever fits with items rounded up and
// the room rounded down really fits.
func (g Grid) Up(size int64) int {
	if g.Exact() {
		return int(size)
	}
	cells, rest := g.scale(size)
	if rest > 0 {
		cells++
	}
	return cells
}

// Size is the greatest size that Up maps to so many cells.
func (g Grid) Size(cells int) int64 {
	if g.Exact() {
		return int64(cells)
	}
	return int64(cells) * g.capacity / int64(g.Cells)
}

func (g Grid) scale(size int64) (cells int, rest uint64) {
	high, low := bits.Mul64(uint64(size), uint64(g.Cells))
	whole, rest := bits.Div64(high, low, uint64(g.capacity))
	return int(whole), rest
}
