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
	someFirst := slices.ContainsFunc(p.Stock, func(s problem.Stock) bool { return s.UseFirst })
	switch {
	case best.Short > 0:
		return coverageAim(t)
	case someFirst && best.Fresh > found.FreshBound*(1+1e-9) && t.Rand.IntN(3) > 0:
		return aim{master.ForFresh(p), demand, aimKey{rank: byFresh}}
	case someFirst:
		for s, stock := range p.Stock {
			if !stock.UseFirst {
				demand.Stock[s] = best.Used[s]
			}
		}
		return aim{master.ForObjective(p), demand, aimKey{byRations, best}}
	case found.Met():
		return aim{master.ForWaste(p), demand, aimKey{rank: byWaste}}
	default:
		return aim{master.ForObjective(p), demand, aimKey{rank: byObjective}}
	}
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
