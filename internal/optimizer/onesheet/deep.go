package onesheet

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// deepCells is the most cells in all the tables of one pricing.
	deepCells = 600_000
	// cappedCells and cappedSteps are the grid, and the work per table, for the search that
	// keeps the caps, where the tables' best patterns break them.
	cappedCells = 5_000
	cappedSteps = 10 * search.Millisecond
	// deepPatterns is the most patterns that one pricing returns.
	deepPatterns = 8
)

// Deep prices a sheet of any number of stages from two up, or with no limit. It
// returns a few legal patterns within the caps, the most valuable first, and a
// ceiling on the worth of every legal pattern within the caps. The ceiling
// holds even if the task ends first. Rules on strips are not kept.
func Deep(t *search.Task, stock int, prices []float64, caps []int64) (patterns []*problem.Pattern, ceiling float64) {
	s := newSheet(t.Problem, stock, prices, caps)
	if s == nil {
		return nil, 0
	}
	keep := func(pattern *problem.Pattern) {
		if !slices.ContainsFunc(patterns, func(old *problem.Pattern) bool { return old.Key == pattern.Key }) {
			patterns = append(patterns, pattern)
		}
	}
	fine, capped := newPortfolio(t, s).cover(deepCells, keep), false
	for _, m := range fine.models {
		m.adjustTolls()
		capped = capped || !m.done()
	}
	ceiling = fine.bound()
	if capped && len(s.goods) <= mostGoods {
		g, _ := newGrid(s, cappedCells, up)
		// Starting from nothing, the search passes several good patterns on its way up.
		rough := newPortfolio(t.Sub(t.Problem, cappedSteps*int64(max(1, min(t.Problem.Rules.Stages, mostStages)-1))), s).add(g, up, keep)
		rough.run(func() int64 { return 0 }, func(bound float64) { ceiling = min(ceiling, bound) })
	}
	slices.SortStableFunc(patterns, func(a, b *problem.Pattern) int { return cmp.Compare(b.Worth(prices), a.Worth(prices)) })
	return patterns[:min(len(patterns), deepPatterns)], ceiling
}
