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
	smoothing = 0.6
	// mostAsks is the stock lines priced in one round. The rest wait their turn.
	mostAsks = 16
	// poolSize is the number of patterns kept for later programs.
	poolSize = 3000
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
	// hope is that of the program at hand, and worths the best pattern's by stock.
	hope                float64
	worths, sheetPrices []float64
}

// NewGenerator makes a generator with an empty pool.
func NewGenerator(t *search.Task) *Generator {
	lines := len(t.Problem.Stock)
	return &Generator{Pricer: pricing.New(t), task: t, pooled: map[uint64]struct{}{}, worths: make([]float64, lines), sheetPrices: make([]float64, lines)}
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
	// Guess, if not nil, is what the prices are expected to come to.
	Guess []float64
	// Thorough tries hard to find a column before it gives up.
	Thorough bool
	// Enough, if not nil, is asked before each round of pricing whether to stop.
	Enough func(Progress) bool
	// Priced, if not nil, hears the prices and each stock line's ceiling
	// when all lines were priced. With several lines, that is only near the end.
	Priced func(prices, ceilings []float64)
}

// Progress is how far column generation has got.
type Progress struct {
	Round int
	Value float64
	// Borrowed is the sheets' worth of copies that the solution only pretends to
	// make. While there is any, the value may yet rise.
	Borrowed float64
	// Hope is how low the value may get, to judge by the patterns found. It is
	// no proof, since pricing may have missed better ones.
	Hope float64
}

// Optimize adds columns until none improves the program or the effort is
// spent. It returns how far it got, and whether the program has a solution.
func (g *Generator) Optimize(r *Relaxation, effort Effort) (Progress, bool) {
	if !r.Solve() {
		return Progress{}, false
	}
	center := slices.Clone(effort.Guess)
	if center == nil {
		center = g.guessPrices(r)
	}
	box := newBox(r, center)
	defer box.remove()
	g.hope = math.Inf(-1)
	for round := 0; ; {
		if !r.Solve() {
			return Progress{}, false
		}
		prices := r.Prices()
		if g.recall(r, prices) {
			continue
		}
		at := Progress{Round: round, Value: r.Value(), Hope: g.hope}
		at.Borrowed = box.giveWay()
		leaning := at.Borrowed > 0
		if effort.Enough != nil && effort.Enough(at) {
			return at, true
		}
		round++
		r.prune()
		if !g.generate(r, prices, center, effort, leaning) && !leaning {
			return at, g.task.Live()
		}
	}
}

// guessPrices go by footprint, as the optimal ones nearly do, at what the room
// of the last solution's sheets costs. While copies are missing, the duals are
// the better guess.
func (g *Generator) guessPrices(r *Relaxation) []float64 {
	p, prices := g.task.Problem, r.Prices()
	var cost, room float64
	for _, share := range r.Shares() {
		cost += share.Sheets * r.sheetPrice(share.Pattern.Stock)
		room += share.Sheets * p.Stock[share.Pattern.Stock].Room()
	}
	if cost > 0 && r.Missing() < Whole {
		for i, item := range p.Items {
			prices[i] = item.Footprint() * cost / room
		}
	}
	return prices
}

// recall adds the best improving patterns of the pool, and reports whether there were any.
func (g *Generator) recall(r *Relaxation, prices []float64) bool {
	type candidate struct {
		pattern *problem.Pattern
		cost    float64
	}
	var candidates []candidate
	for stock := range g.sheetPrices {
		if g.sheetPrices[stock] = r.sheetPrice(stock); r.demand.Stock[stock] <= 0 {
			g.sheetPrices[stock] = math.Inf(1)
		}
	}
	for _, t := range g.pool {
		if cost := g.sheetPrices[t.Stock] - r.worth(t, prices); cost < enters {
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
// it leaves in center, then at the duals themselves, then thoroughly. With once
// it makes only the first attempt.
func (g *Generator) generate(r *Relaxation, duals, center []float64, effort Effort, once bool) bool {
	lines := len(r.demand.Stock)
	for attempt := 0; g.task.Live(); attempt++ {
		request := pricing.Request{Prices: center, Caps: r.caps, Most: min(4+r.First/12, 40), Thorough: attempt >= 3}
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
		if asked >= lines && g.task.Live() {
			if g.hope = max(g.hope, r.valueAt(center, g.worths)); effort.Priced != nil && (request.Prove || lines <= 2) {
				effort.Priced(center, ceilings)
			}
		}
		if added || once {
			return added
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
		ceilings[ask.Stock], g.worths[ask.Stock] = result.Ceilings[k], min(ask.Floor, result.Ceilings[k])
	}
	for _, t := range result.Patterns {
		g.worths[t.Stock] = max(g.worths[t.Stock], t.Worth(request.Prices))
	}
	// The best patterns all hold the same few dear items, of which the program
	// may want little. So those are used up, and the rest priced again.
	left := r.demand.Clone()
	request.Caps, request.Prove, request.Thorough = slices.Clone(request.Caps), false, false
	for pass := 0; ; pass++ {
		g.Remember(result.Patterns)
		gained := false
		for _, t := range result.Patterns {
			gained = r.reducedCost(t, duals) < enters && r.Add(t) || gained
		}
		if added = added || gained; !gained || pass >= r.First/20 {
			return added
		}
		for _, t := range result.Patterns {
			left.Take(problem.Step{Pattern: t, Count: max(1, left.Times(t))})
		}
		for i, most := range left.Max {
			request.Caps[i] = min(request.Caps[i], most)
		}
		result = g.Pricer.Price(request)
	}
}

// valueAt is the Lagrangian value of some prices, if the best patterns are worth
// so much and the sheets stay about as many as in the last solution.
func (r *Relaxation) valueAt(prices, worths []float64) float64 {
	w, value, gained, scale := r.weights, 0.0, 0.0, 1.0
	if w.Ratio {
		scale = r.ratio
	}
	for i, row := range r.itemRow {
		if row != noRow {
			copies := float64(r.demand.Min[i])
			if prices[i] < scale*w.Gain[i] {
				copies = float64(r.demand.Max[i])
			}
			value, gained = value+(prices[i]-scale*w.Gain[i])*copies, gained+w.Gain[i]*copies
		}
	}
	excess, sheets := 0.0, 0.0
	for stock, left := range r.demand.Stock {
		if left > 0 {
			excess = max(excess, worths[stock]-r.sheetPrice(stock))
		}
	}
	for _, share := range r.Shares() {
		stock := share.Pattern.Stock
		value, sheets = value+share.Sheets*(w.Cost[stock]-r.sheetPrice(stock)), sheets+share.Sheets
	}
	if value -= sheets * excess; w.Ratio {
		return r.ratio + value/gained
	}
	return value
}
