package optimizer

import (
	"context"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/packing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/sequence"
)

// topUp gives what is short any place that it has a right to, and then fills
// the room that is left with copies that the bands allow.
func topUp(p *problem.Problem, best *problem.Solution) *problem.Solution {
	best = cover(p, best)
	extra := make([]int64, len(p.Items))
	for i, item := range p.Items {
		extra[i] = item.Max - best.Made[i]
	}
	return better(p, p.Evaluate(packing.Fill(p, best.Steps, extra)), best)
}

func cover(p *problem.Problem, best *problem.Solution) *problem.Solution {
	if best.Short == 0 {
		return best
	}
	return p.Evaluate(packing.Cover(p, best.Steps))
}

// better is the first solution, unless the second ranks before it.
func better(p *problem.Problem, a, b *problem.Solution) *problem.Solution {
	if p.Compare(b, a) < 0 {
		return b
	}
	return a
}

// finish gathers the best solution's leftovers, adds fillers, and puts the
// steps in cutting order.
func (s *solver) finish(ctx context.Context, found search.Findings) *cutting.Plan {
	p := s.prepared
	found.Best = better(p.Problem, p.Evaluate(packing.Gather(p.Problem, found.Best.Steps)), found.Best)
	// Every change of layout, and every copy added, may have made a new place for what is short.
	found.Best = cover(p.Problem, found.Best)
	s.report(p.Problem, found)
	fillers := make([]int64, len(p.Items))
	for i := range fillers {
		if part := p.Part(i); part.Filler {
			fillers[i] = part.Max
		}
	}
	steps := inCuttingOrder(packing.Fill(p.Problem, found.Best.Steps, fillers), p.Rules.MaxOpenStacks)
	plan := &cutting.Plan{
		Bound: s.bound(found), Optimal: found.Met(), Progress: s.progress,
		Patterns: p.Patterns(steps), Short: p.Shortages(steps),
	}
	plan.MoreSheets = s.moreSheets(ctx, plan.Short)
	return plan
}

func inCuttingOrder(steps []problem.Step, maxOpenStacks int) []problem.Step {
	cities := make([]sequence.Step, len(steps))
	for k, step := range steps {
		cities[k].Stock = step.Pattern.Stock
		for _, use := range step.Pattern.Uses {
			cities[k].Parts = append(cities[k].Parts, use.Item)
		}
	}
	ordered := make([]problem.Step, len(steps))
	for place, k := range sequence.Order(cities, maxOpenStacks) {
		ordered[place] = steps[k]
	}
	return ordered
}

// moreSheets plans what is short for lack of stock on the lines that can be
// bought again or, failing those, on any.
func (s *solver) moreSheets(ctx context.Context, short []cutting.Shortage) []cutting.Lack {
	missing := make(map[string]int64, len(short))
	for _, line := range short {
		if line.Reason == cutting.NoStock {
			missing[line.ID] = line.Quantity
		}
	}
	if len(missing) == 0 {
		return nil
	}
	rest := cutting.Job{Kind: s.job.Kind, Objective: cutting.Waste, Rules: s.job.Rules}
	rest.Rules.SetupSheets = 0
	for _, part := range s.job.Parts {
		if n := missing[part.ID]; n > 0 {
			part.Min, part.Max, part.Quantity = n, n, n
			rest.Parts = append(rest.Parts, part)
		}
	}
	for _, stock := range s.job.Stock {
		if !stock.UseFirst || !slices.ContainsFunc(s.job.Stock, func(s cutting.Stock) bool { return !s.UseFirst }) {
			stock.Quantity = nil
			rest.Stock = append(rest.Stock, stock)
		}
	}
	prepared := problem.Prepare(&rest)
	p := prepared.Problem
	found := search.Findings{Best: p.Evaluate(packing.First(p)), Bound: master.AreaBound(p)}
	found = search.Run(ctx, p, found, improvers(p, found.Best, 1), search.Settings{Threads: 1, WorkLimit: 30 * search.Millisecond, Enough: settled(p)})
	var lacks []cutting.Lack
	for line, used := range found.Best.Used {
		if used > 0 {
			lacks = append(lacks, cutting.Lack{Stock: prepared.StockLine(line).ID, Sheets: used})
		}
	}
	return lacks
}
