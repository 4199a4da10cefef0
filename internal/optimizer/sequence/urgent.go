package sequence

import (
	"cmp"
	"slices"
)

// urgentFirst moves urgent parts forward where that costs no setup and no open
// stack. It tries the order backwards, and sorted in blocks of three kinds.
func (m *model) urgentFirst(order []int) []int {
	backwards := slices.Clone(order)
	slices.Reverse(backwards)
	order = m.better(order, backwards)

	_, carried := m.stacks(order)
	order = m.better(order, m.sortBlocks(order, func(place int) bool { return carried[place-1] == 0 }))
	sharesNoPart := func(place int) bool { return m.link(order[place-1], order[place]) == m.sameStock(order, place) }
	order = m.better(order, m.sortBlocks(order, sharesNoPart))
	return m.better(order, m.sortBlocks(order, func(place int) bool { return m.link(order[place-1], order[place]) == 0 }))
}

func (m *model) sameStock(order []int, place int) int {
	if m.steps[order[place-1]].Stock == m.steps[order[place]].Stock {
		return 1
	}
	return 0
}

func (m *model) better(a, b []int) []int {
	if cmp.Or(
		cmp.Compare(m.saved(b), m.saved(a)),
		cmp.Compare(m.openStacks(a), m.openStacks(b)),
		slices.Compare(m.finishes(a), m.finishes(b)),
	) <= 0 {
		return a
	}
	return b
}

// A block is steps that stay together, and the most urgent part that they finish.
type block struct {
	steps  []int
	urgent int
}

// sortBlocks cuts the order before each place that breaks, and sorts the blocks
// by urgency: first within each run on one stock, then the runs.
func (m *model) sortBlocks(order []int, breaks func(place int) bool) []int {
	finishes := m.finishes(order)
	var runs, run []block
	start := 0
	for end := 1; end <= len(order); end++ {
		if end < len(order) && !breaks(end) {
			continue
		}
		b := block{slices.Clone(order[start:end]), m.parts}
		for _, step := range b.steps {
			for _, part := range m.steps[step].Parts {
				if finishes[part] < end {
					b.urgent = min(b.urgent, part)
				}
			}
		}
		if !m.changesStock(b) && b.urgent < m.parts {
			first := slices.IndexFunc(b.steps, func(step int) bool { return slices.Contains(m.steps[step].Parts, b.urgent) })
			if len(b.steps)-1-first < finishes[b.urgent]-start {
				slices.Reverse(b.steps)
			}
		}
		if run = append(run, b); end == len(order) || m.sameStock(order, end) == 0 {
			runs, run = append(runs, m.join(run, true)), nil
		}
		start = end
	}
	return m.join(runs, false).steps
}

// join sorts blocks by urgency into one. With keepStock, a block that changes
// the stock stays where it is.
func (m *model) join(blocks []block, keepStock bool) block {
	start := 0
	for end := range len(blocks) + 1 {
		if end == len(blocks) || keepStock && m.changesStock(blocks[end]) {
			slices.SortStableFunc(blocks[start:end], func(a, b block) int { return cmp.Compare(a.urgent, b.urgent) })
			start = end + 1
		}
	}
	all := block{urgent: m.parts}
	for _, b := range blocks {
		all = block{append(all.steps, b.steps...), min(all.urgent, b.urgent)}
	}
	return all
}

func (m *model) changesStock(b block) bool {
	return m.steps[b.steps[0]].Stock != m.steps[b.steps[len(b.steps)-1]].Stock
}
