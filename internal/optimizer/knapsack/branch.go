package knapsack

import (
	"math"
	"slices"
)

const (
	// mostNodes keeps branch and bound under half a millisecond.
	mostNodes = 20_000
	// boundCells is the size of the table that bounds its nodes.
	boundCells = 2048
)

// tree is Horowitz and Sahni's depth-first search: as many copies as fit of the
// densest good left, then one fewer. Dantzig's bound is weak where densities
// are nearly equal, as dual prices are, so a table with the sizes rounded down
// gives a second one.
type tree struct {
	table Table
	// marks[k] stands for the goods from the kth on. There are none if a size
	// rounds to nothing.
	marks []int
	shift uint
	unit  float64

	path  []Take
	nodes int
}

func (t *tree) tabulate(e *exact) {
	t.marks, t.shift = t.marks[:0], 0
	for e.room>>t.shift > 2*boundCells {
		t.shift++
	}
	density := 0.0
	for _, g := range e.goods {
		if g.size>>t.shift == 0 {
			return
		}
		density = max(density, g.value/float64(g.size>>t.shift))
	}
	cells := int(e.room >> t.shift)
	t.unit = density * float64(cells) / Top
	t.table.Reset(cells, 0)
	for k, g := range slices.Backward(e.goods) {
		if g.size <= e.room {
			t.table.Add(k, int(g.size>>t.shift), int32(math.Ceil(g.value/t.unit)), g.copies)
		}
		t.marks = append(t.marks, t.table.Mark())
	}
	slices.Reverse(t.marks)
	e.work += t.table.Work()
}

// bound is the most value in a room from the kth good on.
func (t *tree) bound(e *exact, k int, room int64) float64 {
	bound := e.dantzig(k, room)
	if k < len(t.marks) {
		if other := float64(t.table.Best(t.marks[k], int(room>>t.shift))) * t.unit; other < bound {
			return other
		}
	}
	return bound
}

// branch searches the tree, and reports whether it came to the end.
func (t *tree) branch(e *exact) bool {
	t.path, t.nodes = t.path[:0], 0
	t.descend(e, 0, e.room, e.base)
	e.work += 15 * t.nodes
	return t.nodes < mostNodes
}

func (t *tree) descend(e *exact, from int, room int64, value float64) {
	if value > e.best {
		e.choose(value)
		for _, take := range t.path {
			e.take(take.ID, int64(take.Copies))
		}
	}
	for k := from; k < len(e.goods); k++ {
		g := &e.goods[k]
		if g.size > room {
			continue
		}
		bound := value + t.bound(e, k, room)
		if !e.promising(bound) {
			return
		}
		for copies := min(g.copies, room/g.size); copies > 0; copies-- {
			if t.nodes++; t.nodes >= mostNodes {
				e.leave(bound)
				return
			}
			rest, gained := room-copies*g.size, value+float64(copies)*g.value
			// Dantzig's bound only falls with fewer copies of the densest good.
			if copies > 1 && !e.promising(gained+e.dantzig(k+1, rest)) {
				break
			}
			t.path = append(t.path, Take{k, int(copies)})
			t.descend(e, k+1, rest, gained)
			t.path = t.path[:len(t.path)-1]
		}
	}
}
