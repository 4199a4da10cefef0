package packing

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// index finds the first pose, in some order of preference, that fits a space.
// It is a binary tree over that order whose nodes know the least length, width
// and area below them. In an order by length or width, a search is logarithmic.
type index struct {
	poses []pose
	order []int32
	// rank is the place of each pose in order.
	rank  []int32
	least []extent
}

type extent struct {
	size pair
	area float64
}

var absent = extent{pair{math.MaxInt64, math.MaxInt64}, math.MaxFloat64}

// newIndex orders the poses by two falling keys, and then as they stand. All
// start hidden.
func newIndex(poses []pose, keys func(pose) (major, minor float64)) *index {
	type keyed struct {
		major, minor float64
		id           int32
	}
	sorted := make([]keyed, len(poses))
	for id, o := range poses {
		major, minor := keys(o)
		sorted[id] = keyed{major, minor, int32(id)}
	}
	slices.SortFunc(sorted, func(a, b keyed) int {
		switch {
		case a.major > b.major:
			return -1
		case a.major < b.major:
			return 1
		}
		return cmp.Or(cmp.Compare(b.minor, a.minor), cmp.Compare(a.id, b.id))
	})
	x := &index{
		poses: poses, order: make([]int32, len(poses)), rank: make([]int32, len(poses)),
		least: slices.Repeat([]extent{absent}, 2<<bits.Len(uint(len(poses)))),
	}
	for rank, k := range sorted {
		x.order[rank], x.rank[k.id] = k.id, int32(rank)
	}
	return x
}

// bySide prefers the poses that reach farthest along an axis.
func bySide(poses []pose, axis int) *index {
	return newIndex(poses, func(o pose) (float64, float64) { return float64(o.size[axis]), float64(o.size[1-axis]) })
}

// byScore prefers the items with the highest score, and earlier ones on ties.
func byScore(poses []pose, score []float64) *index {
	return newIndex(poses, func(o pose) (float64, float64) { return score[o.item], 0 })
}

// show lets searches find a pose, or hides it from them.
func (x *index) show(id int32, shown bool) {
	node, e := len(x.least)/2+int(x.rank[id]), absent
	if shown {
		e = extent{x.poses[id].size, x.poses[id].size.area()}
	}
	for node > 0 && x.least[node] != e {
		x.least[node] = e
		other := &x.least[node^1]
		e.size = pair{min(e.size[0], other.size[0]), min(e.size[1], other.size[1])}
		if other.area < e.area {
			e.area = other.area
		}
		node /= 2
	}
}

// find is the first pose from a rank on that fits the room.
func (x *index) find(room pair, from int32) (id int32, ok bool) {
	leaves, node, area := len(x.least)/2, 1, room.area()
	if from > 0 {
		node = leaves + int(from)
	}
	for {
		if e := &x.least[node]; e.size[0] <= room[0] && e.size[1] <= room[1] && e.area <= area {
			if node >= leaves {
				return x.order[node-leaves], true
			}
			node *= 2
			continue
		}
		node++
		if node >>= bits.TrailingZeros(uint(node)); node == 1 {
			return 0, false
		}
	}
}
