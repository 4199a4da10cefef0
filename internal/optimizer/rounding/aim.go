// Package rounding gets from fractions of sheets to whole ones: by diving, by
// branch and bound over a fixed set of patterns, and by solving parts of the
// best plan again.
package rounding

import (
	"math"
	"slices"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// aim is the rank of the ranking that one attempt works on, as weights and a demand.
type aim struct {
	weights *master.Weights
	demand  problem.Demand
	// key is equal for aims with the same relaxation.
	key aimKey
}

type aimKey struct {
	rank rank
	best *problem.Solution
}

type rank int

const (
	byObjective rank = iota
	byCoverage
	byFresh
	byRations
	byWaste
)

// chooseAim picks the highest rank on which the best solution may still be beaten.
func chooseAim(t *search.Task) aim {
	p, found := t.Problem, t.Findings()
	best, demand := found.Best, p.Demand()
	someFirst := p.SomeFirst()
	switch {
	case best.Short > 0:
		return coverageAim(t)
	case someFirst && !found.LeastFresh() && t.Rand.IntN(3) > 0:
		return aim{master.ForFresh(p), demand, aimKey{rank: byFresh}}
	case someFirst:
		return aim{master.ForObjective(p), rationed(p, best), aimKey{byRations, best}}
	default:
		return aim{master.ForObjective(p), demand, aimKey{rank: byObjective}}
	}
}

// rationed is what a solution covers, with no more fresh stock than it takes.
func rationed(p *problem.Problem, s *problem.Solution) problem.Demand {
	demand, someFirst := p.Demand(), p.SomeFirst()
	for i, made := range s.Made {
		demand.Min[i] = min(demand.Min[i], made)
	}
	for line, stock := range p.Stock {
		if someFirst && !stock.UseFirst {
			demand.Stock[line] = s.Used[line]
		}
	}
	return demand
}

// wasteAim is for less waste at the best solution's value.
func wasteAim(t *search.Task) aim {
	return aim{master.ForWaste(t.Problem), rationed(t.Problem, t.Best()), aimKey{rank: byWaste}}
}

// coverageAim keeps what the best solution makes up to some short item, and
// tries for more from there on. Past the last, it tries for the objective.
func coverageAim(t *search.Task) aim {
	p, best := t.Problem, t.Best()
	demand, frontier := p.Demand(), 0
	for ; frontier < len(p.Items); frontier++ {
		if best.Made[frontier] < demand.Min[frontier] && t.Rand.IntN(2) == 0 {
			// No key: the next attempt picks its own frontier.
			return aim{master.ForCoverage(p, frontier), demand, aimKey{byCoverage, &problem.Solution{}}}
		}
		demand.Min[frontier] = min(demand.Min[frontier], best.Made[frontier])
	}
	w := master.ForObjective(p)
	w.Ratio = w.Ratio && !demand.Covered()
	return aim{w, demand, aimKey{byObjective, best}}
}

// cutoff is the most that a plan may weigh to beat the best solution.
func (a aim) cutoff(t *search.Task) float64 {
	if a.key.rank == byCoverage {
		return math.Inf(1)
	}
	return a.weights.Cutoff(t.Best(), a.demand)
}

// guess is the relaxation's prices, if they are known and are for this aim.
func (a aim) guess(t *search.Task) []float64 {
	if a.key != (aimKey{rank: byObjective}) {
		return nil
	}
	prices := slices.Clone(t.Prices())
	for i := range prices {
		prices[i] /= a.weights.Unit
	}
	return prices
}
