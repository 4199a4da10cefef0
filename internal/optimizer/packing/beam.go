package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// beamMostWork limits parts × items, which is the work of a beam one wide.
	beamMostWork = 10_000_000
	// beamMostParts is where patterns that repeat leave nothing to a beam.
	beamMostParts = 5000
	// beamMostCells limits width × (parts + items), and so memory, to about 100 MB.
	beamMostCells = 4_000_000
	// beamMostWidth keeps the sorting of one level to about a millisecond.
	beamMostWidth = 12_000
	// beamMostLines is how many stock lines a beam chooses among.
	beamMostLines = 48
	// beamPatience is the width past which a pass that runs out of stock is the last.
	beamPatience = 256
	// widening is how much wider each pass is than the last.
	widening = 1.5
	// A plan whose last sheet is filled by no more than nearMiss goes to Recreate, for
	// finishShare times the work of its pass.
	nearMiss    = 0.6
	finishShare = 1.0
)

// Beam covers every minimum by iterative beam search (Fontan and Libralesso
// 2020). A pass adds one part at a time to each of its partial plans, in at most
// three stages, and keeps those whose sheets so far cost least beyond the prices
// of their parts. Passes grow wider, and each corrects the prices for the next.
//
// It returns when the task ends or width no longer helps, and at once if the
// problem has too many parts, a limit on open stacks or the value objective.
func Beam(t *search.Task) {
	p := t.Problem
	var parts int64
	for _, item := range p.Items {
		parts += item.Min
	}
	if p.Objective == cutting.Value || orderMatters(p) || len(p.Stock) == 0 ||
		parts == 0 || parts > beamMostParts || parts*int64(len(p.Items)) > beamMostWork {
		return
	}
	b := newBeam(t, int(parts))
	widest := float64(min(beamMostWidth, beamMostCells/(b.parts+b.rowSize)))
	for width := 1.0; t.Live() && !unbeatable(t); width = min(width*widening, widest) {
		began := t.Spent()
		steps := b.pass(int(width))
		if steps != nil {
			t.Offer(steps)
			b.correct(steps)
			b.finish(steps, t.Spent()-began)
		}
		if !b.crowded || steps == nil && width > beamPatience {
			return
		}
	}
}

// finish hands a plan that only just fails to save a sheet to Recreate, for work
// in proportion to the pass's.
func (b *beam) finish(steps []problem.Step, work int64) {
	last := steps[len(steps)-1].Pattern
	if b.PartArea(last) > nearMiss*b.Stock[last.Stock].Area || unbeatable(b.task) {
		return
	}
	sub := b.task.Sub(b.Problem, int64(finishShare*float64(work)))
	sub.Prove(b.task.Bound())
	if sub.Offer(steps); b.CompareMain(sub.Best(), b.task.Best()) <= 0 {
		Recreate(sub)
		b.task.Adopt(sub.Best())
	}
}

// partial is a plan that has some of the parts.
type partial struct {
	front
	// closed is the charge of the sheets before this one, and worth the price of all parts.
	closed, worth float64
	// key identifies the parts and the sheets.
	key uint64
	// parts, kinds and strips are counted on this sheet, and last is its latest item.
	parts, kinds, strips, last int32
	board                      int16
}

// level is the partial plans that have the same number of parts.
type level struct {
	plans []partial
	// rows has a row for each plan: the copies left of each item, the sheets left
	// of each line and, if they are limited, the kinds on its sheet.
	rows []int16
}

// offer is a pose that a partial plan can still add, in its board's axes.
type offer struct {
	u, v  int64
	price float64
	pose  int32
	item  int32
}

type beam struct {
	*model
	task   *search.Task
	parts  int
	boards []board
	prices []float64
	// corrections counts the passes that have corrected the prices.
	corrections int
	tokens      []uint64
	start       []int16
	// kindsAt is where a row's kinds begin.
	kindsAt, rowSize int

	// all are the offers of every pose for each axis, and open those of one plan.
	all       [2][]offer
	open      []offer
	now, next level
	list      shortlist
	trail     []child
	// crowded says that the last pass filled its width, and so may have lost a plan.
	crowded bool
	// The smallest sizes among the open offers.
	leastU, leastV int64
	work           int
}

func newBeam(t *search.Task, parts int) *beam {
	b := &beam{model: newModel(t.Problem), task: t, parts: parts}
	for i, item := range b.Items {
		b.start, b.tokens = append(b.start, int16(item.Min)), append(b.tokens, problem.Token(i))
	}
	for _, line := range b.chooseLines() {
		stock := &b.Stock[line]
		size, charge := sheetSize(stock), b.Charge(line)
		for _, axis := range b.firsts {
			b.boards = append(b.boards, board{
				line: line, axis: axis, u: size[axis], v: size[1-axis], charge: charge, rate: charge / stock.Room(),
				defects: stock.Defects, spare: len(b.start),
			})
		}
		b.start = append(b.start, int16(min(stock.Quantity, beamMostParts)))
	}
	b.kindsAt = len(b.start)
	if b.mostKinds < len(b.Items) {
		b.start = append(b.start, make([]int16, b.mostKinds)...)
	}
	b.rowSize = len(b.start)
	b.prices = b.firstPrices()
	return b
}

// chooseLines prefers stock to be used first, then what the best plan uses,
// then the cheapest room.
func (b *beam) chooseLines() []int {
	lines := make([]int, len(b.Stock))
	for line := range lines {
		lines[line] = line
	}
	best := b.task.Best()
	class := func(line int) int {
		switch {
		case best != nil && best.Used[line] > 0:
			return 0
		case b.Stock[line].UseFirst:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(lines, func(x, y int) int {
		return cmp.Or(class(x)-class(y), cmp.Compare(b.Charge(x)/b.Stock[x].Room(), b.Charge(y)/b.Stock[y].Room()))
	})
	return lines[:min(len(lines), beamMostLines)]
}

// pass is the plan of one beam of the given width, or nil if it finds none.
func (b *beam) pass(width int) []problem.Step {
	for _, axis := range b.firsts {
		b.all[axis] = b.all[axis][:0]
		for id, o := range b.poses {
			b.all[axis] = append(b.all[axis], offer{o.size[axis], o.size[1-axis], b.prices[o.item], int32(id), o.item})
		}
		slices.SortFunc(b.all[axis], func(x, y offer) int { return cmp.Or(cmp.Compare(x.u, y.u), cmp.Compare(x.v, y.v), int(x.pose-y.pose)) })
	}
	b.open = slices.Grow(b.open[:0], len(b.poses))
	b.list, b.crowded = newShortlist(width), false
	b.work += 20*width + 10*len(b.poses)
	b.trail = slices.Grow(b.trail[:0], width*b.parts)
	b.now.plans, b.now.rows = append(b.now.plans[:0], partial{}), append(b.now.rows[:0], b.start...)
	begins := make([]int, b.parts)
	for depth := range begins {
		for k := range b.now.plans {
			b.expand(int32(k))
			if !b.task.Spend(b.work) {
				return nil
			}
			b.work = 0
		}
		begins[depth] = len(b.trail)
		b.next.plans, b.next.rows = b.next.plans[:0], b.next.rows[:0]
		for _, c := range b.list.drain() {
			b.trail = append(b.trail, c.child)
			b.next.rows = append(b.next.rows, b.row(c.parent)...)
			b.next.plans = append(b.next.plans, b.apply(b.now.plans[c.parent], b.next.rows[len(b.next.rows)-b.rowSize:], c.child))
			if !b.task.Spend(40 + b.rowSize/16) {
				return nil
			}
		}
		b.crowded = b.crowded || len(b.next.plans) == width
		if b.now, b.next = b.next, b.now; len(b.now.plans) == 0 {
			return nil
		}
	}
	best := 0
	total := func(k int) float64 { return b.now.plans[k].closed + b.boards[b.now.plans[k].board].charge }
	for k := range b.now.plans {
		if problem.CompareFigures(total(k), total(best)) < 0 {
			best = k
		}
	}
	moves := make([]child, b.parts)
	for depth := len(moves) - 1; depth >= 0; depth-- {
		moves[depth] = b.trail[begins[depth]+best]
		best = int(moves[depth].parent)
	}
	return b.replay(moves)
}

func (b *beam) row(plan int32) []int16 { return b.now.rows[int(plan)*b.rowSize:][:b.rowSize] }

// apply is a partial plan after a move. It brings the plan's row up to date.
func (b *beam) apply(q partial, row []int16, c child) partial {
	to, o := &b.boards[c.board], &b.poses[c.pose]
	if c.how == newSheet {
		q = b.turnOver(q, c.board)
		row[to.spare]--
	}
	q.front = q.around(to, c.how, o.size[to.axis], o.size[1-to.axis])
	if c.how >= newStrip {
		q.strips++
	}
	if kinds := row[b.kindsAt:]; len(kinds) > 0 && !slices.Contains(kinds[:q.kinds], int16(o.item)) {
		kinds[q.kinds] = int16(o.item)
		q.kinds++
	}
	row[o.item]--
	q.parts, q.last = q.parts+1, o.item
	q.worth, q.key = q.worth+b.prices[o.item], q.key+b.tokens[o.item]
	return q
}

// turnOver closes a plan's sheet and begins an empty one.
func (b *beam) turnOver(q partial, board int16) partial {
	next := partial{closed: q.closed, worth: q.worth, key: q.key + problem.Token(-1-b.boards[board].line), board: board}
	if q.parts > 0 {
		next.closed += b.boards[q.board].charge
	}
	return next
}

// replay is the steps that a sequence of moves lays out.
func (b *beam) replay(moves []child) []problem.Step {
	var steps []problem.Step
	var q partial
	row, blocks := slices.Clone(b.start), make([]problem.Block, 0, len(moves))
	for k, c := range moves {
		q = b.apply(q, row, c)
		to, o := &b.boards[c.board], b.poses[c.pose]
		blocks = append(blocks, o.block(to.corner(q.top-o.size[to.axis], q.v0), pair{1, 1}))
		if k+1 == len(moves) || moves[k+1].how == newSheet {
			steps = append(steps, problem.Step{Pattern: problem.NewPattern(to.line, slices.Clip(blocks)), Count: 1})
			blocks = blocks[len(blocks):]
		}
	}
	b.task.Spend(100 * len(moves))
	return steps
}
