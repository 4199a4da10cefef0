package cutting

import (
	"cmp"
	"slices"
)

// largeShare is the share of a sheet that makes a leftover worth an extra cut
// where the rules keep no offcuts.
const largeShare = 0.1

// A sawing is one way to cut a pattern.
type sawing struct {
	cuts      []Cut
	leftovers []box
	// gathered is the sum of the large leftovers' squared areas, which grows
	// as the same waste comes off in fewer pieces.
	gathered float64
	stages   int
}

func (s *sawing) better(other *sawing) bool {
	return cmp.Or(
		compareFigures(other.gathered, s.gathered),
		cmp.Compare(s.stages, other.stages),
		cmp.Compare(len(s.cuts), len(other.cuts)),
	) < 0
}

// A saw turns the cut trees of one job into cuts in working order: the trims,
// then all the cuts of a piece, then each piece that they gave, in turn.
type saw struct {
	job *Job
	// turns is set if the material has no grain that every part must follow.
	turns bool
	sheet *Stock
	// trial is being sawn. It trades places with best, to reuse their lists.
	best, trial sawing
}

func newSaw(job *Job) *saw {
	return &saw{job: job, turns: slices.ContainsFunc(job.Parts, func(p Part) bool { return p.CanRotate })}
}

// cut finds the best sawing of a pattern. It lasts until the next call.
func (s *saw) cut(sheet *Stock, leaves []leaf) (*sawing, error) {
	s.sheet = sheet
	first := true
	err := s.job.eachTree(leaves, func(t tree) bool {
		s.trial = sawing{cuts: s.trial.cuts[:0], leftovers: s.trial.leftovers[:0]}
		piece, usable := Rect{Length: sheet.Length, Width: sheet.Width}.box(), sheet.Usable().box()
		for _, on := range []axis{t.first, t.first.other()} {
			s.free(&piece, usable, on, 0)
			piece.low[on], piece.high[on] = usable.low[on], usable.high[on]
		}
		s.divide(usable, t.strips, t.first, 1)
		if first || s.trial.better(&s.best) {
			s.best, s.trial = s.trial, s.best
		}
		first = false
		return true
	})
	return &s.best, err
}

// divide cuts a piece into its groups, and those into their leaves.
func (s *saw) divide(piece box, groups []group, on axis, stage int) {
	groups = s.gather(piece, groups, on, stage)
	rest := piece
	for i := range groups {
		s.free(&rest, groups[i].box, on, stage)
	}
	s.leave(rest, on, stage)
	for i := range groups {
		g := &groups[i]
		piece.low[on], piece.high[on] = g.low[on], g.high[on]
		if g.children != nil {
			s.divide(piece, g.children, on.other(), stage+1)
		} else if piece != g.box {
			s.divide(piece, groups[i:i+1], on.other(), stage+1)
		}
	}
}

// free cuts from a piece the slice that holds a box, after any waste ahead of
// it, and leaves the rest in the piece.
func (s *saw) free(piece *box, wanted box, on axis, stage int) {
	kerf := s.job.Rules.Kerf
	start, end := wanted.low[on], wanted.high[on]
	if ahead := start - piece.low[on]; ahead > kerf {
		waste := *piece
		waste.high[on] = start - kerf
		s.pass(*piece, on, stage, waste.high[on], false)
		s.leave(waste, on, stage)
	} else if ahead > 0 {
		s.pass(*piece, on, stage, start, true)
	}
	piece.low[on] = start
	if end < piece.high[on] {
		s.pass(*piece, on, stage, end, false)
	}
	piece.low[on] = end + kerf
}

func (s *saw) pass(piece box, on axis, stage int, at Length, reversed bool) {
	measure := at - piece.low[on]
	if reversed {
		measure = piece.high[on] - at
	}
	from, to := piece.low, piece.high
	from[on], to[on] = at, at
	s.trial.cuts = append(s.trial.cuts, Cut{
		Stage: stage, Measure: measure, X1: from[xAxis], Y1: from[yAxis], X2: to[xAxis], Y2: to[yAxis], Reversed: reversed,
	})
	s.trial.stages = max(s.trial.stages, stage)
}

func (s *saw) leave(waste box, on axis, stage int) {
	if stage == 0 || waste.size(on) <= 0 {
		return
	}
	s.trial.leftovers = append(s.trial.leftovers, waste)
	if s.large(waste) {
		s.trial.gathered += waste.area() * waste.area()
	}
}

// gather keeps the last groups of a piece together where they all stop short
// of its far edge, so that what lies beyond them comes off in one large piece
// and not in one for each. That takes them two more stages.
func (s *saw) gather(piece box, groups []group, on axis, stage int) []group {
	across, limit := on.other(), s.job.Rules.Stages
	beyond := func(b box) box {
		b.low[across], b.high[across] = b.high[across]+s.job.Rules.Kerf, piece.high[across]
		return b
	}
	var best group
	run, bestArea := group{box: groups[len(groups)-1].box}, 0.0
	for i, g := range slices.Backward(groups) {
		run.box, run.height, run.children = run.union(g.box), max(run.height, g.height+1), groups[i:]
		joint := beyond(run.box)
		if limit > 0 && stage+run.height > limit || joint.size(across) <= 0 {
			break
		}
		if len(run.children) > 1 && joint.area() > bestArea && s.large(joint) {
			best, bestArea = run, joint.area()
		}
	}
	if best.children == nil || slices.ContainsFunc(best.children, func(g group) bool { return beyond(g.box).area() >= bestArea }) {
		return groups
	}
	apart := slices.Clip(groups[:len(groups)-len(best.children)])
	return append(apart, group{box: best.box, children: []group{best}, height: best.height + 1})
}

func (s *saw) large(leftover box) bool {
	if r := s.job.Rules; r.MinOffcutLength > 0 || r.MinOffcutWidth > 0 {
		return s.keeps(leftover)
	}
	return leftover.area() >= largeShare*s.sheet.Area()
}

// keeps reports whether a leftover is an offcut.
func (s *saw) keeps(leftover box) bool {
	leastLength, leastWidth := s.job.Rules.MinOffcutLength, s.job.Rules.MinOffcutWidth
	length, width := leftover.size(xAxis), leftover.size(yAxis)
	if s.job.Kind == Linear {
		return leastLength > 0 && length >= leastLength
	}
	fits := length >= leastLength && width >= leastWidth || s.turns && width >= leastLength && length >= leastWidth
	return fits && leastLength+leastWidth > 0
}
