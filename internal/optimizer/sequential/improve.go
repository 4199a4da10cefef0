package sequential

import (
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// Applies reports whether a problem has a rule that calls for this method.
func Applies(p *problem.Problem) bool {
	return p.Rules.SetupSheets > 0 || p.Rules.MaxOpenStacks > 0 && p.Rules.MaxOpenStacks < len(p.Items)
}

// Improve plans the whole problem with ever wider beams. After each, it spends
// as long again on planning a few steps of its plan anew, until the task ends.
func Improve(t *search.Task) {
	b := newBeam(t)
	for round := 0; t.Spend(10_000); round++ {
		began := t.Spent()
		b.estimate, b.width, b.tries = drawEstimate(t), 1+round, 4+min(round, 4)
		current := replan(b, nil, nil)
		if round%2 == 1 || current == nil {
			current = t.Best()
		}
		for end := t.Spent() + 2*(t.Spent()-began); t.Spent() < end && t.Live() && len(current.Steps) > 1; {
			b.estimate, b.width, b.tries = drawEstimate(t), 1+t.Rand.IntN(2), 3
			before, after := split(t, current)
			if next := replan(b, before, after); next != nil && !worse(t.Problem, next, current) {
				current = next
			}
		}
	}
}

// replan plans what some steps before and after leave to do. It offers the
// plans found, and returns the best of them or nil.
func replan(b *beam, before, after []problem.Step) *problem.Solution {
	t, p := b.task, b.task.Problem
	demand, open := p.Demand(), make([]bool, len(p.Items))
	if p.Objective == cutting.Value {
		copy(demand.Min, demand.Max)
	}
	b.pinned = make([]bool, len(p.Items))
	for _, step := range after {
		demand.Take(step)
		for _, use := range step.Pattern.Uses {
			b.pinned[use.Item] = true
		}
	}
	for _, step := range before {
		demand.Take(step)
	}
	for _, step := range before {
		for _, use := range step.Pattern.Uses {
			open[use.Item] = p.Rules.MaxOpenStacks > 0 && (demand.Min[use.Item] > 0 || b.pinned[use.Item])
		}
	}
	var best *problem.Solution
	for _, steps := range b.run(demand, open) {
		s := p.Evaluate(slices.Concat(before, steps, after))
		t.Spend(200 * (len(before) + len(after) + len(steps)))
		if t.Adopt(s); s != nil && (best == nil || !worse(p, s, best)) {
			best = s
		}
	}
	return best
}

// split leaves out some steps of a solution: a stretch of it where the order
// matters, and else a wasteful step and others that share its items.
func split(t *search.Task, s *problem.Solution) (before, after []problem.Step) {
	rng, steps := t.Rand, slices.Clone(s.Steps)
	size := min(len(steps), 2+rng.IntN(7))
	if t.Problem.Rules.MaxOpenStacks > 0 {
		// Stacks are the same backwards, and the beam does best at its start.
		if rng.IntN(2) == 0 {
			slices.Reverse(steps)
		}
		size = min(len(steps), size+rng.IntN(8))
		start := min(rng.IntN(len(steps)), len(steps)-size)
		return steps[:start], steps[start+size:]
	}
	for out := range size {
		pick, bestScore := out, -1.0
		for range 3 {
			k := out + rng.IntN(len(steps)-out)
			score := freeShare(t.Problem, steps[k].Pattern) + 0.1*rng.Float64()
			for _, taken := range steps[:out] {
				if slices.ContainsFunc(taken.Pattern.Uses, func(use problem.Use) bool { return steps[k].Pattern.Copies(use.Item) > 0 }) {
					score += 0.1
				}
			}
			if score > bestScore {
				pick, bestScore = k, score
			}
		}
		steps[out], steps[pick] = steps[pick], steps[out]
	}
	return steps[size:], nil
}

// worse ranks as the problem does, but among equals prefers waste that is
// gathered on few sheets, since that is how a sheet comes to be saved.
func worse(p *problem.Problem, a, b *problem.Solution) bool {
	if order := p.CompareMain(a, b); order != 0 {
		return order > 0
	}
	gathered := func(s *problem.Solution) (sum float64) {
		for _, step := range s.Steps {
			free := freeShare(p, step.Pattern)
			sum += free * free * float64(step.Count)
		}
		return sum
	}
	return gathered(a) < 0.97*gathered(b)
}

func freeShare(p *problem.Problem, t *problem.Pattern) float64 {
	return 1 - p.PartArea(t)/p.Stock[t.Stock].Area
}
