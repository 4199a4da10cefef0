// Package sequence puts the steps of a plan in cutting order.
//
// A step costs a setup for each of its parts that the step before did not cut,
// and one if the stock changes. So, with the link between two steps counting
// the parts that they share, plus one for the same stock,
//
//	setups = Σ parts of each step + (steps − 1) − Σ links between neighbours,
//
// and the best order is a heaviest path through all steps: a symmetric
// travelling salesman problem, once an empty step closes the tour.
package sequence

import "slices"

// Step is a pattern as far as its place in the order matters.
type Step struct {
	Stock int
	// Parts may repeat and stand in any order. A lower index is more urgent.
	Parts []int
}

// Order gives the indices of the steps in the order with the fewest setups;
// among those, the fewest open stacks; and among those, the most urgent parts
// finished soonest. It is exact up to 16 steps, and always repeatable.
//
// With maxOpenStacks above zero, the result opens no more stacks than that, or
// than the given order does if that is more.
func Order(steps []Step, maxOpenStacks int) []int {
	m := newModel(steps)
	given := make([]int, len(steps))
	for i := range given {
		given[i] = i
	}
	if len(steps) < 2 {
		return given
	}
	limit := m.parts
	if maxOpenStacks > 0 {
		limit = min(limit, max(maxOpenStacks, m.openStacks(given)))
	}
	if len(steps) <= exactUpTo {
		return m.exactOrder(limit)
	}
	return m.urgentFirst(m.searchOrder(given, limit))
}

// A model has its parts numbered from zero, and each step's sorted and distinct.
type model struct {
	steps []Step
	parts int
}

func newModel(steps []Step) *model {
	m := &model{steps: make([]Step, len(steps))}
	var used []int
	for i, s := range steps {
		parts := slices.Clone(s.Parts)
		slices.Sort(parts)
		m.steps[i] = Step{s.Stock, slices.Compact(parts)}
		used = append(used, m.steps[i].Parts...)
	}
	slices.Sort(used)
	used = slices.Compact(used)
	m.parts = len(used)
	for _, s := range m.steps {
		for i, part := range s.Parts {
			s.Parts[i], _ = slices.BinarySearch(used, part)
		}
	}
	return m
}

// link is the number of setups saved by cutting two steps one after the other.
func (m *model) link(a, b int) int {
	saved := 0
	if m.steps[a].Stock == m.steps[b].Stock {
		saved++
	}
	for p, q := m.steps[a].Parts, m.steps[b].Parts; len(p) > 0 && len(q) > 0; {
		switch {
		case p[0] < q[0]:
			p = p[1:]
		case p[0] > q[0]:
			q = q[1:]
		default:
			p, q, saved = p[1:], q[1:], saved+1
		}
	}
	return saved
}

func (m *model) saved(order []int) int {
	total := 0
	for i := 1; i < len(order); i++ {
		total += m.link(order[i-1], order[i])
	}
	return total
}

// finishes gives the place in the order of each part's last step.
func (m *model) finishes(order []int) []int {
	last := make([]int, m.parts)
	for place, step := range order {
		for _, part := range m.steps[step].Parts {
			last[part] = place
		}
	}
	return last
}

// stacks gives the most stacks open at once, and how many stay open after each place.
func (m *model) stacks(order []int) (most int, after []int) {
	last, begun, open := m.finishes(order), make([]bool, m.parts), 0
	after = make([]int, len(order))
	for place, step := range order {
		closing := 0
		for _, part := range m.steps[step].Parts {
			if !begun[part] {
				begun[part] = true
				open++
			}
			if last[part] == place {
				closing++
			}
		}
		most = max(most, open)
		open -= closing
		after[place] = open
	}
	return most, after
}

func (m *model) openStacks(order []int) int {
	most, _ := m.stacks(order)
	return most
}
