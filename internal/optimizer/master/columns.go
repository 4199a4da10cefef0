package master

import (
	"math"
	"slices"

	"cutplan/internal/optimizer/pricing"
	"cutplan/internal/optimizer/problem"
)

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
