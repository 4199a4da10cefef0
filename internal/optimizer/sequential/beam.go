// Package sequential plans one step after another, which is how the rules on
// a plan as a whole can shape its patterns: the charge for each setup, and the
// limit on open stacks.
//
// A step is chosen as Haessler (1975) does: pick how often to cut it, cap each
// item at what that many sheets may make, and price. A beam keeps the partial
// plans that are best by their cost so far plus an estimate for the rest.
package sequential

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/pricing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// mostActive is the number of items offered to the pricing of one step.
const mostActive = 120

// state is a partial plan.
type state struct {
	parent *state
	step   problem.Step
	demand problem.Demand
	// open marks the items whose stacks are begun and not finished.
	open []bool
	// score is the cost so far plus the estimate for the rest.
	score float64
	// left is the footprint of the minimums still to be made.
	left float64
	key  uint64
}

// beam is the search for one stretch of a plan.
type beam struct {
	task     *search.Task
	pricer   *pricing.Pricer
	estimate *estimate
	// pinned marks the items that later steps cut too, so that their stacks stay open.
	pinned []bool
	// width is the states kept at each stage of progress, and tries the steps tried from each.
	width, tries int

	prices []float64
	caps   []int64
	active []int
}

func newBeam(t *search.Task) *beam {
	n := len(t.Problem.Items)
	return &beam{task: t, pricer: pricing.New(t), prices: make([]float64, n), caps: make([]int64, n)}
}

// run plans a demand, given the stacks that are open. It returns the best few
// plans, or the one that got furthest if none could finish.
func (b *beam) run(demand problem.Demand, open []bool) [][]problem.Step {
	root := &state{demand: demand, open: open}
	kinds := 0
	for i, item := range b.task.Problem.Items {
		root.left += item.Footprint() * float64(demand.Min[i])
		root.score += b.estimate.rest(i, demand.Min[i])
		kinds += int(min(1, demand.Min[i]))
	}
	// A stage holds states that have got about equally far, so that their estimates err alike.
	stages := [][]*state{{root}}
	var finished []*state
	furthest := root
	for stage := 0; stage < len(stages) && b.task.Live(); stage++ {
		for _, s := range best(stages[stage], b.width) {
			for _, child := range b.children(s) {
				if child.left < furthest.left {
					furthest = child
				}
				if child.demand.Covered() {
					finished = append(finished, child)
					continue
				}
				next := max(stage+1, int(float64(kinds)*(1-child.left/root.left)))
				for next >= len(stages) {
					stages = append(stages, nil)
				}
				if stages[next] = append(stages[next], child); len(stages[next]) > 8*b.width {
					stages[next] = best(stages[next], b.width)
				}
			}
			s.demand, s.open = problem.Demand{}, nil
		}
		stages[stage] = nil
	}
	if len(finished) == 0 {
		finished = append(finished, furthest)
	}
	var plans [][]problem.Step
	for _, s := range best(finished, 4) {
		var steps []problem.Step
		for ; s.parent != nil; s = s.parent {
			steps = append(steps, s.step)
		}
		slices.Reverse(steps)
		plans = append(plans, steps)
	}
	return plans
}

// best keeps so many states of least score, no two with the same left to make.
func best(states []*state, most int) []*state {
	slices.SortStableFunc(states, func(a, b *state) int { return cmp.Compare(a.score, b.score) })
	var kept []*state
	for _, s := range states {
		if len(kept) < most && !slices.ContainsFunc(kept, func(k *state) bool { return k.key == s.key }) {
			kept = append(kept, s)
		}
	}
	return kept
}

func (b *beam) children(s *state) []*state {
	var children []*state
	// Past its tries, it goes on only until it has any step at all.
	for try := 0; (try < b.tries || len(children) == 0 && try < b.tries+8) && b.task.Live(); try++ {
		if !b.chooseItems(s) {
			break
		}
		frequency := int64(1)
		if try < b.tries {
			frequency = b.chooseFrequency(s)
		}
		for _, pattern := range b.price(s, frequency) {
			children = append(children, b.child(s, problem.Step{Pattern: pattern, Count: b.count(s, pattern)}))
		}
	}
	return children
}

// count is how often to cut a pattern: until the first of its items is done.
// With a band, it goes on while another is not and none is past its maximum.
func (b *beam) count(s *state, pattern *problem.Pattern) int64 {
	needed := int64(1)
	for _, use := range pattern.Uses {
		needed = max(needed, (s.demand.Min[use.Item]+int64(use.Copies)-1)/int64(use.Copies))
	}
	return min(needed, s.demand.Times(pattern))
}

// chooseItems sets active to the open items and as many others, at random, as
// may be opened. It reports whether there are any.
func (b *beam) chooseItems(s *state) bool {
	p, rng := b.task.Problem, b.task.Rand
	b.active = b.active[:0]
	room, open := mostActive, 0
	if limit := p.Rules.MaxOpenStacks; limit > 0 {
		room = min(room, limit)
	}
	for i, isOpen := range s.open {
		if isOpen {
			room--
		}
		if s.demand.Min[i] > 0 || isOpen && s.demand.Max[i] > 0 {
			if b.active = append(b.active, i); isOpen {
				b.active[open], b.active[len(b.active)-1] = i, b.active[open]
				open++
			}
		}
	}
	keep := min(len(b.active), open+max(0, room))
	for k := open; k < keep; k++ {
		pick := k + rng.IntN(len(b.active)-k)
		b.active[k], b.active[pick] = b.active[pick], b.active[k]
	}
	b.active = b.active[:keep]
	b.task.Spend(3 * len(s.open))
	return keep > 0
}

// chooseFrequency picks a number of sheets that would finish some item exactly,
// among those for which enough is left to fill a sheet.
func (b *beam) chooseFrequency(s *state) int64 {
	p, rng := b.task.Problem, b.task.Rand
	frequency := int64(1)
	for range b.estimate.ambition {
		i := b.active[rng.IntN(len(b.active))]
		fit := max(1, min(int64(b.estimate.room/p.Items[i].Footprint()), s.demand.Min[i]))
		copies := 1 + rng.Int64N(fit)
		f := s.demand.Max[i] / copies
		if least := (s.demand.Min[i] + copies - 1) / copies; least < f {
			f = least + rng.Int64N(min(f, 2*least+1)-least+1)
		}
		if f <= frequency {
			continue
		}
		filled := 0.0
		for _, j := range b.active {
			filled += p.Items[j].Footprint() * float64(s.demand.Max[j]/f)
		}
		if filled >= 0.7*b.estimate.room || s.left < 3*b.estimate.room*float64(f) && rng.IntN(3) == 0 {
			frequency = f
		}
	}
	return frequency
}

// price finds patterns of the active items that can be cut so many times.
func (b *beam) price(s *state, frequency int64) []*problem.Pattern {
	p, rng := b.task.Problem, b.task.Rand
	for _, i := range b.active {
		b.caps[i] = s.demand.Max[i] / frequency
		if copies := min(b.caps[i], int64(math.Ceil(b.estimate.room/p.Items[i].Footprint()))) * frequency; copies > 0 {
			b.prices[i] = b.estimate.saved(i, s.demand.Min[i], copies) / float64(copies) * (1 + b.estimate.noise*(rng.Float64()-0.5))
		}
	}
	var asks []pricing.Ask
	const mostLines = 4
	first := rng.IntN(len(p.Stock))
	for k := 0; k < len(p.Stock) && len(asks) < mostLines; k++ {
		if stock := (first + k) % len(p.Stock); s.demand.Stock[stock] > 0 {
			asks = append(asks, pricing.Ask{Stock: stock})
		}
	}
	var patterns []*problem.Pattern
	if len(asks) > 0 {
		patterns = b.pricer.Price(pricing.Request{Prices: b.prices, Caps: b.caps, Asks: asks, Most: 2}).Patterns
	}
	for _, i := range b.active {
		b.prices[i], b.caps[i] = 0, 0
	}
	return slices.DeleteFunc(patterns, func(t *problem.Pattern) bool {
		return !slices.ContainsFunc(t.Uses, func(use problem.Use) bool { return s.demand.Min[use.Item] > 0 })
	})
}

func (b *beam) child(s *state, step problem.Step) *state {
	p := b.task.Problem
	c := &state{parent: s, step: step, demand: s.demand.Clone(), open: slices.Clone(s.open), left: s.left, key: s.key}
	c.score = s.score + b.estimate.charge(step)
	c.demand.Take(step)
	for _, use := range step.Pattern.Uses {
		i, copies := use.Item, int64(use.Copies)*step.Count
		needed := s.demand.Min[i] - c.demand.Min[i]
		c.score -= b.estimate.saved(i, s.demand.Min[i], copies)
		c.left -= p.Items[i].Footprint() * float64(needed)
		c.key += problem.Token(i) * uint64(needed)
		c.open[i] = p.Rules.MaxOpenStacks > 0 && (c.demand.Min[i] > 0 || b.pinned[i])
	}
	b.task.Spend(300 + 2*len(c.open))
	return c
}
