package pricing

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/problem"
)

// barCells is the most cells, over all its rows, of the table for bars.
const barCells = 4 << 20

// bars is the working space for pricing linear stock.
type bars struct {
	table  knapsack.Table
	solver knapsack.Solver
	takes  []knapsack.Take
	items  []knapsack.Item
}

// priceBars prices linear stock by one bounded knapsack, which is exact for the
// caps and the knives and answers every length at once. It reports whether that
// settles the request, which it does not with defects or too many kinds of part.
func (pr *Pricer) priceBars(r Request, found *harvest, ceilings []float64) bool {
	p, f := pr.problem, pr.frames[0]
	if p.TypeLimit() < len(p.Items) || slices.ContainsFunc(r.Asks, func(a Ask) bool { return len(p.Stock[a.Stock].Defects) > 0 }) {
		return false
	}
	if f.activate(r); len(f.pieces) == 0 {
		return true
	}
	longest, _ := f.largest(r.Asks)
	knives := p.PartLimit()
	if int64(knives) >= longest/f.pieces[0].length {
		knives = 0
	}
	cells := barCells / (len(f.pieces) * (knives + 1))
	if cells < 500 && int64(cells) < longest {
		return false
	}
	grid, table := knapsack.NewGrid(longest, min(cells, 1<<16), min(cells, 5040)), &pr.bars.table
	density := 0.0
	for _, pc := range f.pieces {
		density = max(density, pc.price/float64(pc.length))
	}
	scale := knapsack.Top / (density * float64(longest))
	table.Reset(grid.Cells, knives)
	for k, pc := range f.pieces {
		table.Add(k, grid.Up(pc.length), int32(math.Ceil(pc.price*scale)), r.Caps[pc.item])
	}
	pr.task.Spend(table.Work())
	for k, ask := range r.Asks {
		length := p.Stock[ask.Stock].Length
		pr.traceBars(r, k, grid, scale, found)
		ceilings[k] = float64(table.Best(table.Mark(), grid.Down(length))) / scale
		if grid.Exact() {
			continue
		}
		pr.bars.items = pr.bars.items[:0]
		for _, pc := range f.pieces {
			pr.bars.items = append(pr.bars.items, knapsack.Item{Size: pc.length, Value: pc.price, Copies: r.Caps[pc.item]})
		}
		var takes []knapsack.Take
		// The finer search is needed only for a proof, or once the table finds nothing.
		pr.bars.solver.Exact = r.Prove || r.Thorough
		takes, ceilings[k] = pr.bars.solver.Solve(pr.bars.items, length)
		pr.task.Spend(pr.bars.solver.Work)
		found.offer(k, pr.bar(r, ask.Stock, takes))
	}
	return true
}

// traceBars offers the best pattern in the table, then the best that begins with each piece.
func (pr *Pricer) traceBars(r Request, k int, grid knapsack.Grid, scale float64, found *harvest) {
	table, pieces, ask := &pr.bars.table, pr.frames[0].pieces, r.Asks[k]
	length, mark := pr.problem.Stock[ask.Stock].Length, table.Mark()
	pr.bars.takes = table.Trace(pr.bars.takes[:0], mark, grid.Down(length), 0)
	found.offer(k, pr.bar(r, ask.Stock, pr.bars.takes))
	if r.Most <= 1 {
		return
	}
	type start struct {
		piece int
		worth float64
	}
	var starts []start
	for id, pc := range pieces {
		if pc.length > length {
			break
		}
		if worth := pc.price + float64(table.Best(mark, grid.Down(length-pc.length)))/scale; worth > ask.Floor {
			starts = append(starts, start{id, worth})
		}
	}
	slices.SortFunc(starts, func(a, b start) int { return cmp.Or(cmp.Compare(b.worth, a.worth), b.piece-a.piece) })
	// A trace costs next to nothing, so it is worth trying more than were asked for.
	for _, s := range starts[:min(len(starts), 4*r.Most)] {
		pr.bars.takes = table.Trace(append(pr.bars.takes[:0], knapsack.Take{ID: s.piece, Copies: 1}), mark, grid.Down(length-pieces[s.piece].length), 1)
		found.offer(k, pr.bar(r, ask.Stock, pr.bars.takes))
		pr.task.Spend(400)
	}
}

// bar lays pieces end to end, as far as the caps and the knives allow.
func (pr *Pricer) bar(r Request, stock int, takes []knapsack.Take) *problem.Pattern {
	f, t := pr.frames[0], &pr.builder.tally
	t.begin(pr.problem, r)
	blocks, x := make([]problem.Block, 0, len(takes)), int64(0)
	for _, take := range takes {
		pc := f.pieces[take.ID]
		if copies := int(min(int64(take.Copies), r.Caps[pc.item]-t.held[pc.item], int64(t.parts))); copies > 0 {
			t.take(pc.item, copies)
			blocks = append(blocks, problem.Block{Item: pc.item, X: x, Columns: copies, Rows: 1})
			x += pc.length * int64(copies)
		}
	}
	return f.pattern(stock, blocks)
}
