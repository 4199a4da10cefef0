package pricing

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/problem"
)

// The pile table of one strip has a cell per unit up to exactPile, and else coarsePile cells.
const (
	exactPile  = 3300
	coarsePile = 840
)

// stack is a pile of pieces that a strip may take, as a range of builder.slots.
// The first piece sets its length.
type stack struct {
	length     int64
	worth      float64
	start, end int
}

// cut fills a strip at y that is at most so high, with what the pattern can
// still take. It returns nil if that is nothing, and leaves the tally as it was.
func (b *builder) cut(y, height int64, seed int32) *strip {
	defer b.undo(len(b.journal))
	b.blocks = b.blocks[:0]
	whole := b.clear(y, height)
	if whole {
		b.fill(0, b.outline.length, height, seed)
	} else {
		b.fillDamaged(y, height, seed)
	}
	if len(b.blocks) == 0 {
		return nil
	}
	s := &strip{blocks: slices.Clone(b.blocks)}
	for _, block := range s.blocks {
		s.height = max(s.height, block.Y+b.frame.height(block))
		s.worth += b.prices[block.Item] * float64(block.Columns*block.Rows)
	}
	if whole {
		b.known = append(b.known, s)
	}
	return s
}

// fill lays stacks from x towards end, beginning with the seed if the strip is
// empty, and returns where they reach.
//
// The knapsack over stacks does not see that two of them may want the same last
// copies. So its stacks are laid, densest first, while the caps allow, and the
// length that is left is solved again.
func (b *builder) fill(x, end, height int64, seed int32) int64 {
	if seed != noSeed && len(b.blocks) == 0 {
		if pc := b.frame.pieces[seed]; pc.length <= end-x && b.left(pc.item) > 0 {
			b.slots = append(b.slots[:0], pc.slot(0, 1))
			x = b.lay(stack{length: pc.length, end: 1}, x, 1)
		}
	}
	for {
		b.listStacks(end-x, height, seed)
		takes, _ := b.row.Solve(b.items, end-x)
		if !b.task.Spend(b.row.Work) || len(takes) == 0 {
			return x
		}
		density := func(take knapsack.Take) float64 { return b.items[take.ID].Value / float64(b.items[take.ID].Size) }
		slices.SortFunc(takes, func(p, q knapsack.Take) int { return cmp.Compare(density(q), density(p)) })
		complete := end-x <= exactSide
		for _, take := range takes {
			s := b.stacks[take.ID]
			times := b.times(b.slots[s.start:s.end], int64(take.Copies))
			complete = complete && times == int64(take.Copies)
			x = b.lay(s, x, int(times))
		}
		if complete {
			return x
		}
	}
}

func (pc piece) slot(y int64, copies int) problem.Block {
	return problem.Block{Item: pc.item, Y: y, Columns: 1, Rows: copies, Turned: pc.turned}
}

// lay puts copies of a stack side by side from x, and returns where they reach.
func (b *builder) lay(s stack, x int64, times int) int64 {
	if times == 0 {
		return x
	}
	for _, slot := range b.slots[s.start:s.end] {
		b.take(slot.Item, slot.Rows*times)
		slot.X = x
		if length, _ := b.frame.problem.Items[slot.Item].Size(slot.Turned != b.frame.transposed); length == s.length {
			slot.Columns = times
			b.blocks = append(b.blocks, slot)
			continue
		}
		for range times {
			b.blocks = append(b.blocks, slot)
			slot.X += s.length
		}
	}
	return x + s.length*int64(times)
}

// listStacks sets stacks and items to the best stack under each piece.
func (b *builder) listStacks(room, height int64, seed int32) {
	f := b.frame
	b.stacks, b.items, b.slots = b.stacks[:0], b.items[:0], b.slots[:0]
	grid, scale, spare := b.preparePile(room, height)
	// A stack is of no use beside a shorter one that is worth as much and never runs out.
	dominant, length := 0.0, int64(0)
	for k, pc := range f.pieces {
		if pc.length > room {
			break
		}
		if pc.height > height || f.oneKind() && !f.sameKind(k, int(seed)) {
			continue
		}
		left := b.left(pc.item)
		if left == 0 {
			continue
		}
		s := stack{length: pc.length, worth: pc.price, start: len(b.slots)}
		b.slots = append(b.slots, pc.slot(0, 1))
		if spare > 0 {
			if f.exact && pc.length != length {
				b.pile.Reset(spare, 0)
			}
			length = pc.length
			cells, value := grid.Up(pc.height), int32(math.Ceil(pc.price*scale))
			// A piece that shorter ones beat in its own height is wanted only once those run out.
			useful := cells <= spare && value > b.pile.Best(b.pile.Mark(), cells)
			if useful {
				b.pile.Add(k, cells, value, left-1)
			}
			b.topUp(&s, min(spare, grid.Cells-cells), pc.height)
			if useful && left-1 < int64(spare/cells) {
				b.pile.Add(k, cells, value, 1)
			}
		}
		if s.worth <= dominant {
			b.slots = b.slots[:s.start]
			continue
		}
		s.end = len(b.slots)
		fit := room / s.length
		times := b.times(b.slots[s.start:s.end], fit)
		if times == 0 {
			// The pile used the piece both ways round, or too many kinds of part.
			b.slots[s.start].Rows, s.end, s.worth = 1, s.start+1, pc.price
			times = min(left, fit)
		}
		if times == fit {
			dominant = max(dominant, s.worth)
		}
		b.stacks = append(b.stacks, s)
		b.items = append(b.items, knapsack.Item{Size: s.length, Value: s.worth, Copies: times})
	}
	b.task.Spend(10*len(f.pieces) + 60*len(b.stacks) + b.pile.Work())
}

// preparePile resets the table of what can lie on a piece. spare is the most
// cells that any piece leaves above it, or 0 if no two fit on each other.
func (b *builder) preparePile(room, height int64) (grid knapsack.Grid, scale float64, spare int) {
	lowest, density := height, 0.0
	for _, pc := range b.frame.pieces {
		if b.frame.twoStage || pc.length > room {
			break
		}
		if pc.height <= height && b.caps[pc.item] > b.held[pc.item] {
			lowest, density = min(lowest, pc.height), max(density, pc.price/float64(pc.height))
		}
	}
	grid = knapsack.NewGrid(height, exactPile, coarsePile)
	if 2*lowest <= height {
		scale, spare = knapsack.Top/(density*float64(height)), grid.Cells-grid.Up(lowest)
	}
	b.pile.Reset(spare, 0)
	return grid, scale, spare
}

// topUp piles the best pieces so far into so many cells of a stack, from y up.
func (b *builder) topUp(s *stack, cells int, y int64) {
	b.takes = b.pile.Trace(b.takes[:0], b.pile.Mark(), cells, 0)
	for _, take := range b.takes {
		pc := b.frame.pieces[take.ID]
		if last := &b.slots[len(b.slots)-1]; last.Item == pc.item && last.Turned == pc.turned {
			last.Rows += take.Copies
		} else {
			b.slots = append(b.slots, pc.slot(y, take.Copies))
		}
		y += pc.height * int64(take.Copies)
		s.worth += pc.price * float64(take.Copies)
	}
}
