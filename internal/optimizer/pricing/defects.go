package pricing

import "cutplan/internal/optimizer/problem"

// Patterns go around defects in Hahn's three stages: a strip may end below a
// defect, a row of stacks may end before one, and the stack that meets one
// holds pieces below and above it.

// clear reports whether a strip at y would meet no defect.
func (b *builder) clear(y, height int64) bool {
	for _, d := range b.defects {
		if y < d.Y2 && y+height > d.Y1 {
			return false
		}
	}
	return true
}

// belowDefect is the height of the tallest clear strip at y, or all the room if there is none.
func (b *builder) belowDefect(y, room int64) int64 {
	for _, d := range b.defects {
		if d.Y1 > y {
			room = min(room, d.Y1-y)
		}
	}
	return room
}

// pastDefect is the next height at which a defect ends, or top.
func (b *builder) pastDefect(y, top int64) int64 {
	for _, d := range b.defects {
		if d.Y2 > y {
			top = min(top, d.Y2)
		}
	}
	return top
}

// fillDamaged fills a strip that defects lie in, from left to right.
func (b *builder) fillDamaged(y, height int64, seed int32) {
	length := b.outline.length
	for x := int64(0); x < length && b.task.Live(); {
		next := problem.Defect{X1: length, X2: length}
		for _, d := range b.defects {
			if d.Hits(x, y, length-x, height) && d.X1 < next.X1 {
				next = d
			}
		}
		if next.X1 > x {
			x = b.fill(x, next.X1, height, seed)
		}
		// A kerf may already have taken the stacks past a thin defect.
		if x < next.X2 {
			x = b.bridge(x, y, height, next.X2)
		}
	}
}

// bridge gets from x to a defect's end or beyond: by the stack around the
// defect that loses least, or by waste. It returns where that reaches.
func (b *builder) bridge(x, y, height, end int64) int64 {
	f := b.frame
	if f.twoStage || f.exact {
		return end
	}
	// What a unit of the strip's length would be worth elsewhere.
	rate := float64(b.outline.best) / b.guide.scale / float64(b.outline.length) * float64(height) / float64(b.guide.across.Size(b.guide.across.Cells))
	best, bestGain := -1, -rate*float64(end-x)
	for k, pc := range f.pieces {
		if pc.length > b.outline.length-x {
			break
		}
		if pc.height >= height || b.left(pc.item) == 0 {
			continue
		}
		mark := len(b.journal)
		s := b.pileAround(x, y, height, k)
		b.undo(mark)
		if gain := s.worth - rate*float64(max(s.length, end-x)); s.worth > 0 && gain > bestGain {
			best, bestGain = k, gain
		}
	}
	b.task.Spend(5 * len(f.pieces) * len(f.pieces))
	if best < 0 {
		return end
	}
	mark := len(b.journal)
	s := b.pileAround(x, y, height, best)
	b.undo(mark)
	return b.lay(s, x, 1)
}

// pileAround makes the stack at x that is as long as the k-th piece, taking the
// dearest piece that fits at each clear height. It takes them from the tally.
func (b *builder) pileAround(x, y, height int64, k int) stack {
	pieces := b.frame.pieces[:k+1]
	s := stack{length: pieces[k].length}
	b.slots = b.slots[:0]
	for at := int64(0); at < height; {
		room, resume := height-at, height
		for _, d := range b.defects {
			if d.Hits(x, y+at, s.length, height-at) {
				room, resume = min(room, d.Y1-y-at), min(resume, d.Y2-y)
			}
		}
		best := piece{}
		for _, pc := range pieces {
			if pc.height <= room && pc.price > best.price && b.left(pc.item) > 0 {
				best = pc
			}
		}
		if best.price == 0 {
			at = resume
			continue
		}
		copies := int(min(room/best.height, b.left(best.item)))
		b.take(best.item, copies)
		b.slots = append(b.slots, best.slot(at, copies))
		at, s.worth = at+best.height*int64(copies), s.worth+best.price*float64(copies)
	}
	s.end = len(b.slots)
	return s
}
