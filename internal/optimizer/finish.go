package optimizer

import (
	"context"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/sequence"
)

// finish turns the best steps, line by line, into a plan.
func (s *solver) finish(ctx context.Context, steps []problem.Step, found search.Findings) *cutting.Plan {
	p := s.prepared
	found.Best = p.Evaluate(steps)
	steps = inCuttingOrder(found.Best.Steps, p.Rules.MaxOpenStacks)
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
