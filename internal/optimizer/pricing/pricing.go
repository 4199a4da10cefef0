// Package pricing finds valuable patterns for given prices of the items, and
// proves a ceiling on what any pattern is worth.
//
// For sheets it works in two passes. The guide is the exact recursion of
// Gilmore and Gomory over two or three stages with no cap on copies, and gives
// the ceiling. The builder then cuts strips where the guide points, keeping
// every cap and rule. Where none binds, it reaches the ceiling.
package pricing

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/onesheet"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// Request asks for patterns.
type Request struct {
	// Prices and Caps are by item. An item is left out unless both are positive.
	Prices []float64
	Caps   []int64
	// Asks are the stock lines to price.
	Asks []Ask
	// Most is the number of patterns to try for on each of them.
	Most int
	// Thorough spends several times as long on each pattern.
	Thorough bool
	// Prove spends what it takes to make the ceilings tight, and to use more
	// than three stages where the rules allow.
	Prove bool
}

// Ask is a stock line, and the worth below which its patterns are of no interest.
type Ask struct {
	Stock int
	Floor float64
}

// Result is the answer to a Request.
type Result struct {
	// Patterns are all different, and each is worth more than its floor.
	Patterns []*problem.Pattern
	// Ceilings are, by ask, a worth that no pattern within the caps exceeds.
	Ceilings []float64
}

// Pricer prices one problem. It reuses its tables, so it is for one goroutine.
type Pricer struct {
	// PartWidthsOnly keeps strips to the widths of parts, as the thesis's PROG2
	// does. The ceilings then hold for such patterns alone.
	PartWidthsOnly bool

	task    *search.Task
	problem *problem.Problem
	frames  []*frame
	guide   guide
	builder builder
	bars    bars
}

// New makes a pricer for a task's problem, whose work counts for that task.
func New(t *search.Task) *Pricer {
	p := t.Problem
	pr := &Pricer{task: t, problem: p}
	symmetric := !slices.ContainsFunc(p.Items, func(it problem.Item) bool { return !it.Turns && it.Length != it.Width }) &&
		!slices.ContainsFunc(p.Stock, func(s problem.Stock) bool { return s.Length != s.Width || len(s.Defects) > 0 })
	if p.Rules.FirstCut != cutting.AlongWidth {
		pr.frames = append(pr.frames, newFrame(p, false))
	}
	if p.Rules.FirstCut == cutting.AlongWidth || p.Rules.FirstCut == cutting.AnyWay && !symmetric {
		pr.frames = append(pr.frames, newFrame(p, true))
	}
	pr.builder.init(t)
	return pr
}

// Price answers a request.
func (pr *Pricer) Price(r Request) Result {
	found := &harvest{prices: r.Prices, asks: r.Asks, ceilings: make([]float64, len(r.Asks))}
	for k, ask := range r.Asks {
		found.ceilings[k] = pr.densityCeiling(r, ask.Stock)
	}
	pr.price(r, found, 0)
	if pr.builder.outOfParts {
		pr.priceKnives(r, found)
	}
	if pr.builder.outOfTypes {
		pr.priceSubsets(r, found)
	}
	if r.Prove && pr.problem.Deep() {
		pr.priceDeep(r, found)
	}
	return Result{Patterns: found.patterns, Ceilings: found.ceilings}
}

// price adds to the harvest by the request's prices, which may be others than
// the harvest's. A pattern is worth at most allowance more at those; if that is
// infinite, the ceilings stay as they are.
func (pr *Pricer) price(r Request, found *harvest, allowance float64) {
	pr.builder.outOfParts, pr.builder.outOfTypes = false, false
	ceilings := make([]float64, len(r.Asks))
	if !pr.problem.Linear || !pr.priceBars(r, found, ceilings) {
		for _, f := range pr.frames {
			pr.priceFrame(f, r, found, ceilings)
		}
	}
	if pr.problem.Deep() || !pr.task.Live() {
		return
	}
	for k, ceiling := range ceilings {
		found.ceilings[k] = min(found.ceilings[k], ceiling+allowance)
	}
}

// priceFrame prices one direction of the first cut, and raises the ceilings to its own.
func (pr *Pricer) priceFrame(f *frame, r Request, found *harvest, ceilings []float64) {
	g := &pr.guide
	f.activate(r)
	g.partWidthsOnly = pr.PartWidthsOnly
	if !g.compute(pr.task, f, r.Asks, false) {
		return
	}
	for k, ask := range r.Asks {
		pr.builder.patterns(f, g, r, k, found)
		if !g.exact() {
			continue
		}
		ceilings[k] = max(ceilings[k], g.worth(f, ask.Stock))
	}
	if g.exact() {
		return
	}
	proven := r.Prove && g.compute(pr.task, f, r.Asks, true)
	for k, ask := range r.Asks {
		if proven {
			ceilings[k] = max(ceilings[k], g.worth(f, ask.Stock))
		} else {
			ceilings[k] = math.Inf(1)
		}
	}
}

// priceDeep prices by the recursion over any number of stages, which is far slower.
func (pr *Pricer) priceDeep(r Request, found *harvest) {
	for k, ask := range r.Asks {
		patterns, ceiling := onesheet.Deep(pr.task, ask.Stock, r.Prices, r.Caps)
		for _, pattern := range patterns {
			found.offer(k, pattern)
		}
		found.ceilings[k] = min(found.ceilings[k], ceiling)
	}
}

// densityCeiling is the worth of a sheet filled with the densest item, or of
// every copy there is.
func (pr *Pricer) densityCeiling(r Request, stock int) float64 {
	var density, dearest, all float64
	sheet := problem.Stock{Length: pr.problem.Stock[stock].Length, Width: pr.problem.Stock[stock].Width}
	for i, item := range pr.problem.Items {
		if price := r.Prices[i]; price > 0 && r.Caps[i] > 0 && item.FitsOn(sheet) {
			density, dearest = max(density, price/item.Footprint()), max(dearest, price)
			all += price * float64(r.Caps[i])
		}
	}
	return min(density*sheet.Room(), dearest*float64(pr.problem.PartLimit()), all)
}

// harvest gathers the answer to a request.
type harvest struct {
	prices   []float64
	asks     []Ask
	patterns []*problem.Pattern
	ceilings []float64
	// best is the most that a pattern offered since it was cleared has been worth.
	best float64
}

// offer keeps a pattern for the k-th ask, if it is new and above the floor.
func (h *harvest) offer(k int, pattern *problem.Pattern) {
	if pattern == nil {
		return
	}
	worth := pattern.Worth(h.prices)
	h.best = max(h.best, worth)
	if worth > h.asks[k].Floor && !slices.ContainsFunc(h.patterns, func(t *problem.Pattern) bool { return t.Key == pattern.Key }) {
		h.patterns = append(h.patterns, pattern)
	}
}
