// Package fit makes first plans for bars by first fit and best fit, with the
// parts in their own order and by falling length. The decreasing ones use at
// most 11/9 of the fewest bars, plus a few (Johnson and others 1974).
//
// Bars that hold the same parts are kept as one bundle, so that the work does
// not grow with quantities.
package fit

import (
	"cmp"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// Bars offers the plans of the four methods, and returns. It does nothing for sheets.
func Bars(t *search.Task) {
	p := t.Problem
	if !p.Linear {
		return
	}
	given := make([]int, len(p.Items))
	for i := range given {
		given[i] = i
	}
	decreasing := slices.Clone(given)
	slices.SortStableFunc(decreasing, func(a, b int) int { return cmp.Compare(p.Items[b].Length, p.Items[a].Length) })
	for _, order := range [][]int{decreasing, given} {
		for _, first := range []bool{false, true} {
			if steps := newPacker(t, first).pack(order); t.Live() {
				t.Offer(steps)
			}
		}
	}
}

// load is the parts on a bar, as a list from the last laid to the first.
type load struct {
	item, copies int
	before       *load
}

// bundle is bars that hold the same parts, and were opened one after another.
type bundle struct {
	stock        int
	first, count int64
	room         int64
	parts, types int
	load         *load
}

// stretch is the longest part of a bar that is clear of defects.
type stretch struct{ start, length int64 }

type packer struct {
	task    *search.Task
	problem *problem.Problem
	// firstFit takes the earliest bar that has room, not the one with least.
	firstFit bool
	// open stand by rising room. Nothing more fits on those that are full.
	open, full []*bundle
	shortest   int64
	opened     int64
	// lines are the stock in the order of use, and left and clear are by stock.
	lines []int
	left  []int64
	clear []stretch
}

func newPacker(t *search.Task, firstFit bool) *packer {
	p := t.Problem
	k := &packer{task: t, problem: p, firstFit: firstFit, shortest: problem.Unlimited}
	for _, item := range p.Items {
		k.shortest = min(k.shortest, item.Length)
	}
	for line, stock := range p.Stock {
		k.lines, k.left, k.clear = append(k.lines, line), append(k.left, stock.Quantity), append(k.clear, longestStretch(stock))
	}
	rate := func(line int) float64 { return p.Charge(line) / float64(max(1, k.clear[line].length)) }
	slices.SortStableFunc(k.lines, func(a, b int) int {
		return cmp.Or(k.byUse(a, b), cmp.Compare(rate(a), rate(b)), cmp.Compare(k.clear[b].length, k.clear[a].length))
	})
	return k
}

// byUse puts the stock that is to be used first before the rest.
func (k *packer) byUse(a, b int) int {
	switch first := k.problem.Stock[a].UseFirst; {
	case first == k.problem.Stock[b].UseFirst:
		return 0
	case first:
		return -1
	default:
		return 1
	}
}

func longestStretch(stock problem.Stock) (best stretch) {
	defects := slices.SortedFunc(slices.Values(stock.Defects), func(a, b problem.Defect) int { return cmp.Compare(a.X1, b.X1) })
	start := int64(0)
	for _, d := range append(defects, problem.Defect{X1: stock.Length}) {
		if d.X1-start > best.length {
			best = stretch{start, d.X1 - start}
		}
		start = max(start, d.X2)
	}
	return best
}

// pack lays every minimum, and then fills the bars as far as the objective gains.
func (k *packer) pack(order []int) []problem.Step {
	p := k.problem
	for _, i := range order {
		k.lay(i, p.Items[i].Min, true)
	}
	if p.Objective == cutting.Value {
		density := func(i int) float64 { return p.Items[i].Value / p.Items[i].Footprint() }
		order = slices.SortedStableFunc(slices.Values(order), func(a, b int) int { return cmp.Compare(density(b), density(a)) })
	}
	for _, i := range order {
		k.lay(i, p.Items[i].Max-p.Items[i].Min, p.Objective == cutting.Value)
	}
	return k.steps()
}

// lay places copies of an item, as far as there are bars for them.
func (k *packer) lay(item int, copies int64, mayOpen bool) {
	length := k.problem.Items[item].Length
	for copies > 0 && k.task.Spend(200+len(k.open)/8) {
		b := k.take(length)
		if b == nil && mayOpen {
			b = k.start(length, copies)
		}
		if b == nil {
			return
		}
		each := min(k.fits(b, length), copies)
		filled := *b
		filled.count = min(b.count, copies/each)
		filled.room -= each * length
		filled.parts += int(each)
		if !b.load.holds(item) {
			filled.types++
		}
		filled.load = &load{item, int(each), b.load}
		b.first, b.count = b.first+filled.count, b.count-filled.count
		copies -= filled.count * each
		k.put(&filled)
		k.put(b)
	}
}

func (l *load) holds(item int) bool {
	for ; l != nil; l = l.before {
		if l.item == item {
			return true
		}
	}
	return false
}

func (k *packer) fits(b *bundle, length int64) int64 {
	return min(b.room/length, int64(k.problem.PartLimit()-b.parts))
}

// take removes the open bundle in which the method puts a part, if there is one.
func (k *packer) take(length int64) *bundle {
	at, _ := slices.BinarySearchFunc(k.open, length, func(b *bundle, length int64) int { return cmp.Compare(b.room, length) })
	if at == len(k.open) {
		return nil
	}
	if k.firstFit {
		k.task.Spend(2 * (len(k.open) - at))
		for other := at + 1; other < len(k.open); other++ {
			if k.open[other].first < k.open[at].first {
				at = other
			}
		}
	}
	b := k.open[at]
	k.open = slices.Delete(k.open, at, at+1)
	return b
}

// start opens the bars that copies of a part fill, or one for the last few.
func (k *packer) start(length, copies int64) *bundle {
	for n, line := range k.lines {
		if k.left[line] > 0 && k.clear[line].length >= length {
			b := &bundle{stock: line, first: k.opened, room: k.clear[line].length}
			b.count = min(k.left[line], max(1, copies/k.fits(b, length)))
			k.left[line] -= b.count
			k.opened += b.count
			k.task.Spend(2 * n)
			return b
		}
	}
	return nil
}

func (k *packer) put(b *bundle) {
	p := k.problem
	switch {
	case b.count == 0:
	case b.room < k.shortest || b.parts == p.PartLimit() || b.types == p.TypeLimit() && b.types < len(p.Items):
		k.full = append(k.full, b)
	default:
		at, _ := slices.BinarySearchFunc(k.open, b, func(a, b *bundle) int {
			return cmp.Or(cmp.Compare(a.room, b.room), cmp.Compare(a.first, b.first))
		})
		k.open = slices.Insert(k.open, at, b)
	}
}

// steps are the bundles in the order opened, each on the cheapest stock that holds it.
func (k *packer) steps() []problem.Step {
	bundles := slices.Concat(k.full, k.open)
	slices.SortFunc(bundles, func(a, b *bundle) int { return cmp.Compare(a.first, b.first) })
	steps := make([]problem.Step, len(bundles))
	for n, b := range bundles {
		if !k.task.Spend(300 + 100*b.types + 5*len(k.lines)) {
			return nil
		}
		stock := k.cheapest(b)
		blocks, x := make([]problem.Block, 0, b.types), k.clear[stock].start
		for l := b.load; l != nil; l = l.before {
			blocks = append(blocks, problem.Block{Item: l.item, Columns: l.copies, Rows: 1})
		}
		slices.Reverse(blocks)
		for i := range blocks {
			blocks[i].X = x
			x += int64(blocks[i].Columns) * k.problem.Items[blocks[i].Item].Length
		}
		steps[n] = problem.Step{Pattern: problem.NewPattern(stock, blocks), Count: b.count}
	}
	return steps
}

// cheapest moves a bundle to the stock that costs least, and returns that.
func (k *packer) cheapest(b *bundle) int {
	best, used := b.stock, k.clear[b.stock].length-b.room
	k.left[best] += b.count
	for _, line := range k.lines {
		if k.left[line] >= b.count && k.clear[line].length >= used &&
			cmp.Or(k.byUse(line, best), cmp.Compare(k.problem.Charge(line), k.problem.Charge(best))) < 0 {
			best = line
		}
	}
	k.left[best] -= b.count
	return best
}
