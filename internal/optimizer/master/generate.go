package master

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/pricing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// enters is the reduced cost below which a pattern improves the program.
	enters = -2e-8
	// smoothing is the weight of earlier prices in those that patterns are built
	// for. Duals jump about from round to round, and their running mean does not.
	smoothing = 0.7
	// mostAsks is the stock lines priced in one round. The rest wait their turn.
	mostAsks = 16
	// poolSize is the number of patterns kept for later programs.
	poolSize = 6000
)

// Generator finds the columns of a task's relaxations, and remembers them.
type Generator struct {
	Pricer *pricing.Pricer

	task   *search.Task
	pool   []*problem.Pattern
	pooled map[uint64]struct{}
	oldest int
	// nextStock is the stock line whose turn it is to be priced.
	nextStock int
}

// NewGenerator makes a generator with an empty pool.
func NewGenerator(t *search.Task) *Generator {
	return &Generator{Pricer: pricing.New(t), task: t, pooled: map[uint64]struct{}{}}
}

// Remember adds patterns to the pool. When it is full, the oldest make room.
func (g *Generator) Remember(patterns []*problem.Pattern) {
	for _, t := range patterns {
		if _, seen := g.pooled[t.Key]; seen {
			continue
		}
		g.pooled[t.Key] = struct{}{}
		if len(g.pool) < poolSize {
			g.pool = append(g.pool, t)
			continue
		}
		delete(g.pooled, g.pool[g.oldest].Key)
		g.pool[g.oldest], g.oldest = t, (g.oldest+1)%poolSize
	}
}

// Pool is the patterns remembered. It is read only.
func (g *Generator) Pool() []*problem.Pattern { return g.pool }

// Effort says how far to take column generation.
type Effort struct {
	// Thorough tries hard to find a column before it gives up.
	Thorough bool
	// Enough, if not nil, is asked before each round of pricing whether to stop.
	Enough func(round int, value float64) bool
	// Priced, if not nil, hears the prices and each stock line's ceiling
	// whenever all lines were priced.
	Priced func(prices, ceilings []float64)
}

// Optimize adds columns until none improves the program or the effort is
// spent. It reports whether the program has a solution.
func (g *Generator) Optimize(r *Relaxation, effort Effort) bool {
	var center []float64
	for round := 0; ; {
		if !r.Solve() {
			return false
		}
		prices := r.Prices()
		if g.recall(r, prices) {
			continue
		}
		if effort.Enough != nil && effort.Enough(round, r.Value()) {
			return true
		}
		round++
		r.prune()
		if center == nil {
			center = g.startingPrices(r, prices)
		}
		if !g.generate(r, prices, center, effort) {
			return g.task.Live()
		}
	}
}

// startingPrices go by footprint, as the optimal ones nearly do, and add up to what the duals do.
func (g *Generator) startingPrices(r *Relaxation, prices []float64) []float64 {
	items := g.task.Problem.Items
	var worth, room float64
	for i, item := range items {
		worth += prices[i] * float64(r.demand.Min[i])
		room += item.Footprint() * float64(r.demand.Min[i])
	}
	center := slices.Clone(prices)
	if room > 0 && r.Missing() < Whole && g.task.Prices() == nil {
		for i, item := range items {
			center[i] = item.Footprint() * worth / room
		}
	}
	return center
}

// recall adds the best improving patterns of the pool, and reports whether there were any.
func (g *Generator) recall(r *Relaxation, prices []float64) bool {
	type candidate struct {
		pattern *problem.Pattern
		cost    float64
	}
	var candidates []candidate
	for _, t := range g.pool {
		if cost := r.reducedCost(t, prices); cost < enters && r.demand.Stock[t.Stock] > 0 {
			candidates = append(candidates, candidate{t, cost})
		}
	}
	g.task.Spend(15*len(g.pool) + 100*len(candidates))
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	added := 0
	for _, c := range candidates {
		if r.Add(c.pattern) {
			if added++; added > 20+r.First {
				break
			}
		}
	}
	return added > 0
}

// generate prices until it has added a column: first at smoothed prices, which
// it leaves in center, then at the duals themselves, then thoroughly.
func (g *Generator) generate(r *Relaxation, duals, center []float64, effort Effort) bool {
	lines := len(r.demand.Stock)
	for attempt := 0; g.task.Live(); attempt++ {
		request := pricing.Request{Prices: center, Caps: r.caps, Most: min(4+r.First/4, 40), Thorough: attempt >= 3}
		weight := 0.0
		switch {
		case attempt < 2:
			weight = smoothing / float64(1+attempt)
		case attempt > 3 || attempt == 3 && !effort.Thorough:
			return false
		}
		for i := range center {
			center[i] = weight*center[i] + (1-weight)*duals[i]
		}
		request.Prove = effort.Priced != nil && attempt >= 2
		ceilings, added := make([]float64, lines), false
		asked := 0
		for ; asked < lines && !added; asked += mostAsks {
			added = g.ask(r, request, min(mostAsks, lines-asked), duals, ceilings)
		}
		if effort.Priced != nil && asked >= lines && g.task.Live() {
			effort.Priced(center, ceilings)
		}
		if added {
			return true
		}
	}
	return false
}

// ask prices the next few stock lines, and reports whether it added a column.
func (g *Generator) ask(r *Relaxation, request pricing.Request, lines int, duals, ceilings []float64) (added bool) {
	for range lines {
		stock := g.nextStock
		g.nextStock = (stock + 1) % len(ceilings)
		if r.demand.Stock[stock] > 0 {
			request.Asks = append(request.Asks, pricing.Ask{Stock: stock, Floor: r.sheetPrice(stock) * (1 - 1e-3)})
		}
	}
	if len(request.Asks) == 0 {
		return false
	}
	request.Most = max(1, 2*request.Most/(1+len(request.Asks)))
	result := g.Pricer.Price(request)
	for k, ask := range request.Asks {
		ceilings[ask.Stock] = result.Ceilings[k]
	}
	g.Remember(result.Patterns)
	for _, t := range result.Patterns {
		if r.reducedCost(t, duals) < enters && r.Add(t) {
			added = true
		}
	}
	return added
}

// prune drops the least promising columns once they slow the pivots down.
func (r *Relaxation) prune() {
	if wanted := 60 + 3*r.First; len(r.Patterns) >= 2*wanted {
		r.dropAbove(r.costLimit(wanted))
	}
}

func (r *Relaxation) dropAbove(limit float64) {
	kept := 0
	r.Program.Retain(func(column int) bool {
		k := column - r.First
		if k < 0 {
			return true
		}
		if r.Program.Idle(column) && r.Program.ReducedCost(column) > limit {
			delete(r.known, r.keys[k])
			return false
		}
		r.Patterns[kept], r.keys[kept] = r.Patterns[k], r.keys[k]
		kept++
		return true
	})
	r.Patterns, r.keys = r.Patterns[:kept], r.keys[:kept]
}

// costLimit is the reduced cost that about so many columns are within.
func (r *Relaxation) costLimit(columns int) float64 {
	if len(r.Patterns) <= columns {
		return math.Inf(1)
	}
	costs := make([]float64, len(r.Patterns))
	for k := range costs {
		costs[k] = r.Program.ReducedCost(r.First + k)
	}
	slices.Sort(costs)
	return max(costs[columns], -enters)
}

// Promising are the patterns of the last solution, and the others of least
// reduced cost, to start a similar program from.
func (r *Relaxation) Promising() []*problem.Pattern {
	limit := r.costLimit(20 + 2*r.First)
	var patterns []*problem.Pattern
	for k, t := range r.Patterns {
		if r.Program.ReducedCost(r.First+k) <= limit {
			patterns = append(patterns, t)
		}
	}
	return patterns
}

// Widen adds to a solved program every pattern whose reduced cost is within a
// gap, and reports whether it found them all. If so, and the program was
// already optimal over them, no plan within the gap of it needs another pattern.
func (g *Generator) Widen(r *Relaxation, gap float64, mostSets int) (all, optimal bool) {
	prices := r.Prices()
	var asks []pricing.Ask
	for stock, left := range r.demand.Stock {
		if left > 0 {
			asks = append(asks, pricing.Ask{Stock: stock, Floor: r.sheetPrice(stock) - gap})
		}
	}
	patterns, all := g.Pricer.List(prices, r.caps, asks, mostSets)
	optimal = true
	for _, t := range patterns {
		if r.Add(t) && r.reducedCost(t, prices) < enters {
			optimal = false
		}
	}
	return all, optimal
}

// Narrow drops the idle columns whose reduced cost is above a gap, and as many
// more as it takes to get down to a number. It reports whether it took none.
func (r *Relaxation) Narrow(gap float64, most int) bool {
	limit := r.costLimit(most)
	r.dropAbove(min(gap, limit))
	return gap <= limit
}
