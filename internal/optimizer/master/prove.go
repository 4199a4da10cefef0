package master

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// Prove solves the relaxation of the whole problem. It hands in the bounds that
// come of it on the way, and then shares its prices and patterns. Where some
// stock is to be used first, those are for the least area of the rest.
func Prove(t *search.Task) {
	p, same := loosened(t.Problem)
	prove := t.Prove
	if p.SomeFirst() {
		prove = t.ProveFresh
		priceByFreshArea(p)
	}
	if p.Deep() {
		// Three stages are priced far sooner and give nearly as much, so rounding starts from those.
		shallow := *p
		shallow.Rules.Stages, shallow.Rules.TrimCut = 3, true
		t.Share(relax(t, &shallow, same, func(float64) {}))
	}
	t.Share(relax(t, p, same, prove))
}

// priceByFreshArea makes the least fresh stock the objective.
func priceByFreshArea(p *problem.Problem) {
	p.Objective, p.Rules.SetupSheets = cutting.Cost, 0
	for s := range p.Stock {
		if stock := &p.Stock[s]; stock.UseFirst {
			stock.Cost = 0
		} else {
			stock.Cost = stock.Area
		}
	}
}

// ProveRationed bounds the objective over the plans that take no more fresh
// stock than the best one does now.
func ProveRationed(t *search.Task) {
	p, same := loosened(t.Problem)
	best := t.Best()
	for s := range p.Stock {
		if stock := &p.Stock[s]; !stock.UseFirst && best.Short == 0 {
			stock.Quantity = min(stock.Quantity, int64(min(best.Fresh/stock.Area*(1+1e-9), 1e17)))
		}
	}
	relax(t, p, same, t.Prove)
}

// loosened is the problem without the rules that ceilings do not see, and
// whether it has none of those.
func loosened(p *problem.Problem) (loose *problem.Problem, same bool) {
	loose = &problem.Problem{Linear: p.Linear, Objective: p.Objective, Rules: p.Rules, Items: p.Items, Stock: slices.Clone(p.Stock)}
	loose.Rules.MaxPartTypes, loose.Rules.MaxOpenStacks = 0, 0
	same = p.TypeLimit() == len(p.Items)
	for s := range loose.Stock {
		same = same && len(loose.Stock[s].Defects) == 0
		loose.Stock[s].Defects = nil
	}
	return loose, same
}

// relax runs column generation on a variant of the task's problem. It returns
// patterns only if those of the variant are legal in the problem.
func relax(t *search.Task, p *problem.Problem, legal bool, prove func(float64)) *search.Relaxed {
	sub := t.Sub(p, math.MaxInt64)
	w, demand := ForObjective(p), p.Demand()
	r := Relax(sub, w, demand, Options{Uncapped: !p.Linear})
	r.AddAll(problem.Patterns(t.Best().Steps))
	g := NewGenerator(sub)
	if earlier := t.Findings().Relaxed; earlier != nil {
		g.Remember(earlier.Patterns)
	}
	bound := AreaBound(p)
	prove(bound)
	g.Optimize(r, Effort{
		Thorough: true,
		Priced: func(prices, ceilings []float64) {
			bound = max(bound, Bound(p, demand.Stock, prices, ceilings))
			sub.Spend(100*len(prices) + 20_000*(min(len(ceilings), 4)-1))
			prove(bound)
		},
		Enough: func(at Progress) bool {
			// Whole sheets leave no room between the bound and the program's value.
			return at.Borrowed == 0 && w.Step > 1e-2 && p.Objective != cutting.Value && p.Rules.SetupSheets == 0 && at.Value*w.Unit <= bound*(1+1e-9)-0.9*w.Step*w.Unit
		},
	})
	relaxed := &search.Relaxed{Prices: r.Prices()}
	for i := range relaxed.Prices {
		relaxed.Prices[i] *= w.Unit
	}
	if legal {
		relaxed.Patterns = slices.Concat(g.Pool(), r.Promising())
	}
	return relaxed
}
