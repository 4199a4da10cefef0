package pricing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/problem"
)

// List finds every pattern within the caps that is worth at least its floor,
// less those that are another with a part left off. It reports whether it did:
// it gives up past so many sets of parts, and knows no defects or fourth stage.
//
// It builds all stacks, then all strips, then all sheets. At each stage it keeps
// one arrangement, the smallest, of each set of parts, and drops what the guide
// shows cannot reach the floor.
func (pr *Pricer) List(prices []float64, caps []int64, asks []Ask, mostSets int) (patterns []*problem.Pattern, all bool) {
	// An item without a price still has to be listed.
	r := Request{Prices: slices.Clone(prices), Caps: caps}
	least := 1e-9 * max(slices.Max(prices), 1e-9)
	for i, price := range prices {
		r.Prices[i] = max(price, least)
	}
	l := &lister{Pricer: pr, caps: caps, sets: mostSets, found: map[uint64]*bundle{}}
	all = !pr.problem.Deep()
	for _, ask := range asks {
		if len(pr.problem.Stock[ask.Stock].Defects) > 0 {
			all = false
			continue
		}
		r.Asks = []Ask{ask}
		for _, f := range pr.frames {
			if f.activate(r); len(f.pieces) > 0 && (!pr.guide.compute(pr.task, f, r.Asks, true) || !l.list(f, ask)) {
				return nil, false
			}
		}
	}
	for _, sheet := range l.sheets {
		if !l.extensible(sheet) {
			patterns = append(patterns, sheet.frame.pattern(sheet.stock, sheet.frame.blocks(nil, sheet.bundle, 0, 0, 3)))
		}
	}
	return patterns, pr.task.Spend(500*len(patterns)+20*len(l.sheets)*len(caps)) && all
}

// bundle is a set of parts in a line: a piece, or another bundle with one more
// element at its end. The elements of a stack are pieces, of a strip stacks,
// and of a sheet strips.
type bundle struct {
	key uint64
	// size is along the line, and across is the room it takes as an element of the next stage.
	size, across  int64
	value         int32
	parts, count  int
	uses          []problem.Use
	base, element *bundle
	piece         piece
	// beaten is set once the same parts were found to fit in less.
	beaten bool
}

type listedSheet struct {
	*bundle
	frame *frame
	stock int
	key   uint64
}

type lister struct {
	*Pricer
	caps []int64
	// sets is how many more bundles may be made.
	sets   int
	sheets []listedSheet
	found  map[uint64]*bundle
	merged []problem.Use
}

// line is every bundle that the elements so far can make within a capacity.
type line struct {
	capacity int64
	// smallest is the least that an element takes of it.
	smallest int64
	// A line with mostCount above zero limits its elements, and so tells their number apart.
	mostTypes, mostCount int
	// hopeful reports whether a bundle can be part of a pattern that reaches the floor.
	hopeful   func(size int64, value int32) bool
	all, open []*bundle
	byKey     map[uint64]*bundle
}

func (ln *line) reset() {
	ln.all, ln.open = ln.all[:0], append(ln.open[:0], &bundle{})
	if len(ln.byKey) > 0 || ln.byKey == nil {
		ln.byKey = map[uint64]*bundle{}
	}
}

// add lets the line's bundles take any number of an element.
func (l *lister) add(ln *line, element *bundle) bool {
	made := 0
	for k := 0; k < len(ln.open) && l.sets > 0; k++ {
		base := ln.open[k]
		size, value := base.size+element.across, base.value+element.value
		if base.beaten || size > ln.capacity || !ln.hopeful(size, value) || base.parts+element.parts > l.problem.PartLimit() {
			continue
		}
		key := base.key + element.key
		index := key
		if ln.mostCount > 0 {
			index += problem.Token(-1) * uint64(base.count)
		}
		made++
		old := ln.byKey[index]
		if old != nil && old.size <= size || !l.merge(base.uses, element.uses, ln.mostTypes) {
			continue
		}
		if old != nil {
			old.beaten = true
		}
		b := &bundle{key: key, size: size, value: value, parts: base.parts + element.parts, count: base.count + 1, uses: slices.Clone(l.merged), base: base, element: element}
		ln.byKey[index], ln.all = b, append(ln.all, b)
		if size+ln.smallest <= ln.capacity && b.count != ln.mostCount {
			ln.open = append(ln.open, b)
		}
		l.sets--
		made += 5
	}
	return l.task.Spend(5*len(ln.open)+40*made) && l.sets > 0
}

// merge sets merged to the sum of two lists, and reports whether that is allowed.
func (l *lister) merge(a, b []problem.Use, mostTypes int) bool {
	l.merged = l.merged[:0]
	for len(a) > 0 || len(b) > 0 {
		var use problem.Use
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Item < b[0].Item:
			use, a = a[0], a[1:]
		case len(a) == 0 || b[0].Item < a[0].Item:
			use, b = b[0], b[1:]
		default:
			use, a, b = problem.Use{Item: a[0].Item, Copies: a[0].Copies + b[0].Copies}, a[1:], b[1:]
		}
		if int64(use.Copies) > l.caps[use.Item] {
			return false
		}
		l.merged = append(l.merged, use)
	}
	return len(l.merged) <= mostTypes
}

// list adds the sheets of one frame and stock line.
func (l *lister) list(f *frame, ask Ask) bool {
	g := &l.guide
	length, height := f.sheet(ask.Stock)
	rest := g.restTable(g.outline(length), 0)
	floor := int32(max(-1, min(ask.Floor*g.scale, 2*knapsack.Top-2))) - 1
	best := rest[g.across.Down(height)]
	if best < floor {
		return true
	}
	stacks, ok := l.stacks(f, height, best-floor)
	if !ok {
		return false
	}
	strips, ok := l.strips(f, stacks, length, func(h int64) int32 { return floor - rest[g.across.Down(height-h)] })
	if !ok || len(strips) == 0 {
		return ok
	}
	sheets := &line{capacity: height, smallest: strips[0].across, mostTypes: f.problem.TypeLimit(), mostCount: f.problem.Rules.MaxStrips}
	sheets.hopeful = func(size int64, value int32) bool { return value+rest[g.across.Down(height-size)] >= floor }
	sheets.reset()
	for _, s := range slices.Backward(strips) {
		if !l.add(sheets, s) {
			return false
		}
	}
	for _, b := range sheets.all {
		if key := b.key + problem.Token(-1-ask.Stock); b.value >= floor && l.found[key] == nil {
			l.found[key], l.sheets = b, append(l.sheets, listedSheet{b, f, ask.Stock, key})
		}
	}
	return true
}

// stacks lists them by rising height. One that is more than gap below the best
// of its size is hopeless, since putting that in its place would beat the guide.
func (l *lister) stacks(f *frame, height int64, gap int32) (stacks []*bundle, ok bool) {
	g := &l.guide
	g.pile = zeroed(g.pile, g.across.Cells+1)
	ln := &line{capacity: height, smallest: f.pieces[g.order[0]].height, mostTypes: f.problem.TypeLimit()}
	if f.twoStage {
		ln.mostCount = 1
	}
	ln.hopeful = func(size int64, value int32) bool { return f.twoStage || !g.exact() || value >= g.pile[size]-gap }
	for k, pc := range f.pieces {
		if k == 0 || f.twoStage || f.exact && pc.length != f.pieces[k-1].length {
			ln.reset()
			clear(g.pile)
		}
		knapsack.Relax(g.pile, int(g.cells[k].height), g.cells[k].value)
		before := len(ln.all)
		if !l.add(ln, &bundle{key: problem.Token(pc.item), across: pc.height, value: g.cells[k].value, parts: 1, uses: []problem.Use{{Item: pc.item, Copies: 1}}, piece: pc}) {
			return nil, false
		}
		for _, b := range ln.all[before:] {
			b.across, stacks = pc.length, append(stacks, b)
		}
	}
	slices.SortStableFunc(stacks, func(a, b *bundle) int { return cmp.Compare(a.size, b.size) })
	return stacks, true
}

// strips lists them by rising height. needed is the least value of a strip of a height.
func (l *lister) strips(f *frame, stacks []*bundle, length int64, needed func(height int64) int32) (strips []*bundle, ok bool) {
	g := &l.guide
	g.row = zeroed(g.row, g.along.Cells+1)
	ln := &line{capacity: length, smallest: f.pieces[0].length, mostTypes: f.problem.TypeLimit()}
	if f.problem.Rules.UniformStrips {
		ln.mostTypes = 1
	}
	seen := map[uint64]bool{}
	for first, end := 0, 0; first < len(stacks); first = end {
		height := stacks[first].size
		for ; end < len(stacks) && stacks[end].size == height; end++ {
			if cells := g.along.Down(stacks[end].across); stacks[end].value > g.row[cells] {
				knapsack.Relax(g.row, cells, stacks[end].value)
			}
		}
		need := needed(height)
		ln.hopeful = func(size int64, value int32) bool { return value+g.row[g.along.Down(length-size)] >= need }
		ln.reset()
		// The tallest stacks go first, and no strip begins without one.
		for k := end - 1; k >= first || k >= 0 && len(ln.all) > 0 && (!f.twoStage || !f.exact); k-- {
			ln.open[0].beaten = k < first
			if s := stacks[k]; ln.hopeful(s.across, s.value) && !l.add(ln, s) {
				return nil, false
			}
		}
		if len(ln.all) > 0 && !l.task.Spend(5*end) {
			return nil, false
		}
		for _, b := range ln.all {
			if b.value >= need && !seen[b.key] {
				seen[b.key], b.across, strips = true, height, append(strips, b)
			}
		}
	}
	return strips, true
}

// extensible reports whether a sheet is listed again with one more part.
func (l *lister) extensible(sheet listedSheet) bool {
	for item, limit := range l.caps {
		if limit > 0 && l.found[sheet.key+problem.Token(item)] != nil {
			return true
		}
	}
	return false
}

// blocks appends the pieces of a bundle at x, y: a sheet has depth 3, a strip 2 and a stack 1.
func (f *frame) blocks(blocks []problem.Block, b *bundle, x, y int64, depth int) []problem.Block {
	if depth == 0 {
		slot := b.piece.slot(y, 1)
		slot.X = x
		return append(blocks, slot)
	}
	for ; b.base != nil; b = b.base {
		if depth == 2 {
			blocks = f.blocks(blocks, b.element, x+b.base.size, y, depth-1)
		} else {
			blocks = f.blocks(blocks, b.element, x, y+b.base.size, depth-1)
		}
	}
	return blocks
}
