package packing

import (
	"slices"

	"cutplan/internal/optimizer/problem"
)

// sweeper goes through the steps of a plan in order and alters their patterns.
// It offers each only the items that keep the limit on open stacks there.
type sweeper struct {
	*builder
	surveyor surveyor
	// demand is how many more copies of each item the plan may take. It is
	// negative where the plan has some to spare.
	demand []int64
	wanted []int32
	// per is the number of sheets that must all take the same change.
	per int64
	// away marks the items whose stack cannot be open at the step in hand.
	away []bool
	// trees are the ways to cut each pattern that has been looked at.
	trees   map[*problem.Pattern][]tree
	scratch layout
}

// alteration is another pattern for some of a step's sheets, or none.
type alteration func(problem.Step) (altered problem.Step, ok bool)

func newSweeper(m *model, score []float64, demand []int64) *sweeper {
	s := &sweeper{
		builder: newBuilder(m, score, true), surveyor: newSurveyor(m), demand: demand, per: 1,
		away: make([]bool, len(m.Items)), trees: make(map[*problem.Pattern][]tree),
	}
	for item, copies := range demand {
		if copies > 0 {
			s.wanted = append(s.wanted, int32(item))
			s.sync(int32(item))
		}
	}
	return s
}

// sync tells the builder how many copies of an item one sheet may take.
func (s *sweeper) sync(item int32) {
	if s.away[item] || s.demand[item] < s.per {
		s.want(item, 0)
	} else {
		s.want(item, s.demand[item]/s.per)
	}
}

// share makes changes apply to the given number of sheets at once.
func (s *sweeper) share(per int64) {
	if per != s.per {
		s.per = per
		for _, item := range s.wanted {
			s.sync(item)
		}
	}
}

func (s *sweeper) setAway(item int32, away bool) {
	s.away[item] = away
	s.sync(item)
}

// book takes sheets of a pattern, or gives them back, against the demand.
func (s *sweeper) book(pattern *problem.Pattern, sheets int64) {
	for _, use := range pattern.Uses {
		s.demand[use.Item] -= int64(use.Copies) * sheets
		s.sync(int32(use.Item))
	}
}

// sweep alters each step for as long as it can, and reports whether any changed.
// An item may join a step while its stack is open, or open one if the limit
// allows and it was cut at the step before or not at all.
func (s *sweeper) sweep(steps []problem.Step, alter alteration) (swept []problem.Step, changed bool) {
	stacks := s.Rules.MaxOpenStacks > 0
	var last []int
	if stacks {
		last = s.shutAll(steps)
	}
	swept = make([]problem.Step, 0, len(steps))
	for k, step := range steps {
		if stacks {
			for _, use := range step.Pattern.Uses {
				s.hold(int32(use.Item), true)
				s.setAway(int32(use.Item), false)
			}
		}
		for step.Count > 0 {
			next, ok := alter(step)
			if ok {
				s.book(step.Pattern, -next.Count)
				s.book(next.Pattern, next.Count)
			} else {
				next = step
			}
			if stacks && len(swept) > 0 {
				s.shut(swept[len(swept)-1].Pattern, next.Pattern)
			}
			swept, changed = append(swept, next), changed || ok
			step.Count -= next.Count
		}
		if stacks {
			for _, use := range step.Pattern.Uses {
				if item := int32(use.Item); last[item] == k {
					s.hold(item, false)
					s.setAway(item, swept[len(swept)-1].Pattern.Copies(use.Item) == 0)
				}
			}
		}
	}
	return swept, changed
}

// shutAll puts away every item that the steps cut, and finds its last step.
func (s *sweeper) shutAll(steps []problem.Step) (last []int) {
	last = slices.Repeat([]int{-1}, len(s.Items))
	for k, step := range steps {
		for _, use := range step.Pattern.Uses {
			last[use.Item] = k
		}
	}
	for item, k := range last {
		s.setAway(int32(item), k >= 0)
	}
	return last
}

// shut puts away the items whose stacks close between two patterns.
func (s *sweeper) shut(before, after *problem.Pattern) {
	for _, use := range before.Uses {
		if !s.held[use.Item] && after.Copies(use.Item) == 0 {
			s.setAway(int32(use.Item), true)
		}
	}
}

// idle reports whether no item is on offer.
func (s *sweeper) idle() bool { return s.ranked.least[1] == absent }

func (s *sweeper) treesOf(pattern *problem.Pattern) []tree {
	trees, known := s.trees[pattern]
	if !known {
		trees = s.derived(pattern)
		s.trees[pattern] = trees
	}
	return trees
}

// load puts a pattern's parts on the builder's sheet, or with sign -1 takes them off.
func (s *sweeper) load(pattern *problem.Pattern, sign int64) {
	s.defects = s.Stock[pattern.Stock].Defects
	for k := range pattern.Uses {
		if sign < 0 {
			k = len(pattern.Uses) - 1 - k
		}
		s.count(int32(pattern.Uses[k].Item), sign*int64(pattern.Uses[k].Copies))
	}
}

// sheetsFor is how many of a step's sheets the demand lets change to a pattern.
func (s *sweeper) sheetsFor(step problem.Step, pattern *problem.Pattern) int64 {
	sheets, old := step.Count, step.Pattern.Uses
	for _, use := range pattern.Uses {
		for len(old) > 0 && old[0].Item < use.Item {
			old = old[1:]
		}
		more := int64(use.Copies)
		if len(old) > 0 && old[0].Item == use.Item {
			more -= int64(old[0].Copies)
		}
		if more > 0 {
			sheets = min(sheets, s.demand[use.Item]/more)
		}
	}
	return sheets
}
