package pricing

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/search"
)

const (
	// exactSide is the longest side that gets a cell per unit: a jumbo glass
	// sheet in millimetres, or eight feet in 64ths of an inch.
	exactSide = 6500
	// coarseSide is the number of cells for any longer side.
	coarseSide = 2520
)

// guide is the best pattern with no cap on copies, in three knapsacks:
//
//	stack(w, h) = the most value of pieces no longer than w, piled up to h
//	strip(h, x) = the most value of stacks no higher than h, in a row up to x
//	sheet(y)    = the most value of full-length strips, piled up to y
//
// A stack's value only grows with w and a strip's with h. So one table serves
// all w and one all h, and each is touched only by what improves on it.
type guide struct {
	partWidthsOnly bool

	along, across knapsack.Grid
	// scale turns prices into the tables' whole values.
	scale float64
	// cells are the frame's pieces on the grids.
	cells []block
	// stacks are those that beat every lower or shorter one, by rising height.
	stacks, unsorted []block
	outlines         []outline
	pile, before     []int32
	row              []int32
	starts           []int32
	order            []int
}

// block is a piece or a stack, in cells and whole values.
type block struct {
	length, height, value int32
}

// outline is the guide for the sheets of one length.
type outline struct {
	length  int64
	cells   int
	options []option
	// best is the value of the best strip so far.
	best int32
	// rest is sheet(y), in a layer for each limit on the number of strips.
	rest   []int32
	layers int
}

// option is a strip worth trying: the best of its height, or the best that
// begins with a seed piece.
type option struct {
	height int64
	value  int32
	seed   int32
}

const noSeed = -1

func (g *guide) exact() bool { return g.along.Exact() && g.across.Exact() }

// compute fills the tables for the frame's pieces. On a coarse grid it rounds
// sizes up, or down if optimistic. It reports whether it could.
func (g *guide) compute(t *search.Task, f *frame, asks []Ask, optimistic bool) bool {
	if len(f.pieces) == 0 || !g.round(f, asks, optimistic) {
		return false
	}
	g.outlines = g.outlines[:0]
	for _, ask := range asks {
		if length, _ := f.sheet(ask.Stock); g.outline(length) == nil {
			g.outlines = slices.Grow(g.outlines, 1)[:len(g.outlines)+1]
			o := &g.outlines[len(g.outlines)-1]
			o.length, o.cells, o.options, o.best = length, g.along.Down(length), o.options[:0], 0
		}
	}
	g.stacks = g.stacks[:0]
	if !f.twoStage {
		g.pileStacks(t, f)
	}
	g.layStrips(t, f)
	for k := range g.outlines {
		g.pileStrips(t, f, &g.outlines[k])
	}
	return t.Live()
}

func (g *guide) round(f *frame, asks []Ask, optimistic bool) bool {
	length, height := f.largest(asks)
	g.along, g.across = knapsack.NewGrid(length, exactSide, coarseSide), knapsack.NewGrid(height, exactSide, coarseSide)
	g.cells, g.order = g.cells[:0], g.order[:0]
	density := 0.0
	for k, pc := range f.pieces {
		b := block{length: int32(g.along.Up(pc.length)), height: int32(g.across.Up(pc.height))}
		if optimistic {
			b = block{length: int32(g.along.Down(pc.length)), height: int32(g.across.Down(pc.height))}
		}
		if b.length == 0 || b.height == 0 {
			return false
		}
		density = max(density, pc.price/float64(b.length*b.height))
		g.cells, g.order = append(g.cells, b), append(g.order, k)
	}
	g.scale = knapsack.Top / (density * float64(g.along.Cells*g.across.Cells))
	for k, pc := range f.pieces {
		g.cells[k].value = int32(math.Ceil(pc.price * g.scale))
	}
	slices.SortFunc(g.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(f.pieces[a].height, f.pieces[b].height), a-b)
	})
	return true
}

func zeroed(cells []int32, n int) []int32 {
	cells = slices.Grow(cells[:0], n)[:n]
	clear(cells)
	return cells
}

// pileStacks lists the stacks that matter, taking pieces by rising length.
func (g *guide) pileStacks(t *search.Task, f *frame) {
	size := g.across.Cells + 1
	g.pile, g.before, g.starts = zeroed(g.pile, size), zeroed(g.before, size), zeroed(g.starts, size+1)
	g.unsorted = g.unsorted[:0]
	lowest := size
	for k, b := range g.cells {
		if b.value > g.pile[b.height] {
			knapsack.Relax(g.pile, int(b.height), b.value)
			lowest = min(lowest, int(b.height))
		}
		if k+1 < len(g.cells) && g.cells[k+1].length == b.length && (!f.exact || f.pieces[k+1].length == f.pieces[k].length) {
			continue
		}
		if lowest < size {
			pile, before, below := g.pile[lowest:], g.before[lowest:size], g.pile[lowest-1]
			for h, value := range pile {
				if value > below {
					if below = value; value > before[h] {
						g.unsorted = append(g.unsorted, block{b.length, int32(lowest + h), value})
						g.starts[lowest+h+1]++
					}
				}
			}
			copy(before, pile)
			t.Spend(len(pile))
			lowest = size
		}
		if f.exact {
			clear(g.pile)
			clear(g.before)
		}
	}
	for h := range size {
		g.starts[h+1] += g.starts[h]
	}
	g.stacks = slices.Grow(g.stacks, len(g.unsorted))[:len(g.unsorted)]
	for _, b := range g.unsorted {
		g.stacks[g.starts[b.height]] = b
		g.starts[b.height]++
	}
	t.Spend(2*size + 8*len(g.stacks))
}

// layStrips finds the options, taking stacks by rising height.
func (g *guide) layStrips(t *search.Task, f *frame) {
	g.row = zeroed(g.row, g.along.Cells+1)
	work := 0
	lay := func(b block) {
		if b.value > g.row[b.length] {
			knapsack.Relax(g.row, int(b.length), b.value)
			work += 20 + (len(g.row)-int(b.length))/16
		}
	}
	stacks, order := g.stacks, g.order
	for len(stacks) > 0 || len(order) > 0 {
		height := int32(math.MaxInt32)
		if len(order) > 0 {
			height = g.cells[order[0]].height
		}
		if len(stacks) > 0 {
			height = min(height, stacks[0].height)
		}
		for ; len(stacks) > 0 && stacks[0].height == height; stacks = stacks[1:] {
			lay(stacks[0])
		}
		seeds := 0
		for seeds < len(order) && g.cells[order[seeds]].height == height && (seeds == 0 || !f.oneKind() || f.sameKind(order[0], order[seeds])) {
			seeds++
		}
		if f.oneKind() {
			clear(g.row)
		}
		for _, k := range order[:seeds] {
			lay(g.cells[k])
		}
		if seeds > 0 || !g.partWidthsOnly {
			g.addOptions(f, int(height), order[:seeds])
		}
		order = order[seeds:]
		if work += 10; work > 50_000 {
			if !t.Spend(work) {
				return
			}
			work = 0
		}
	}
	t.Spend(work)
}

// sameKind reports whether two pieces may share a strip where oneKind holds.
func (f *frame) sameKind(a, b int) bool {
	if f.problem.Rules.UniformStrips {
		return a == b
	}
	return f.pieces[a].height == f.pieces[b].height
}

func (g *guide) addOptions(f *frame, height int, seeds []int) {
	for k := range g.outlines {
		o := &g.outlines[k]
		seeded := int32(0)
		for _, seed := range seeds {
			if b := g.cells[seed]; f.pieces[seed].length <= o.length {
				value := b.value + g.row[max(0, o.cells-int(b.length))]
				o.options = append(o.options, option{f.pieces[seed].height, value, int32(seed)})
				seeded = max(seeded, value)
			}
		}
		if value := g.row[o.cells]; value > o.best && value > seeded && !f.oneKind() {
			o.options = append(o.options, option{g.across.Size(height), value, noSeed})
		}
		o.best = max(o.best, g.row[o.cells])
	}
}

// pileStrips fills an outline's rest table.
func (g *guide) pileStrips(t *search.Task, f *frame, o *outline) {
	size := g.across.Cells + 1
	o.layers = 1
	if limit := f.problem.Rules.MaxStrips; limit > 0 && limit < (size-1)/int(g.cells[g.order[0]].height) {
		o.layers = limit + 1
	}
	o.rest = zeroed(o.rest, o.layers*size)
	top, work := o.rest[(o.layers-1)*size:], size/4
	for _, opt := range o.options {
		height := g.across.Up(opt.height)
		if opt.seed != noSeed {
			height = int(g.cells[opt.seed].height)
		}
		if o.layers == 1 && opt.value > top[height] {
			knapsack.Relax(top, height, opt.value)
			work += 20 + size/16
		}
		if o.layers > 1 && opt.value > o.rest[size+height] {
			for layer := 1; layer < o.layers; layer++ {
				cells := o.rest[layer*size+height : (layer+1)*size]
				knapsack.MaxAdd(cells, cells, o.rest[(layer-1)*size:], opt.value)
			}
			work += o.layers * size / 16
		}
	}
	t.Spend(work + 5*len(o.options))
}

func (g *guide) outline(length int64) *outline {
	for k := range g.outlines {
		if g.outlines[k].length == length {
			return &g.outlines[k]
		}
	}
	return nil
}

// restTable is sheet(y) for a sheet that already has so many strips.
func (g *guide) restTable(o *outline, strips int) []int32 {
	size := g.across.Cells + 1
	return o.rest[max(0, o.layers-1-strips)*size:][:size]
}

// worth is the price of the best pattern for a stock line.
func (g *guide) worth(f *frame, stock int) float64 {
	length, height := f.sheet(stock)
	return float64(g.restTable(g.outline(length), 0)[g.across.Down(height)]) / g.scale
}
