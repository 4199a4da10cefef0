package onesheet

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/search"
)

// The first stage has one line where the others have hundreds, and it is where
// caps bind, so a pass keeps this many times more rectangles in its cells.
const firstStageWidth = 16

// stagedTable is Beasley's recursion for a limited number of stages. A stage
// lays rectangles of the next stage in a row, so each of its lines is one
// knapsack, and the last stage lays parts. With two stages it is Gilmore and
// Gomory's method.
type stagedTable struct {
	task   *search.Task
	sheet  *sheet
	grid   grid
	stages []stage
	// trim is whether a row of the last stage may hold parts narrower than itself.
	trim    bool
	offered []piece
}

type stage struct {
	along int
	// rows stand by rising width.
	rows []row
}

// row is the knapsack of one stage at one width.
type row struct {
	across int32
	// In the last stage, own are the shapes exactly as wide as the row, and
	// shapes all that it may hold, by rising length.
	own, shapes    []int32
	inside, around []int64
	pieces         []piece
}

func newStagedTable(t *search.Task, s *sheet, g grid, stages, firstAlong int) *stagedTable {
	table := &stagedTable{task: t, sheet: s, grid: g, stages: make([]stage, stages), trim: s.problem.Rules.TrimCut}
	for k := range table.stages {
		st := &table.stages[k]
		st.along = (firstAlong + k) % 2
		widest := g.axes[1-st.along].last()
		switch k {
		case stages - 1:
			st.rows = table.partRows(st.along)
		case 0:
			st.rows = []row{{across: widest}}
		default:
			for across := range widest {
				st.rows = append(st.rows, row{across: across + 1})
			}
		}
		for r := range st.rows {
			st.rows[r].inside = make([]int64, len(g.axes[st.along].points))
		}
	}
	return table
}

// partRows makes the rows of the last stage: one for each width of part.
func (t *stagedTable) partRows(along int) (rows []row) {
	width := func(shape int32) int64 {
		if t.trim {
			return int64(t.grid.cellOf(shape)[1-along])
		}
		return t.sheet.shapes[shape].size[1-along]
	}
	byLength := func(a, b int32) int { return cmp.Compare(t.grid.cellOf(a)[along], t.grid.cellOf(b)[along]) }
	order := make([]int32, len(t.sheet.shapes))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(width(a), width(b)), byLength(a, b)) })
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && width(order[to]) == width(order[from]) {
			to++
		}
		r := row{across: t.grid.cellOf(order[from])[1-along], own: order[from:to], shapes: order[from:to]}
		if t.trim && from > 0 {
			r.shapes = slices.Concat(rows[len(rows)-1].shapes, r.own)
			slices.SortStableFunc(r.shapes, byLength)
		}
		rows = append(rows, r)
	}
	return rows
}

func (t *stagedTable) fill(worths []int64) (int64, bool) {
	for k, st := range slices.Backward(t.stages) {
		a := t.grid.axes[st.along]
		for r := range st.rows {
			row := &st.rows[r]
			t.offered = t.offered[:0]
			for _, shape := range row.shapes {
				t.offered = append(t.offered, piece{worths[t.sheet.shapes[shape].good], a.points[a.above[a.sizes[shape]]], shape})
			}
			if k+1 < len(t.stages) {
				rows := t.stages[k+1].rows
				for n := range rows {
					t.offered = append(t.offered, piece{rows[n].inside[row.across], a.points[rows[n].across], int32(n)})
				}
			}
			if !t.task.Spend(row.pack(a, t.offered)) {
				return 0, false
			}
		}
	}
	inside := t.stages[0].rows[0].inside
	return inside[len(inside)-1], true
}

// pack solves the row's knapsack over pieces offered by rising size.
func (r *row) pack(a *axis, offered []piece) (work int) {
	work = 3*len(a.points) + 4*len(offered)
	r.pieces = r.pieces[:0]
	for at := 1; at < len(a.points); at++ {
		size := a.points[at]
		best, tried := bestCut(a, r.inside, r.pieces, size)
		best = max(best, r.inside[at-1])
		for ; len(offered) > 0 && offered[0].size == size; offered = offered[1:] {
			if offered[0].worth > best {
				best = offered[0].worth
				r.pieces = append(r.pieces, offered[0])
			}
		}
		r.inside[at] = best
		work += tried
	}
	return work
}

func (t *stagedTable) trace(k *sketch) int32 {
	return t.traceRow(k, 0, 0, t.grid.axes[t.stages[0].along].last())
}

func (t *stagedTable) traceRow(k *sketch, stage int, index, at int32) int32 {
	along, r := t.stages[stage].along, &t.stages[stage].rows[index]
	a, root := t.grid.axes[along], int32(nothing)
	for r.inside[at] > 0 {
		var chosen piece
		var best int64
		for _, p := range r.pieces {
			if p.size <= a.points[at] && p.worth+r.inside[a.below[a.points[at]-p.size]] >= best {
				chosen, best = p, p.worth+r.inside[a.below[a.points[at]-p.size]]
			}
		}
		if stage == len(t.stages)-1 {
			root = k.join(root, k.part(chosen.source), along)
		} else {
			root = k.join(root, t.traceRow(k, stage+1, chosen.source, r.across), along)
		}
		at = a.below[a.points[at]-chosen.size]
	}
	return root
}

func (t *stagedTable) surround(floor int64) bool {
	for k, st := range t.stages {
		a := t.grid.axes[st.along]
		for n := range st.rows {
			r := &st.rows[n]
			if r.around == nil {
				r.around = make([]int64, len(r.inside))
			}
			for at := range r.around {
				r.around[at] = dead
			}
			if k == 0 {
				r.around[a.last()] = 0
			} else {
				outer := t.stages[k-1].rows
				for o := range outer {
					r.around[outer[o].across] = outer[o].around[r.across]
				}
			}
			work, worth := 5*len(r.around), int64(dead)
			for at := a.last(); at > 0; at-- {
				if r.around[at] > worth && r.around[at]+r.inside[at] >= floor {
					work += spread(a, r.around, r.pieces, a.points[at], r.around[at])
				}
				worth = max(worth, r.around[at])
				r.around[at] = worth
			}
			if !t.task.Spend(work) {
				return false
			}
		}
	}
	return true
}

// finished are the rectangles that one cell of a stage hands to the stage before.
type finished struct {
	at     int32
	builds span
}

func (t *stagedTable) combine(p *pass) bool {
	var fresh [][]finished
	for k, st := range slices.Backward(t.stages) {
		a, last := t.grid.axes[st.along], k == len(t.stages)-1
		width := p.width
		if k == 0 {
			width, p.end = width*firstStageWidth, t.grid.whole()
		}
		// A rectangle's length in this stage is its width in the stage before.
		made := make([][]finished, len(a.points))
		stocks := make([]stock, len(a.points))
		l := line{axis: a, along: st.along, builds: make([]span, len(a.points))}
		seeds := make([][]span, len(a.points))
		taken := int32(0)
		p.seen.reset()
		for n := range st.rows {
			r := &st.rows[n]
			if last && !t.trim {
				clear(stocks)
				p.seen.reset()
			}
			for _, shape := range r.own {
				at := t.grid.cellOf(shape)[st.along]
				seeds[at] = append(seeds[at], span{shape, shape + 1})
			}
			for ; !last && taken <= r.across; taken++ {
				for _, f := range fresh[taken] {
					seeds[f.at] = append(seeds[f.at], f.builds)
				}
			}
			l.groups = l.groups[:0]
			clear(l.builds)
			for at := int32(1); at <= a.last(); at++ {
				if len(seeds[at]) > 0 {
					stocks[at] = p.restock(stocks[at], seeds[at], anyJoin, width)
				}
				if p.open(oriented(st.along, at, r.across), r.inside[at], r.around[at], width) {
					p.seed(seeds[at])
					p.extend(&l, at)
					if l.builds[at] = p.close(); l.builds[at].len() > 0 {
						made[at] = append(made[at], finished{r.across, l.builds[at]})
					}
					p.supply(&l, at, stocks[at])
				}
				seeds[at] = seeds[at][:0]
			}
			if !p.spend(4 * len(a.points)) {
				return false
			}
		}
		fresh = made
	}
	return true
}
