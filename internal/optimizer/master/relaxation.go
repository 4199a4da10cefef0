// Package master is the linear relaxation of a cutting problem, solved by
// column generation, and the bounds that its prices prove.
//
// With x_j sheets cut by pattern j, which holds A_ij copies of item i:
//
//	minimise    Σ cost_j x_j − Σ gain_i (min_i + s_i), or the ratio of those two sums
//	subject to  A x − s ≥ min,   0 ≤ s ≤ max − min,   x ≥ 0,
//	            and one row for each limited stock line.
//
// The rows are inequalities because parts can be left off a pattern. Then no
// price is negative, and only full patterns matter. Each row also has a dear
// column for what is missing, so that the program is never infeasible.
package master

import (
	"math"

	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

const noRow = -1

// Relaxation is the linear program for one demand, over the patterns so far.
type Relaxation struct {
	// Program is open to branching. Its columns from First on are the Patterns.
	Program  *simplex.Program
	First    int
	Patterns []*problem.Pattern
	// Counts are the columns that count sheets: of all stock, then of each line.
	Counts []int

	task    *search.Task
	weights *Weights
	demand  problem.Demand
	// caps are the copies of an item that a pattern gets credit for.
	caps              []int64
	itemRow, stockRow []int
	totalRow, empty   int
	// extra and missing are each item's columns above and below its minimum.
	extra, missing []int
	keys           []uint64
	known          map[uint64]struct{}
	space          []simplex.Entry
	// least is the gain of the minimums.
	least         float64
	ratio, jitter float64
}

// Options vary a relaxation.
type Options struct {
	// Uncapped lets a pattern hold more copies than are wanted. That relaxation
	// is weaker, but pricing can solve it exactly.
	Uncapped bool
	// Total, if not nil, bounds the number of sheets.
	Total *simplex.Bounds
	// Counted gives every stock line a row, to branch on.
	Counted bool
	// Jitter is the most that is added at random to a pattern's cost, to pick
	// one among the many optimal solutions.
	Jitter float64
	// Factor defaults to simplex.Inverse.
	Factor simplex.Factor
}

// Relax states the program, with no patterns yet. It keeps the demand.
func Relax(t *search.Task, w *Weights, d problem.Demand, options Options) *Relaxation {
	p := t.Problem
	r := &Relaxation{task: t, weights: w, demand: d, known: map[uint64]struct{}{}, totalRow: noRow, jitter: options.Jitter, caps: make([]int64, len(p.Items))}
	indices := make([]int, 3*len(p.Items)+len(p.Stock))
	for k := range indices {
		indices[k] = noRow
	}
	n := len(p.Items)
	r.itemRow, r.extra, r.missing, r.stockRow = indices[:n], indices[n:2*n], indices[2*n:3*n], indices[3*n:]
	var rows []simplex.Bounds
	copies := 0.0
	for i := range p.Items {
		if d.Min[i] > 0 || d.Max[i] > 0 && w.Gain[i] > 0 {
			r.itemRow[i], rows = len(rows), append(rows, simplex.Bounds{Lower: float64(d.Min[i]), Upper: math.Inf(1)})
			if r.caps[i] = d.Min[i]; w.Gain[i] > 0 {
				r.caps[i] = d.Max[i]
			}
			if copies += float64(r.caps[i]); options.Uncapped {
				r.caps[i] = problem.MostParts
			}
			r.least += w.Gain[i] * float64(d.Min[i])
		}
	}
	var counts []int
	if options.Total != nil {
		r.totalRow, counts, rows = len(rows), append(counts, len(rows)), append(rows, *options.Total)
	}
	for s, left := range d.Stock {
		if left > 0 && (float64(left) < copies || options.Counted && len(p.Stock) > 1) {
			r.stockRow[s], counts, rows = len(rows), append(counts, len(rows)), append(rows, simplex.Bounds{Upper: min(copies, float64(left))})
		}
	}
	if options.Factor == nil {
		options.Factor = &simplex.Inverse{}
	}
	r.Program = simplex.New(rows, options.Factor)
	for _, row := range counts {
		r.Counts = append(r.Counts, r.Program.Slack(row))
	}
	r.addItemColumns()
	if r.totalRow != noRow {
		r.addEmptySheet()
	}
	t.Spend(2000 + 20*len(indices) + len(rows)*len(rows)/2)
	return r
}

func (r *Relaxation) addItemColumns() {
	w, d := r.weights, r.demand
	add := func(c simplex.Column, row int, value float64) int {
		c.Entries = r.keep(append(r.entries(1), simplex.Entry{Row: row, Value: value}))
		r.First++
		return r.Program.Add(c)
	}
	for i, row := range r.itemRow {
		if row == noRow {
			continue
		}
		if d.Min[i] > 0 {
			r.missing[i] = add(simplex.Column{Cost: w.Penalty[i], Bounds: simplex.Bounds{Upper: float64(d.Min[i])}}, row, 1)
		}
		if d.Max[i] > d.Min[i] && w.Gain[i] > 0 {
			c := simplex.Column{Cost: -w.Gain[i], Bounds: simplex.Bounds{Upper: float64(d.Max[i] - d.Min[i])}}
			if w.Ratio {
				c.Cost, c.Weight = 0, w.Gain[i]
			}
			r.extra[i] = add(c, row, -1)
		}
	}
}

// addEmptySheet adds a column for a sheet that counts and makes nothing, dearer
// than any real one, so that no total is too many.
func (r *Relaxation) addEmptySheet() {
	const cost = 100
	r.First++
	r.empty = r.Program.Add(simplex.Column{Cost: cost, Bounds: simplex.Bounds{Upper: math.Inf(1)}, Entries: []simplex.Entry{{Row: r.totalRow, Value: 1}}})
}

// entries is an empty slice with room for n entries, which keep makes permanent.
func (r *Relaxation) entries(n int) []simplex.Entry {
	if cap(r.space) < n {
		r.space = make([]simplex.Entry, 0, max(n, 512))
	}
	return r.space
}

func (r *Relaxation) keep(entries []simplex.Entry) []simplex.Entry {
	r.space = entries[len(entries):]
	return entries[:len(entries):len(entries)]
}

// Add makes a pattern a column, unless an equal one is there or it is of no
// use. It reports whether it did.
func (r *Relaxation) Add(t *problem.Pattern) bool {
	if r.demand.Stock[t.Stock] <= 0 {
		return false
	}
	entries, key := r.entries(len(t.Uses)+2), problem.Token(-1-t.Stock)
	for _, use := range t.Uses {
		if copies := min(int64(use.Copies), r.caps[use.Item]); copies > 0 {
			entries = append(entries, simplex.Entry{Row: r.itemRow[use.Item], Value: float64(copies)})
			key += problem.Token(use.Item) * uint64(copies)
		}
	}
	if _, seen := r.known[key]; seen || len(entries) == 0 {
		return false
	}
	for _, row := range [...]int{r.stockRow[t.Stock], r.totalRow} {
		if row != noRow {
			entries = append(entries, simplex.Entry{Row: row, Value: 1})
		}
	}
	r.known[key] = struct{}{}
	r.Patterns, r.keys = append(r.Patterns, t), append(r.keys, key)
	cost := r.weights.Cost[t.Stock]
	if r.jitter > 0 {
		cost += r.jitter * r.task.Rand.Float64()
	}
	r.Program.Add(simplex.Column{Cost: cost, Bounds: simplex.Bounds{Upper: math.Inf(1)}, Entries: r.keep(entries)})
	return true
}

// AddAll is Add for each pattern.
func (r *Relaxation) AddAll(patterns []*problem.Pattern) {
	for _, t := range patterns {
		r.Add(t)
	}
	r.task.Spend(150 * len(patterns))
}

// Solve finds the optimum over the patterns so far, and reports whether it did.
func (r *Relaxation) Solve() bool {
	if !r.weights.Ratio {
		return r.Program.Solve(r.task.Spend) == simplex.Optimal
	}
	var status simplex.Status
	r.ratio, status = r.Program.SolveRatio(r.least, r.task.Spend)
	return status == simplex.Optimal
}

// Value is the objective of the last solution.
func (r *Relaxation) Value() float64 {
	if r.weights.Ratio {
		return r.ratio
	}
	return r.Program.Objective() - r.least
}

// Missing is the number of copies that the last solution leaves unmade.
func (r *Relaxation) Missing() float64 {
	total := 0.0
	for _, column := range r.missing {
		if column != noRow {
			total += r.Program.Value(column)
		}
	}
	return total
}

// Seal readies the program for branching: nothing may be missing any more, and
// every pattern gets the finite bound past which more of it would be surplus.
func (r *Relaxation) Seal() {
	for _, column := range r.missing {
		if column != noRow {
			r.Program.SetBounds(column, simplex.Bounds{})
		}
	}
	if r.totalRow != noRow {
		r.Program.SetBounds(r.empty, simplex.Bounds{})
	}
	for k, t := range r.Patterns {
		var most int64
		for _, use := range t.Uses {
			if copies := min(int64(use.Copies), r.caps[use.Item]); copies > 0 {
				most = max(most, (r.caps[use.Item]+copies-1)/copies)
			}
		}
		r.Program.SetBounds(r.First+k, simplex.Bounds{Upper: float64(most)})
	}
}

// Prices are the items' dual prices, in the weights' scale.
func (r *Relaxation) Prices() []float64 {
	prices := make([]float64, len(r.itemRow))
	for i, row := range r.itemRow {
		// Less than this is the rounding of a zero.
		if row != noRow && r.Program.Dual(row) > 1e-11 {
			prices[i] = r.Program.Dual(row)
		}
	}
	return prices
}

// sheetPrice is what a sheet costs, with the price of its scarcity.
func (r *Relaxation) sheetPrice(stock int) float64 {
	price := r.weights.Cost[stock]
	for _, row := range [...]int{r.stockRow[stock], r.totalRow} {
		if row != noRow {
			price -= r.Program.Dual(row)
		}
	}
	return price
}

// reducedCost is what one more sheet cut by a pattern would add to the objective.
func (r *Relaxation) reducedCost(t *problem.Pattern, prices []float64) float64 {
	return r.sheetPrice(t.Stock) - r.worth(t, prices)
}

// worth is that of a pattern's copies within the caps.
func (r *Relaxation) worth(t *problem.Pattern, prices []float64) (total float64) {
	for _, use := range t.Uses {
		total += prices[use.Item] * float64(min(int64(use.Copies), r.caps[use.Item]))
	}
	return total
}

// Sheets is their total in the last solution.
func (r *Relaxation) Sheets() float64 {
	total := 0.0
	for k := range r.Patterns {
		total += r.Program.Value(r.First + k)
	}
	return total
}

// Share is a pattern and the sheets, not always whole, that a solution cuts by it.
type Share struct {
	Pattern *problem.Pattern
	Sheets  float64
}

// Whole is how near to a whole number a count of sheets must be to pass for one.
const Whole = 1e-6

// Shares are the patterns that the last solution cuts.
func (r *Relaxation) Shares() []Share {
	var shares []Share
	for k, t := range r.Patterns {
		if sheets := r.Program.Value(r.First + k); sheets > Whole {
			shares = append(shares, Share{t, sheets})
		}
	}
	return shares
}
