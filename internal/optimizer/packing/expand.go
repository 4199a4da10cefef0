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
	if kinds := row[b.kindsAt:]; len(kinds) > 0 && int(q.kinds) == len(kinds) {
		for k := range all {
			if open[count] = all[k]; row[all[k].item] > 0 && slices.Contains(kinds, int16(all[k].item)) {
				count++
			}
		}
	} else {
		for k := range all {
			open[count] = all[k]
			count += int(uint16(-row[all[k].item]) >> 15)
		}
	}
	b.open, b.leastU, b.leastV = open[:count], math.MaxInt64, math.MaxInt64
	if count > 0 {
		leastV := open[0].v
		for k := range b.open {
			leastV = min(leastV, open[k].v)
		}
		b.leastU, b.leastV = open[0].u, leastV
	}
	b.work += 150 + 2*len(all)
}

// try scores one move with every open pose. It reports whether any fits, and
// whether any does with no strip or stack made larger.
func (b *beam) try(q *partial, c child) (fits, snug bool) {
	to := &b.boards[c.board]
	// The part's corner is at (f.top, f.v0).
	f := q.after(c.how, 0, 0)
	mostU, mostV, snugU, snugV := to.u-f.top, to.v-f.v0, f.u1-f.top, f.v1-f.v0
	if c.how == newStack {
		snugV = mostV
	}
	plain := len(to.defects) == 0 && !b.strict(c.how)
	base := q.closed - q.worth + to.rate*float64(f.u0)*float64(to.v)
	open, length, reuse := b.open, float64(to.v), 0.0
	if b.stages >= 3 {
		reuse = 1 - lostAbove
	}
	k := 0
	for ; k < len(open) && open[k].u <= mostU; k++ {
		o := &open[k]
		if o.v > mostV || !plain && !b.permits(q, c.how, o) {
			continue
		}
		fits, snug = true, snug || (snugU-o.u)|(snugV-o.v) >= 0
		// Slivers and defects aside, this is the score.
		u1, v1 := max(f.u1, f.top+o.u), max(f.v1, f.v0+o.v)
		taken := float64(u1-f.u0)*(lostBeside*length+(1-lostBeside)*float64(v1)) - reuse*float64(u1-f.top-o.u)*float64(v1-f.v0)
		if base-o.price+to.rate*taken < b.list.bar {
			b.propose(q, c, o)
		}
	}
	b.work += 30 + 4*k
	return fits, snug
}

// strict reports whether a move's parts must match the one before.
func (b *beam) strict(how move) bool {
	return (b.exact || b.uniform) && int(newSheet-how) == b.stages
}

// permits reports whether the rules and defects let a pose that has room make a move.
func (b *beam) permits(q *partial, how move, o *offer) bool {
	if b.strict(how) {
		flush := how == onStack && o.v == q.v1-q.v0 || how == newStack && o.u == q.u1-q.u0
		if b.exact && !flush || b.uniform && o.item != q.last {
			return false
		}
	}
	to := &b.boards[q.board]
	b.work += 20 + 5*len(to.defects)
	f := q.around(to, how, o.u, o.v)
	return f.u1 <= to.u && f.v1 <= to.v
}

func (b *beam) propose(q *partial, c child, o *offer) {
	to := &b.boards[c.board]
	f := q.after(c.how, o.u, o.v)
	if len(to.defects) > 0 {
		f = q.around(to, c.how, o.u, o.v)
	}
	b.work += 15
	if score := q.closed - q.worth - o.price + to.rate*b.taken(to, &f); score < b.list.bar {
		c.pose = o.pose
		b.list.add(scored{score, c}, q.key+b.tokens[o.item]+f.key())
		b.work += 60
	}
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
