package pricing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// builder cuts a sheet strip by strip. Each time it tries the options that the
// guide rates best, and keeps the strip that does best together with what the
// guide expects of the room it leaves.
type builder struct {
	tally
	task *search.Task

	frame   *frame
	guide   *guide
	outline *outline
	prices  []float64
	defects []problem.Defect
	// tries is the number of options cut for each strip of a pattern.
	tries int
	// tried has each option's latest strip, and known every strip cut for this sheet.
	tried []trial
	known []*strip
	level int
	// Caps make strips fall short of the guide. The ratio of these two
	// discounts what it expects.
	reached, expected float64

	// The rest is working space for cutting one strip.
	blocks []problem.Block
	slots  []problem.Block
	stacks []stack
	items  []knapsack.Item
	takes  []knapsack.Take
	pile   knapsack.Table
	row    knapsack.Solver
}

// strip is a full-length strip, with its blocks at y = 0.
type strip struct {
	height int64
	worth  float64
	blocks []problem.Block
}

type trial struct {
	strip *strip
	level int
}

// placed is a strip repeated from a height upwards.
type placed struct {
	*strip
	y     int64
	count int
}

func (b *builder) init(t *search.Task) {
	b.task = t
	b.held, b.wanted = make([]int64, len(t.Problem.Items)), make([]int64, len(t.Problem.Items))
}

// patterns builds for the k-th ask: the best pattern it can, and then others
// that begin with a different strip.
func (b *builder) patterns(f *frame, g *guide, r Request, k int, found *harvest) {
	stock := r.Asks[k].Stock
	length, height := f.sheet(stock)
	// A coarse guide underrates the sheet, by up to a cell for each piece.
	floor := r.Asks[k].Floor * g.scale
	if !g.exact() {
		floor *= 0.98
	}
	if g.worth(f, stock)*g.scale <= floor && g.exact() {
		return
	}
	b.frame, b.guide, b.outline, b.prices, b.defects = f, g, g.outline(length), r.Prices, f.defects(stock)
	b.tries, b.row.Core = 3, 32
	if r.Thorough {
		b.tries, b.row.Core = 10, 0
	}
	options := b.outline.options
	b.tried, b.known = slices.Grow(b.tried[:0], len(options))[:len(options)], b.known[:0]
	clear(b.tried)
	b.reached, b.expected = 0, 0
	b.begin(f.problem, r)
	covered := make(map[int]bool)
	build := func(first int) {
		pattern := b.pattern(stock, first)
		if found.offer(k, pattern); pattern != nil {
			for _, use := range pattern.Uses {
				covered[use.Item] = true
			}
		}
	}
	build(-1)
	if r.Most <= 1 {
		return
	}
	rest := g.restTable(b.outline, 1)
	total := func(o int) int32 { return options[o].value + rest[g.across.Down(height-options[o].height)] }
	var firsts []int
	for o, opt := range options {
		if opt.height <= height && float64(total(o)) > floor {
			firsts = append(firsts, o)
		}
	}
	slices.SortFunc(firsts, func(a, b int) int { return cmp.Or(cmp.Compare(total(b), total(a)), a-b) })
	// Seeds bring in items that no pattern has yet. Plain heights mostly repeat each other.
	left, plain := r.Most-1, (r.Most+2)/3
	for _, o := range firsts {
		seed := options[o].seed
		switch {
		case left == 0 || !b.task.Live():
			return
		case seed == noSeed && (plain == 0 || b.tried[o].strip != nil), seed != noSeed && covered[f.pieces[seed].item] && !r.Thorough:
			continue
		case seed == noSeed:
			plain--
		}
		build(o)
		left--
	}
}

// pattern builds one pattern, beginning with an option unless first is negative.
func (b *builder) pattern(stock, first int) *problem.Pattern {
	defer b.undo(0)
	_, top := b.frame.sheet(stock)
	var pile []placed
	limit := b.frame.problem.Rules.MaxStrips
	for y, count := int64(0), 0; y < top && (limit == 0 || count < limit) && b.task.Live(); {
		var s *strip
		if b.level++; count == 0 && first >= 0 {
			s = b.try(first, y, top-y)
		}
		if s == nil {
			s = b.bestStrip(y, top-y, count)
		}
		if s == nil {
			y = b.pastDefect(y, top)
			continue
		}
		// A pattern of very many strips would take too long to choose one by one.
		repeat := max(1, (top-y)/s.height-40)
		if len(b.defects) > 0 || limit > 0 || count < 60 {
			repeat = 1
		}
		repeat = b.times(s.blocks, repeat)
		for _, block := range s.blocks {
			b.take(block.Item, block.Columns*block.Rows*int(repeat))
		}
		if n := len(pile); n > 0 && pile[n-1].strip == s && pile[n-1].y+int64(pile[n-1].count)*s.height == y {
			pile[n-1].count += int(repeat)
		} else {
			pile = append(pile, placed{s, y, int(repeat)})
		}
		y, count = y+repeat*s.height, count+int(repeat)
	}
	return b.frame.pattern(stock, b.frame.unfold(pile))
}

// unfold lists the blocks of a pile of strips.
func (f *frame) unfold(pile []placed) []problem.Block {
	n := 0
	for _, s := range pile {
		n += len(s.blocks)
	}
	blocks := make([]problem.Block, 0, n)
	for _, s := range pile {
		for _, block := range s.blocks {
			block.Y += s.y
			if f.height(block) == s.height {
				block.Rows *= s.count
				blocks = append(blocks, block)
				continue
			}
			for range s.count {
				blocks = append(blocks, block)
				block.Y += s.height
			}
		}
	}
	return blocks
}

// bestStrip chooses the strip to lie at y, under so much room and over so many strips.
func (b *builder) bestStrip(y, room int64, strips int) *strip {
	g, options := b.guide, b.outline.options
	rest := g.restTable(b.outline, strips+1)
	discount := 1.0
	if b.expected > 0 {
		discount = min(1, b.reached/b.expected)
	}
	outlook := func(height int64) float64 { return discount * float64(rest[g.across.Down(room-height)]) / g.scale }
	var best *strip
	bestScore := 0.0
	consider := func(s *strip) {
		if s != nil && s.height <= room {
			if score := s.worth + outlook(s.height); score > bestScore && b.times(s.blocks, 1) == 1 {
				best, bestScore = s, score
			}
		}
	}
	for _, s := range b.known {
		if b.clear(y, s.height) {
			consider(s)
		}
	}
	for range b.tries {
		// The guide's values are rounded up, so what it promises is never quite reached.
		next, nextScore := -1, bestScore*(1+1e-6)
		for o, opt := range options {
			if opt.height > room {
				break
			}
			worth, last := float64(opt.value)/g.scale, b.tried[o]
			if last.strip != nil {
				worth = min(worth, last.strip.worth)
			}
			if score := worth + outlook(opt.height); score > nextScore && last.level != b.level &&
				(opt.seed == noSeed || b.left(b.frame.pieces[opt.seed].item) > 0) {
				next, nextScore = o, score
			}
		}
		b.task.Spend(4*len(options) + 5*len(b.known))
		if next < 0 {
			break
		}
		consider(b.try(next, y, room))
	}
	if b.frame.oneKind() || g.partWidthsOnly {
		return best
	}
	if below := b.belowDefect(y, room); below < room {
		consider(b.cut(y, below, noSeed))
	}
	// The last strip may as well have all the room.
	if best == nil || outlook(best.height) == 0 && best.height < room && (discount < 0.9999 || !g.exact()) {
		consider(b.cut(y, room, noSeed))
	}
	return best
}

// try cuts an option's strip.
func (b *builder) try(o int, y, room int64) *strip {
	opt := b.outline.options[o]
	if opt.height > room {
		return nil
	}
	s := b.cut(y, opt.height, opt.seed)
	b.tried[o].level = b.level
	if s != nil && b.clear(y, opt.height) {
		b.tried[o].strip = s
		b.reached += s.worth
		b.expected += float64(opt.value) / b.guide.scale
	}
	return s
}
