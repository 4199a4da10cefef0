package packing

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/problem"
)

// mostSqueezed is how many parts are added to a sheet one at a time, moving the
// others aside, before its gaps are filled as they are.
const mostSqueezed = 24

// shareWork scales how far counts may differ and still be filled as one: by
// steps × items / shareWork.
const shareWork = 1e10

// Fill adds up to extra[i] copies of item i in space that would be waste: the
// largest first, and earlier items on ties. It adds no sheet, splits a step only
// if setups are free, and keeps the limit on open stacks in the steps' order.
func Fill(p *problem.Problem, steps []problem.Step, extra []int64) []problem.Step {
	if !anyPositive(extra) {
		return steps
	}
	s := newFiller(newModel(p), slices.Clone(extra))
	if p.Rules.SetupSheets == 0 {
		steps, _ = s.sweep(steps, s.fillStep)
		return steps
	}
	// Long runs go first where the order is free, since few items have enough for them.
	order := make([]int, len(steps))
	for k := range order {
		order[k] = k
	}
	if p.Rules.MaxOpenStacks == 0 {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(steps[b].Count, steps[a].Count) })
	}
	filled := make([]problem.Step, len(steps))
	for k, from := range order {
		filled[k] = steps[from]
	}
	slack := min(0.1, float64(len(steps))*float64(len(s.wanted))/shareWork)
	swept, _ := s.sweep(filled, func(step problem.Step) (problem.Step, bool) {
		// In a huge plan, steps of nearly the same count go by the larger.
		if step.Count > s.per || float64(s.per-step.Count) > slack*float64(s.per) {
			s.share(step.Count)
		}
		return s.fillStep(step)
	})
	for k, to := range order {
		filled[to] = swept[k]
	}
	return filled
}

func newFiller(m *model, demand []int64) *sweeper {
	return newSweeper(m, perItem(m.Problem, func(it problem.Item) float64 { return it.Area }), demand)
}

// fillStep is the alteration that adds parts in free space.
func (s *sweeper) fillStep(step problem.Step) (problem.Step, bool) {
	if s.idle() {
		return step, false
	}
	s.load(step.Pattern, 1)
	var best *problem.Pattern
	most := 0.0
	for _, t := range s.treesOf(step.Pattern) {
		s.scratch.tree = tree{t.line, t.axis, append(s.scratch.leaves[:0], t.leaves...)}
		crammed := s.squeeze(&s.scratch)
		squeezed := len(s.blocks)
		if !crammed {
			s.strips = s.scratch.strips()
			s.walk(&s.scratch.tree, visitor{gap: s.fill})
		}
		if s.area > most {
			best, most = problem.NewPattern(t.line, append(s.scratch.blocks(), s.blocks[squeezed:]...)), s.area
		}
		s.undo(mark{})
	}
	s.load(step.Pattern, -1)
	if best == nil {
		return step, false
	}
	return problem.Step{Pattern: best, Count: s.sheetsFor(step, best)}, true
}

// squeeze adds parts to a layout, moving the others as needed, and reports
// whether it got as far as finding that no more fit.
func (s *sweeper) squeeze(l *layout) (crammed bool) {
	if len(s.defects) > 0 || len(l.leaves) > benchMostParts || l.tooDeep() {
		return false
	}
	for !crammed && len(s.blocks) < mostSqueezed {
		s.surveyor.survey(l)
		at, o := s.roomiest(l)
		if crammed = at == nil; !crammed {
			l.leaves = slices.Insert(l.leaves, int(at.before), leaf{pose: *o, cut: int32(at.cut)})
			s.add(o.block(pair{}, pair{1, 1}))
		}
	}
	if len(s.blocks) > 0 {
		s.settle(&l.tree)
	}
	return crammed
}

// roomiest is the most preferred pose that a layout has a slot for, and its best slot.
func (s *sweeper) roomiest(l *layout) (best *slot, first *pose) {
	rank, least := int32(math.MaxInt32), math.Inf(1)
	for i := range l.slots {
		at := &l.slots[i]
		g := gap{size: at.room, stage: int(at.cut), axis: int(at.axis)}
		if at.strict {
			before := &l.leaves[at.before-1]
			if g.kind, g.bound = before.item, s.uniform; s.exact {
				g.size[1-g.axis] = before.size[1-g.axis]
			}
		}
		id, ok := s.pick(s.ranked, &g, 0)
		if !ok || s.ranked.rank[id] > rank {
			continue
		}
		if loss := at.loss(&s.poses[id]); s.ranked.rank[id] < rank || loss < least {
			best, first, rank, least = at, &s.poses[id], s.ranked.rank[id], loss
		}
	}
	return best, first
}
