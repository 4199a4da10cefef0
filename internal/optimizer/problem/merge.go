package problem

import (
	"slices"
	"sort"
)

// Merged is a problem in which interchangeable items are one.
type Merged struct {
	*Problem
	whole *Problem
	// members are the items of the whole problem behind each item, in order.
	members [][]int
}

// Merge joins items that are equal in size and worth. It joins none where a
// rule or a setup charge tells kinds of part apart. With inOrder it joins
// only neighbours, which keeps the order of service exact.
func (p *Problem) Merge(inOrder bool) *Merged {
	rules := p.Rules
	distinct := rules.MaxPartTypes > 0 || rules.MaxOpenStacks > 0 || rules.UniformStrips || rules.SetupSheets > 0
	m := &Merged{whole: p, Problem: &Problem{Linear: p.Linear, Objective: p.Objective, Rules: rules, Stock: p.Stock}}
	place := make(map[Item]int, len(p.Items))
	for i, item := range p.Items {
		if item.Max == 0 {
			continue
		}
		kind := Item{Length: item.Length, Width: item.Width, Turns: item.Turns, Area: item.Area, Value: item.Value}
		at, seen := place[kind]
		if !seen || distinct || inOrder && at != len(m.Items)-1 {
			at = len(m.Items)
			place[kind] = at
			m.Items, m.members = append(m.Items, kind), append(m.members, nil)
		}
		m.Items[at].Min += item.Min
		m.Items[at].Max += item.Max
		m.Items[at].Ordered += item.Ordered
		m.members[at] = append(m.members[at], i)
	}
	return m
}

// Spread states a solution in the items of the whole problem. Steps split
// where a line's share ends in the middle of one.
func (m *Merged) Spread(s *Solution) []Step {
	quota := m.quotas(s.Made)
	waiting := make([][]int, len(m.members))
	for i, members := range m.members {
		waiting[i] = slices.DeleteFunc(slices.Clone(members), func(line int) bool { return quota[line] == 0 })
	}
	// Looking only at the first lines that wait keeps thousands of equal lines quick.
	const lookAhead = 32
	near := func(use Use) []int { return waiting[use.Item][:min(len(waiting[use.Item]), use.Copies+lookAhead)] }
	var steps []Step
	for _, step := range s.Steps {
		for left := step.Count; left > 0; {
			count := int64(sort.Search(int(left), func(below int) bool {
				return slices.ContainsFunc(step.Pattern.Uses, func(use Use) bool {
					need := int64(use.Copies)
					for _, line := range near(use) {
						need -= quota[line] / int64(below+1)
					}
					return need > 0
				})
			}))
			var blocks []Block
			for _, use := range step.Pattern.Uses {
				lines := near(use)
				for _, b := range step.Pattern.Blocks {
					if b.Item == use.Item {
						blocks = m.deal(blocks, b, lines, quota, count)
					}
				}
				kept := slices.DeleteFunc(slices.Clone(lines), func(line int) bool { return quota[line] == 0 })
				waiting[use.Item] = waiting[use.Item][len(lines)-len(kept):]
				copy(waiting[use.Item], kept)
			}
			steps = append(steps, Step{NewPattern(step.Pattern.Stock, blocks), count})
			left -= count
		}
	}
	return steps
}

// quotas shares out what was made: minimums first, then as ordered, then the rest.
func (m *Merged) quotas(made []int64) []int64 {
	quota := make([]int64, len(m.whole.Items))
	for i, members := range m.members {
		left := made[i]
		for level := range 3 {
			for _, line := range members {
				item := m.whole.Items[line]
				more := max(0, min(left, [...]int64{item.Min, item.Ordered, item.Max}[level]-quota[line]))
				quota[line] += more
				left -= more
			}
		}
	}
	return quota
}

// deal gives a block's places, on count sheets, to the first lines that can take them.
func (m *Merged) deal(blocks []Block, b Block, lines []int, quota []int64, count int64) []Block {
	length, width := m.Items[b.Item].Size(b.Turned)
	dealt, places := 0, b.Columns*b.Rows
	for _, line := range lines {
		take := int(min(int64(places-dealt), quota[line]/count))
		quota[line] -= int64(take) * count
		for take > 0 {
			row, column := dealt/b.Columns, dealt%b.Columns
			run := Block{Item: line, X: b.X + int64(column)*length, Y: b.Y + int64(row)*width, Columns: min(take, b.Columns-column), Rows: 1, Turned: b.Turned}
			if run.Columns == b.Columns {
				run.Rows = take / b.Columns
			}
			blocks = append(blocks, run)
			dealt, take = dealt+run.Columns*run.Rows, take-run.Columns*run.Rows
		}
	}
	return blocks
}
