// Package reduce cuts the same parts from the same sheets in fewer patterns.
// After Foerster and Wäscher (2000), it takes a few steps on one stock and looks
// for one fewer that make exactly what those did. It also trades steps for as
// many others, which opens new chances.
package reduce

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/pricing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// mostSteps is the most steps that are combined at once.
	mostSteps = 6
	// mostNodes and mostLayouts bound one attempt: the shares tried, and the patterns built.
	mostNodes   = 1500
	mostLayouts = 4
)

// Patterns reduces the best solution's patterns until the task ends.
func Patterns(t *search.Task) {
	r := &reducer{task: t, pricer: pricing.New(t), layouts: map[uint64]*problem.Pattern{}}
	r.prices, r.caps = make([]float64, len(t.Problem.Items)), make([]int64, len(t.Problem.Items))
	var current *problem.Solution
	for t.Spend(1000) {
		if t.Problem.Compare(t.Best(), current) < 0 {
			current = t.Best()
		}
		if len(current.Steps) < 2 {
			return
		}
		chosen := r.choose(current.Steps)
		if len(chosen) < 2 {
			continue
		}
		var group []problem.Step
		for _, k := range chosen {
			group = append(group, current.Steps[k])
		}
		fresh := r.recombine(group, r.counts(group))
		if fresh == nil {
			continue
		}
		// The new steps go where the first of the old ones was.
		slices.Sort(chosen)
		steps := slices.Clone(current.Steps)
		for _, k := range slices.Backward(chosen) {
			steps = slices.Delete(steps, k, k+1)
		}
		t.Spend(200 * len(steps))
		if next := t.Problem.Evaluate(slices.Insert(steps, chosen[0], fresh...)); next != nil {
			t.Adopt(next)
			if len(next.Steps) < len(current.Steps) || t.Problem.Compare(next, current) <= 0 {
				current = next
			}
		}
	}
}

type reducer struct {
	task   *search.Task
	pricer *pricing.Pricer
	// layouts remembers, by key, the pattern for a set of parts, or nil if none was found.
	layouts map[uint64]*problem.Pattern
	prices  []float64
	caps    []int64

	// The rest is one attempt: to deal totals out to bins.
	stock        int
	totals       []total
	bins         []bin
	nodes, built int
}

// total is the copies of an item that a group of steps makes.
type total struct {
	item      int
	copies    int64
	footprint float64
}

// bin is a step being filled.
type bin struct {
	count int64
	free  float64
	uses  []problem.Use
}

// choose picks a few steps on one stock, each likely to share an item with the last.
func (r *reducer) choose(steps []problem.Step) []int {
	rng := r.task.Rand
	size := 2 + rng.IntN(mostSteps-1)
	if !r.task.Problem.Linear {
		size = 2 + rng.IntN(1+rng.IntN(3))
	}
	chosen := []int{rng.IntN(len(steps))}
	first := steps[chosen[0]].Pattern
	for len(chosen) < size {
		uses := steps[chosen[rng.IntN(len(chosen))]].Pattern.Uses
		item, related, start := uses[rng.IntN(len(uses))].Item, rng.IntN(4) > 0, rng.IntN(len(steps))
		found := -1
		for k := range steps {
			at := (start + k) % len(steps)
			if t := steps[at].Pattern; t.Stock == first.Stock && (!related || t.Copies(item) > 0) && !slices.Contains(chosen, at) {
				found = at
				break
			}
		}
		r.task.Spend(3 * len(steps))
		if found < 0 {
			size--
			continue
		}
		chosen = append(chosen, found)
	}
	return chosen
}

// counts shares a group's sheets among new steps: mostly one fewer, by joining
// two counts, and often with sheets moved from one count to another.
func (r *reducer) counts(group []problem.Step) []int64 {
	rng := r.task.Rand
	counts := make([]int64, len(group))
	for k, at := range rng.Perm(len(group)) {
		counts[k] = group[at].Count
	}
	if last := len(counts) - 1; last == 1 && rng.IntN(4) > 0 || last > 1 && rng.IntN(2) > 0 {
		counts[0], counts = counts[0]+counts[last], counts[:last]
	}
	for range rng.IntN(3) {
		from, to := rng.IntN(len(counts)), rng.IntN(len(counts))
		moved := rng.Int64N(counts[from])
		if other := group[rng.IntN(len(group))].Count; other < counts[from] && rng.IntN(2) == 0 {
			moved = other
		}
		counts[from] -= moved
		counts[to] += moved
	}
	slices.SortFunc(counts, func(a, b int64) int { return cmp.Compare(b, a) })
	return counts
}

// recombine finds steps of the given counts that make what the group does, or nil.
func (r *reducer) recombine(group []problem.Step, counts []int64) []problem.Step {
	p := r.task.Problem
	r.stock, r.totals, r.bins, r.nodes, r.built = group[0].Pattern.Stock, r.totals[:0], r.bins[:0], 0, 0
	spare := 0.0
	for _, step := range group {
		spare += p.Stock[r.stock].Room() * float64(step.Count)
		for _, use := range step.Pattern.Uses {
			at := slices.IndexFunc(r.totals, func(t total) bool { return t.item == use.Item })
			if at < 0 {
				at, r.totals = len(r.totals), append(r.totals, total{item: use.Item, footprint: p.Items[use.Item].Footprint()})
			}
			r.totals[at].copies += int64(use.Copies) * step.Count
			spare -= r.totals[at].footprint * float64(use.Copies) * float64(step.Count)
		}
	}
	slices.SortStableFunc(r.totals, func(a, b total) int { return cmp.Compare(b.footprint, a.footprint) })
	for _, count := range counts {
		r.bins = append(r.bins, bin{count: count, free: p.Stock[r.stock].Room() * (1 + 1e-12)})
	}
	steps := r.deal(0, 0, r.totals[0].copies, spare*(1+1e-9)+1e-6)
	r.task.Spend(500 + 25*r.nodes)
	return steps
}

// deal shares out what is left of the k-th total among the bins from b on, and
// then the later totals. spare is the room that all the sheets can leave empty.
func (r *reducer) deal(k, b int, left int64, spare float64) []problem.Step {
	if r.nodes++; r.nodes > mostNodes || r.built >= mostLayouts {
		return nil
	}
	if left == 0 {
		if k+1 == len(r.totals) {
			return r.steps()
		}
		lost, smallest := 0.0, r.totals[len(r.totals)-1].footprint
		for _, bin := range r.bins {
			if bin.free < smallest {
				lost += bin.free * float64(bin.count)
			}
		}
		if lost > spare {
			return nil
		}
		return r.deal(k+1, 0, r.totals[k+1].copies, spare)
	}
	bin, t := &r.bins[b], r.totals[k]
	most, least := min(left/bin.count, int64(bin.free/t.footprint)), left
	for _, later := range r.bins[b+1:] {
		least -= int64(later.free/t.footprint) * later.count
	}
	least = max(0, (least+bin.count-1)/bin.count)
	if most < least {
		return nil
	}
	span := most - least + 1
	start := r.task.Rand.Int64N(span)
	for try := int64(0); try < span && r.nodes <= mostNodes; try++ {
		copies := least + (start+try)%span
		held, free := len(bin.uses), bin.free
		if copies > 0 {
			bin.uses, bin.free = append(bin.uses, problem.Use{Item: t.item, Copies: int(copies)}), free-t.footprint*float64(copies)
		}
		if steps := r.deal(k, b+1, left-copies*bin.count, spare); steps != nil {
			return steps
		}
		bin.uses, bin.free = bin.uses[:held], free
	}
	return nil
}

// steps lays out every bin, or returns nil.
func (r *reducer) steps() []problem.Step {
	var steps []problem.Step
	for _, bin := range r.bins {
		if len(bin.uses) == 0 {
			continue
		}
		pattern := r.layout(bin.uses)
		if pattern == nil {
			return nil
		}
		steps = append(steps, problem.Step{Pattern: pattern, Count: bin.count})
	}
	return steps
}

// layout finds a pattern of exactly these parts, or nil.
func (r *reducer) layout(uses []problem.Use) *problem.Pattern {
	key, worth := problem.Token(-1-r.stock), 0.0
	for _, use := range uses {
		key += problem.Token(use.Item) * uint64(use.Copies)
	}
	if pattern, known := r.layouts[key]; known {
		return pattern
	}
	for _, use := range uses {
		r.prices[use.Item], r.caps[use.Item] = r.task.Problem.Items[use.Item].Footprint(), int64(use.Copies)
		worth += r.prices[use.Item] * float64(use.Copies)
	}
	request := pricing.Request{Prices: r.prices, Caps: r.caps, Asks: []pricing.Ask{{Stock: r.stock, Floor: worth * (1 - 1e-9)}}, Most: 3}
	var found *problem.Pattern
	for _, pattern := range r.pricer.Price(request).Patterns {
		if pattern.Key == key {
			found = pattern
		}
	}
	for _, use := range uses {
		r.prices[use.Item], r.caps[use.Item] = 0, 0
	}
	if found == nil {
		r.built++
	}
	const mostRemembered = 200_000
	if len(r.layouts) > mostRemembered {
		clear(r.layouts)
	}
	r.layouts[key] = found
	return found
}
