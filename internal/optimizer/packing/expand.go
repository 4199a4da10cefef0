package packing

import (
	"math"
	"slices"
)

// The shares of free room that count as taken: above a stack, in the rest of its
// strip, and where no part fits. The last is below one because plans that have yet
// to reach the end of a strip will have slivers too.
const (
	lostAbove  = 0.05
	lostBeside = 0.02
	lostSliver = 0.7
)

// expand puts the children of a partial plan on the shortlist. It opens a
// stack, a strip or a sheet only if no part fits the last one as it stands.
func (b *beam) expand(parent int32) {
	q, row := &b.now.plans[parent], b.row(parent)
	if q.parts > 0 && int(q.parts) < b.mostParts {
		b.collect(q, row)
		var fits, snug bool
		for how := onStack; how <= newStrip && !snug; how++ {
			if b.allows(q, how) {
				var some bool
				some, snug = b.try(q, child{parent: parent, board: q.board, how: how})
				fits = fits || some
			}
		}
		if fits {
			return
		}
	}
	for _, first := range []bool{true, false} {
		fits := false
		for k := range b.boards {
			if to := &b.boards[k]; row[to.spare] > 0 && b.Stock[to.line].UseFirst == first {
				empty := b.turnOver(*q, int16(k))
				b.collect(&empty, row)
				some, _ := b.try(&empty, child{parent: parent, board: int16(k), how: newSheet})
				fits = fits || some
			}
		}
		if fits {
			return
		}
	}
}

func (b *beam) allows(q *partial, how move) bool {
	to := &b.boards[q.board]
	switch how {
	case onStack:
		return b.stages >= 3 && to.u-q.top >= b.leastU
	case newStack:
		return b.stages >= 2 && to.v-q.v1 >= b.leastV
	default:
		return int(q.strips) < b.mostStrips && to.u-q.u1 >= b.leastU
	}
}

// collect lists the poses that a partial plan may add to its sheet.
func (b *beam) collect(q *partial, row []int16) {
	all, open, count := b.all[b.boards[q.board].axis], b.open[:len(b.poses)], 0
	leastU, leastV := int64(math.MaxInt64), int64(math.MaxInt64)
	kinds := row[b.kindsAt:]
	anyKind := len(kinds) == 0 || int(q.kinds) < len(kinds)
	for k := range all {
		if o := &all[k]; row[o.item] > 0 && (anyKind || slices.Contains(kinds, int16(o.item))) {
			open[count] = *o
			count++
			leastU, leastV = min(leastU, o.u), min(leastV, o.v)
		}
	}
	b.open, b.leastU, b.leastV = open[:count], leastU, leastV
	b.work += 150 + 2*len(all)
}

// try scores one move with every open pose. It reports whether any fits, and
// whether any does with no strip or stack made larger.
func (b *beam) try(q *partial, c child) (fits, snug bool) {
	to := &b.boards[c.board]
	// A pose must lie between least and most, and is snug up to free.
	var least, most, free pair
	bound := false
	switch c.how {
	case onStack:
		most, free = pair{to.u - q.top, to.v - q.v0}, pair{q.u1 - q.top, q.v1 - q.v0}
		if b.exact && b.stages == 3 {
			least[1], most[1] = free[1], free[1]
		}
	case newStack:
		most, free, bound = pair{to.u - q.u0, to.v - q.v1}, pair{q.u1 - q.u0, to.v - q.v1}, b.uniform
		if b.exact && b.stages == 2 {
			least[0], most[0] = free[0], free[0]
		}
	default:
		most = pair{to.u - q.u1, to.v}
	}
	base := q.closed - q.worth
	b.work += 2 * len(b.open)
	for k := range b.open {
		o := &b.open[k]
		if o.u > most[0] || o.v > most[1] || o.u < least[0] || o.v < least[1] || bound && o.item != q.last {
			continue
		}
		f := q.after(c.how, o.u, o.v)
		if len(to.defects) > 0 {
			b.work += 20 + 5*len(to.defects)
			if f = q.around(to, c.how, o.u, o.v); f.u1 > to.u || f.v1 > to.v {
				continue
			}
		}
		fits, snug = true, snug || o.u <= free[0] && o.v <= free[1]
		b.work += 6
		if score := base - o.price + to.rate*b.taken(to, &f); score < b.list.bar {
			c.pose = o.pose
			b.list.add(scored{score, c}, q.key+b.tokens[o.item]+f.key())
			b.work += 40
		}
	}
	return fits, snug
}

// taken is the room behind a front, with the share of the room ahead that is likely lost.
func (b *beam) taken(to *board, f *front) float64 {
	thick, rest := float64(f.u1-f.u0), to.v-f.v1
	taken := float64(f.u0)*float64(to.v) + float64(f.v1)*thick
	if above := f.u1 - f.top; b.stages >= 3 && above >= b.leastU {
		taken -= (1 - lostAbove) * float64(above) * float64(f.v1-f.v0)
	}
	if rest < b.leastV {
		taken += lostSliver * float64(rest) * thick
	} else {
		taken += lostBeside * float64(rest) * thick
	}
	if beyond := to.u - f.u1; beyond < b.leastU {
		taken += lostSliver * float64(beyond) * float64(to.v)
	}
	return taken
}
