package packing

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

const (
	// When stock runs out, the next try aims below the area that fitted by the share
	// firstMargin, which then doubles.
	firstMargin = 0.01
	// There are two tries and triesWork / items more, up to mostTries.
	triesWork = 5000
	mostTries = 6
)

// First is the first plan, by best-fit decreasing strips, with each pattern
// repeated as often as demand allows. It aims at every minimum, and for the
// value objective at every maximum. Its steps keep every rule in their order.
func First(p *problem.Problem) []problem.Step {
	m := newModel(p)
	least := perItem(p, func(it problem.Item) int64 { return it.Min })
	steps := m.cover(least)
	if p.Objective != cutting.Value {
		return steps
	}
	most := perItem(p, func(it problem.Item) int64 { return it.Max })
	density := perItem(p, func(it problem.Item) float64 { return it.Value / it.Footprint() })
	rest := less(most, steps)
	for i := range rest {
		// A stack that has closed stays closed.
		if rest[i] < most[i] && p.Rules.MaxOpenStacks > 0 {
			rest[i] = 0
		}
	}
	return m.best(
		newCutter(m, density, true, steps).cut(rest).steps,
		newCutter(m, density, true, nil).cut(most).steps,
		newCutter(m, perItem(p, problem.Item.Footprint), false, nil).cut(most).steps)
}

// cover cuts the demand by size if the stock suffices. If not, it is the better of
// serving items strictly in order, and cutting by size as many of the first as fit.
func (m *model) cover(demand []int64) []problem.Step {
	footprints, inOrder := perItem(m.Problem, problem.Item.Footprint), make([]float64, len(m.Items))
	var needed, room float64
	for i, area := range footprints {
		needed += area * float64(demand[i])
	}
	for _, stock := range m.Stock {
		room += stock.Room() * float64(stock.Quantity)
	}
	area := math.Inf(1)
	if needed > room {
		area = room * (1 - firstMargin)
	}
	var bySize []problem.Step
	for try, margin := 0, firstMargin; try < min(mostTries, 2+triesWork/max(1, len(m.Items))); try, margin = try+1, 2*margin {
		first := m.firstOf(demand, area)
		c := newCutter(m, footprints, false, nil).cut(first)
		if !c.short && slices.Equal(first, demand) {
			return c.steps
		}
		if m.Rules.MaxOpenStacks > 0 {
			break
		}
		if !c.short {
			bySize = newCutter(m, inOrder, true, c.steps).cut(less(demand, c.steps)).steps
			break
		}
		area = c.done * (1 - margin)
	}
	if bySize != nil && len(m.Items) > triesWork {
		// Among so many items, strict order packs far worse.
		return bySize
	}
	strict := newCutter(m, inOrder, true, nil).cut(demand).steps
	if bySize == nil {
		return strict
	}
	return m.best(strict, bySize)
}

// firstOf is the demand, in the items' order, up to a total footprint.
func (m *model) firstOf(demand []int64, area float64) []int64 {
	first := make([]int64, len(demand))
	for i, copies := range demand {
		each := m.Items[i].Footprint()
		if each*float64(copies) > area {
			first[i] = int64(area / each)
			break
		}
		first[i], area = copies, area-each*float64(copies)
	}
	return first
}

// less is the demand less what the steps cut.
func less(demand []int64, steps []problem.Step) []int64 {
	rest := slices.Clone(demand)
	for _, step := range steps {
		for _, use := range step.Pattern.Uses {
			rest[use.Item] -= int64(use.Copies) * step.Count
		}
	}
	return rest
}

func (m *model) best(plans ...[]problem.Step) (best []problem.Step) {
	var leader *problem.Solution
	for _, steps := range plans {
		if s := m.Evaluate(steps); m.Compare(s, leader) < 0 {
			best, leader = steps, s
		}
	}
	return best
}
