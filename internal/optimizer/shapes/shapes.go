// Package shapes lets a search for rectangles plan shaped parts. It combines
// copies in twos and threes into rectangular blanks before the search, and puts
// the copies back after it (Rangel 1990, section 4.5).
package shapes

import (
	"context"
	"math"
	"slices"

	"cutplan/internal/cutting"
)

// In reports whether a job has shaped parts.
func In(job *cutting.Job) bool {
	return slices.ContainsFunc(job.Parts, func(p cutting.Part) bool { return p.Outline != nil })
}

// Solve plans a job through a search that knows only rectangles. A job with no
// outlines goes straight to it. The search must fill in Patterns and Short, and
// may be called again if blanks go short. The context limits the nesting alone:
// once it ends, the shapes that are left go one to a blank.
func Solve(ctx context.Context, job *cutting.Job, search func(rectangles *cutting.Job) (*cutting.Plan, error)) (*cutting.Plan, error) {
	if !In(job) {
		return search(job)
	}
	choices := choose(ctx, job)
	var best *cutting.Plan
	var limits []int64
	// A blank may go short where a single copy would still find a place. Then the
	// missing copies try again alone.
	const attempts = 3
	for range attempts {
		b := bestBlanks(job, choices, limits)
		inner, err := search(b.rectangles)
		if err != nil {
			return nil, err
		}
		plan, made := b.restore(inner)
		if best == nil || cutting.Compare(job, plan, best) < 0 {
			best = plan
		}
		if limits = b.unnest(inner, made, limits); limits == nil {
			break
		}
	}
	if err := cutting.Complete(job, best); err != nil {
		return nil, err
	}
	settle(job, best)
	return best, nil
}

// unnest limits the nested copies of each part whose blanks went short to those
// that found a place. It returns nil if there is no such part.
func (b *blanks) unnest(inner *cutting.Plan, made, before []int64) []int64 {
	var limits []int64
	for _, s := range inner.Short {
		l := b.line(s.ID)
		n := int64(len(l.copies))
		if n < 2 {
			continue
		}
		if limits == nil {
			if limits = slices.Clone(before); limits == nil {
				limits = slices.Repeat([]int64{math.MaxInt64}, len(made))
			}
		}
		limits[l.part] = max(0, min(made[l.part], limits[l.part]-1)/n*n)
	}
	return limits
}

// settle replaces what the search said of the blanks with what is true of the shapes.
func settle(job *cutting.Job, plan *cutting.Plan) {
	worse := 1.0
	if job.Objective == cutting.Value {
		worse = -1
	}
	slack := 1e-9 * max(1, math.Abs(plan.Value))
	plan.Bound, plan.Optimal = nil, false
	if len(plan.Short) == 0 {
		bound := Bound(job)
		if plan.Optimal = math.Abs(plan.Value-bound) <= slack; plan.Optimal {
			bound = plan.Value
		}
		plan.Bound = &bound
	}
	if last := len(plan.Progress) - 1; last >= 0 {
		final := cutting.Improvement{Seconds: plan.Progress[last].Seconds, Value: plan.Value}
		plan.Progress = slices.DeleteFunc(plan.Progress[:last], func(i cutting.Improvement) bool { return worse*(i.Value-plan.Value) < -slack })
		plan.Progress = append(plan.Progress, final)
	}
}
