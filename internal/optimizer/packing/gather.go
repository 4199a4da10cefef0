package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// The emptiest sheet is laid out anew by beams up to relayWidth wide, if it has
	// at most relayMostParts.
	relayWidth     = 16
	relayMostParts = 100
)

// Gather makes the leftovers few and large. It moves parts off the emptiest
// sheet where that adds no pattern, and sorts the pieces of every pattern and
// pushes them to the origin. The steps keep their order and cut the same parts.
func Gather(p *problem.Problem, steps []problem.Step) []problem.Step {
	if len(steps) == 0 {
		return steps
	}
	m := newModel(p)
	steps = m.drain(slices.Clone(steps))
	var a arranger
	for k := range steps {
		steps[k].Pattern, _ = a.tidied(m, steps[k].Pattern)
	}
	return steps
}

// drain moves what it can from the emptiest step to others with as many sheets.
func (m *model) drain(steps []problem.Step) []problem.Step {
	filled := func(s problem.Step) float64 { return m.PartArea(s.Pattern) / m.Stock[s.Pattern.Stock].Area }
	source := 0
	for k, step := range steps {
		if filled(step) <= filled(steps[source]) {
			source = k
		}
	}
	from, demand := steps[source], make([]int64, len(m.Items))
	for _, use := range from.Pattern.Uses {
		// Fillers stay, so that they never keep a sheet to themselves.
		if m.Items[use.Item].Max == 0 {
			return steps
		}
		demand[use.Item] = int64(use.Copies) * from.Count
	}
	s := newFiller(m, demand)
	s.share(from.Count)
	steps, _ = s.sweep(steps, func(step problem.Step) (problem.Step, bool) {
		if step.Count != from.Count || step.Pattern == from.Pattern {
			return step, false
		}
		return s.fillStep(step)
	})
	rest := m.Capped(from.Pattern, func(item int) int64 { return demand[item] / from.Count })
	if rest == nil {
		return slices.Delete(steps, source, source+1)
	}
	steps[source].Pattern = m.relaid(rest)
	return steps
}

// relaid is the layout of a pattern's parts that leaves the largest leftovers,
// among its own and those that a few narrow beams find.
func (m *model) relaid(pattern *problem.Pattern) *problem.Pattern {
	if pattern.Parts() > relayMostParts {
		return pattern
	}
	sheet := &problem.Problem{Linear: m.Linear, Objective: cutting.Sheets, Rules: m.Rules, Stock: []problem.Stock{m.Stock[pattern.Stock]}}
	sheet.Stock[0].Quantity = 1
	for _, use := range pattern.Uses {
		item := m.Items[use.Item]
		item.Min = int64(use.Copies)
		sheet.Items = append(sheet.Items, item)
	}
	var a arranger
	best, most := a.tidied(m, pattern)
	b := newBeam(search.NewTask(sheet, 0, 20*search.Millisecond), pattern.Parts())
	for width := 1; width <= relayWidth; width *= 2 {
		for _, step := range b.pass(width) {
			blocks := step.Pattern.Blocks
			for k := range blocks {
				blocks[k].Item = pattern.Uses[blocks[k].Item].Item
			}
			if other, loose := a.tidied(m, problem.NewPattern(pattern.Stock, blocks)); loose > most {
				best, most = other, loose
			}
		}
	}
	return best
}

// arranger sorts the pieces of cut trees.
type arranger struct {
	leaves, spare []leaf
	runs          []run
}

// run is the leaves of one piece, and its size once they are pushed together.
type run struct {
	from, to int
	size     pair
}

// tidied is the pattern sorted and pushed together, and its looseness. Where
// defects make that worse or impossible, it is the pattern as it was.
func (a *arranger) tidied(m *model, pattern *problem.Pattern) (best *problem.Pattern, most float64) {
	best, most = pattern, -1
	for k := range m.firsts {
		t := tree{line: pattern.Stock, leaves: m.leavesOf(a.leaves[:0], pattern.Blocks)}
		if a.leaves = t.leaves; !m.derive(&t, m.firsts[k:k+1]) {
			continue
		}
		consider := func() {
			if _, ok := m.settle(&t); ok {
				if loose := m.looseness(&t); loose >= most {
					best, most = t.pattern(), loose
				}
			}
		}
		if len(m.Stock[t.line].Defects) > 0 {
			if loose := m.looseness(&t); loose > most {
				best, most = pattern, loose
			}
			consider()
		}
		a.sort(&t, t.leaves, 1)
		consider()
	}
	return best, most
}

// sort orders the pieces of a stage by falling breadth, so that their leftovers
// lie side by side, and returns the size of them all.
func (a *arranger) sort(t *tree, leaves []leaf, stage int) (size pair) {
	if len(leaves) == 1 {
		return leaves[0].size
	}
	axis, base := t.axisOf(stage), len(a.runs)
	for from := 0; from < len(leaves); {
		to := pieceEnd(leaves, from, stage)
		piece := a.sort(t, leaves[from:to], stage+1)
		size[axis], size[1-axis] = size[axis]+piece[axis], max(size[1-axis], piece[1-axis])
		a.runs = append(a.runs, run{from, to, piece})
		from = to
	}
	runs := a.runs[base:]
	slices.SortStableFunc(runs, func(x, y run) int {
		return cmp.Or(cmp.Compare(y.size[1-axis], x.size[1-axis]), cmp.Compare(y.size[axis], x.size[axis]),
			cmp.Compare(leaves[x.from].item, leaves[y.from].item))
	})
	a.spare = a.spare[:0]
	for _, r := range runs {
		leaves[r.from].cut = int32(stage)
		a.spare = append(a.spare, leaves[r.from:r.to]...)
	}
	copy(leaves, a.spare)
	a.runs = a.runs[:base]
	return size
}
