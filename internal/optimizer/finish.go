package optimizer

import (
	"context"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// finish turns the best steps, line by line, into a plan.
func (s *solver) finish(ctx context.Context, steps []problem.Step, found search.Findings) *cutting.Plan {
	p := s.prepared
	found.Best = p.Evaluate(steps)
	steps = found.Best.Steps
	plan := &cutting.Plan{
		Bound: s.bound(found), Optimal: found.Met(), Progress: s.progress,
		Patterns: p.Patterns(steps), Short: p.Shortages(steps),
	}
	plan.MoreSheets = s.moreSheets(ctx, plan.Short)
	return plan
}
