// Package onesheet finds the most valuable way to cut one sheet, with a cap on
// the copies of each part and any number of stages.
//
// A table (staged.go, free.go) gives the best worth inside and around every
// rectangle, as if there were no caps. Tolls on the parts (model.go) make that
// a close bound. A pass (pass.go) then builds, from the smallest up, only the
// rectangles that the bound cannot rule out.
package onesheet

import (
	"math"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// solveCells is the most cells in all the tables of one search, at up to 40 bytes each.
	solveCells = 3_000_000
	// A search on more than slowCells starts on coarse grids, each finer than
	// the last by a factor, which give early patterns and tolls to start from.
	slowCells            = 400_000
	roughestCells, finer = 5_000, 6
	roughStepsPerCell    = 2_500
	// mostGoods is the most parts that are worth a search for one sheet.
	mostGoods = 2000
)

// Applies reports whether a problem asks for the most valuable single sheet,
// under no rule on strips.
func Applies(p *problem.Problem) bool {
	return onlySheet(p) >= 0 && p.Objective == cutting.Value && !p.Linear &&
		p.Rules.Stages != 1 && p.Rules.MaxStrips == 0 && !p.Rules.UniformStrips
}

// onlySheet is the stock line of the one sheet on hand, or −1.
func onlySheet(p *problem.Problem) int {
	only := -1
	for line, stock := range p.Stock {
		if stock.Quantity > 1 || stock.Quantity == 1 && only >= 0 {
			return -1
		}
		if stock.Quantity == 1 {
			only = line
		}
	}
	return only
}

// Solve offers ever better patterns and proves ever closer bounds, until they
// meet or memory is full. It returns at once unless Applies.
//
// It is exact for the parts' maximums, rotation, stages, first cut, trim cut and
// the limits on parts, part types and open stacks. It takes no notice of
// minimums, and only leaves off the parts that fall on defects: its patterns
// are then still legal and its bounds true, but they may not meet.
func Solve(t *search.Task) {
	p := t.Problem
	if !Applies(p) {
		return
	}
	prices, caps := make([]float64, len(p.Items)), make([]int64, len(p.Items))
	for i, item := range p.Items {
		prices[i], caps[i] = item.Value, item.Max
	}
	s := newSheet(p, onlySheet(p), prices, caps)
	if s == nil {
		t.Prove(0)
		return
	}
	t.Prove(-float64(s.areaBound()/s.step*s.step) * s.unit)
	if len(s.goods) > mostGoods {
		return
	}
	offer := func(pattern *problem.Pattern) { t.Offer([]problem.Step{{Pattern: pattern, Count: 1}}) }
	known := func() int64 {
		if t.Best() == nil {
			return 0
		}
		return int64(math.Round(-t.Best().Loss/s.unit/float64(s.step))) * s.step
	}
	prove := func(bound float64) { t.Prove(-bound) }
	fine := newPortfolio(t, s).cover(solveCells, offer)
	var rough *portfolio
	size := fine.models[0].grid.cells()
	for cells := roughestCells; size > slowCells && cells*finer < size; cells *= finer {
		g, _ := newGrid(s, cells, up)
		rough = newPortfolio(t.Sub(p, int64(cells)*roughStepsPerCell), s).add(g, up, offer).inherit(rough)
		rough.run(known, prove)
	}
	fine.inherit(rough).run(known, prove)
}
