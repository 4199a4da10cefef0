package packing

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// firstUseRate is the charge for stock that is to be used first, against 1 for
// as much fresh stock: next to nothing, since fresh area ranks above the objective.
const firstUseRate = 1e-4

// charges are what a sheet of each line weighs in the ranking of plans.
func charges(p *problem.Problem) []float64 {
	someFirst := p.SomeFirst()
	charges := make([]float64, len(p.Stock))
	for line, stock := range p.Stock {
		switch {
		case !someFirst:
			charges[line] = p.Charge(line)
		case stock.UseFirst:
			charges[line] = stock.Area * firstUseRate
		default:
			charges[line] = stock.Area
		}
	}
	return charges
}

// orderMatters reports whether a limit on open stacks ties the steps to an order.
func orderMatters(p *problem.Problem) bool {
	return p.Rules.MaxOpenStacks > 0 && p.Rules.MaxOpenStacks < len(p.Items)
}

// couldSpendLess reports whether the area of a plan's minimums leaves hope of less stock.
func couldSpendLess(p *problem.Problem, s *problem.Solution) bool {
	var needed, charge, roomRate float64
	for i, item := range p.Items {
		needed += item.Footprint() * float64(min(item.Min, s.Made[i]))
	}
	each := charges(p)
	for line, used := range s.Used {
		charge += each[line] * float64(used)
		roomRate = max(roomRate, p.Stock[line].Room()/max(each[line], math.SmallestNonzeroFloat64))
	}
	if charge <= 0 {
		return false
	}
	if slices.Min(each) == slices.Max(each) {
		charge -= each[0]
	}
	return needed <= charge*roomRate*(1+1e-9)
}

// unbeatable reports whether the bound, or area alone, shows that no plan has a
// better objective than the task's best.
func unbeatable(t *search.Task) bool {
	p, best := t.Problem, t.Best()
	if best == nil || best.Short > 0 || best.Fresh > 0 {
		return false
	}
	byStock := p.Objective == cutting.Sheets || p.Objective == cutting.Cost
	return problem.CompareFigures(best.Loss, t.Bound()) <= 0 ||
		byStock && len(p.Stock) == 1 && p.Rules.SetupSheets == 0 && !couldSpendLess(p, best)
}
