package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/problem"
)

const (
	// coverRounds only guards against a runaway: each round covers more, and a few suffice.
	coverRounds = 200
	// victimSteps is in how many rounds the victims widen from none to all.
	victimSteps = 6
	// coverTrials is how many parts Cover may look at in trials of single places.
	coverTrials = 2_000_000
)

// Cover sees to it that no short item fits free space, unused stock, or the place
// of an item that is later in Items or above its minimum. An item that loses its
// place is offered room in its turn. The result covers no less by the ranking, and
// keeps the limit on open stacks in its order.
func Cover(p *problem.Problem, steps []problem.Step) []problem.Step {
	demand := less(perItem(p, func(it problem.Item) int64 { return it.Min }), steps)
	if !anyPositive(demand) {
		return steps
	}
	n := len(p.Items)
	c := &coverer{sweeper: newSweeper(newModel(p), make([]float64, n), demand), steps: steps, trials: coverTrials}
	// The victims are first only spare copies, and then ever more of the last items.
	changed := true
	for round := 0; round < coverRounds && anyPositive(demand); round++ {
		if changed {
			changed = c.pass(c.fillStep)
			changed = c.addSheets() || changed
		}
		c.firstVictim = int32(max(0, n-round*(1+n/victimSteps)))
		if changed = c.pass(c.displace) || changed; !changed && c.firstVictim == 0 {
			if changed = c.tryPlaces(); !changed {
				break
			}
		}
	}
	return c.steps
}

type coverer struct {
	*sweeper
	steps []problem.Step
	// firstVictim is the first item that gives way to earlier ones.
	firstVictim int32
	trials      int
	cutter      *cutter
	places      []place
}

type place struct {
	leaf *leaf
	room gap
}

func (c *coverer) pass(alter alteration) (changed bool) {
	c.steps, changed = c.sweep(c.steps, alter)
	return changed
}

// addSheets cuts short items from unused stock. Under a limit on open stacks,
// each gets sheets of its own right after its last step, which opens no stack.
func (c *coverer) addSheets() bool {
	if c.cutter == nil {
		c.cutter = newCutter(c.model, make([]float64, len(c.Items)), true, c.steps)
	}
	if !anyPositive(c.cutter.spare) {
		return false
	}
	c.cutter.steps = nil
	if c.Rules.MaxOpenStacks == 0 {
		c.steps = slices.Concat(c.steps, c.cutter.cut(c.demand).steps)
	} else {
		c.steps = c.interleave(c.cutter.cutApart(c.demand).steps)
	}
	for _, step := range c.cutter.steps {
		c.book(step.Pattern, step.Count)
	}
	return len(c.cutter.steps) > 0
}

// interleave puts steps of one item each after the last step that cuts the item.
func (c *coverer) interleave(added []problem.Step) []problem.Step {
	last := c.shutAll(c.steps)
	after := func(step problem.Step) int { return last[step.Pattern.Uses[0].Item] }
	added = slices.Clone(added)
	slices.SortStableFunc(added, func(a, b problem.Step) int {
		return cmp.Or(after(a)-after(b), a.Pattern.Uses[0].Item-b.Pattern.Uses[0].Item)
	})
	steps, done := make([]problem.Step, 0, len(c.steps)+len(added)), 0
	for _, step := range added {
		steps = append(append(steps, c.steps[done:after(step)+1]...), step)
		done = after(step) + 1
	}
	return append(steps, c.steps[done:]...)
}

// displace is the alteration that puts short items in the places of others.
func (c *coverer) displace(step problem.Step) (problem.Step, bool) {
	if c.idle() {
		return step, false
	}
	for _, t := range c.treesOf(step.Pattern) {
		t.leaves = append(c.scratch.leaves[:0], t.leaves...)
		c.scratch.leaves = t.leaves
		c.load(step.Pattern, 1)
		if sheets := c.swap(&t, step.Count); sheets > 0 {
			pattern := t.pattern()
			c.load(pattern, -1)
			return problem.Step{Pattern: pattern, Count: min(sheets, c.sheetsFor(step, pattern))}, true
		}
		c.load(step.Pattern, -1)
	}
	return step, false
}

// swap replaces leaves, the latest items first, and returns on how many sheets at
// most the spare copies allow that. That is zero if it replaces none.
func (c *coverer) swap(t *tree, sheets int64) int64 {
	c.places = c.places[:0]
	c.walk(t, visitor{place: func(l *leaf, room gap) {
		if l.item >= c.firstVictim || c.demand[l.item] < 0 {
			c.places = append(c.places, place{l, room})
		}
	}})
	slices.SortFunc(c.places, func(a, b place) int { return cmp.Compare(b.leaf.item, a.leaf.item) })
	var taken []int32
	victim, gone := int32(-1), int64(0)
	for _, at := range c.places {
		if at.leaf.item != victim {
			victim, gone = at.leaf.item, 0
		}
		c.count(victim, -1)
		o := c.successor(&at.room)
		switch {
		case o == nil:
		case gone < -c.demand[victim]:
			sheets = min(sheets, -c.demand[victim]/(gone+1))
		case o.item >= victim || victim < c.firstVictim:
			o = nil
		}
		if o != nil {
			at.leaf.pose, gone, taken = *o, gone+1, append(taken, o.item)
			c.want(o.item, c.left[o.item]-1)
		}
		c.count(at.leaf.item, 1)
	}
	for _, item := range taken {
		c.sync(item)
	}
	if len(taken) == 0 {
		return 0
	}
	return sheets
}

// successor is the first short pose that may lie in the corner of a place, or nil.
func (c *coverer) successor(room *gap) *pose {
	for id, ok := c.pick(c.ranked, room, 0); ok; id, ok = c.pick(c.ranked, room, c.ranked.rank[id]+1) {
		if hit(c.defects, room.at, c.poses[id].size) == nil {
			return &c.poses[id]
		}
	}
	return nil
}

// tryPlaces makes one swap that displace misses: one that keeps the rules only
// with other cuts, or only because the victim's stack then closes sooner.
func (c *coverer) tryPlaces() bool {
	if !c.exact && !c.uniform && c.Rules.MaxOpenStacks == 0 {
		return false
	}
	for _, o := range c.poses {
		for k := 0; k < len(c.steps) && c.demand[o.item] > 0 && c.trials > 0; k++ {
			leaves := c.leavesOf(nil, c.steps[k].Pattern.Blocks)
			c.trials -= len(leaves)
			for i, l := range leaves {
				if (l.item > o.item || c.demand[l.item] < 0) && o.size.within(l.size) && c.tryPlace(k, leaves, i, o) {
					return true
				}
			}
		}
	}
	return false
}

func (c *coverer) tryPlace(k int, leaves []leaf, i int, o pose) bool {
	if c.trials -= 4 * len(leaves); c.trials < 0 {
		return false
	}
	old, victim := c.steps[k], leaves[i].item
	t := tree{line: old.Pattern.Stock, leaves: slices.Clone(leaves)}
	if t.leaves[i].pose = o; !c.derive(&t, c.firsts) {
		return false
	}
	next := problem.Step{Pattern: t.pattern(), Count: min(old.Count, c.demand[o.item])}
	if victim < o.item {
		next.Count = min(next.Count, -c.demand[victim])
	}
	if len(next.Pattern.Uses) > c.mostKinds {
		return false
	}
	old.Count -= next.Count
	for _, both := range [][]problem.Step{{next, old}, {old, next}} {
		both = slices.DeleteFunc(both, func(s problem.Step) bool { return s.Count == 0 })
		steps := slices.Concat(c.steps[:k], both, c.steps[k+1:])
		if c.trials -= len(steps) + len(c.Items)/8; c.Rules.MaxOpenStacks == 0 || c.OpenStacks(steps) <= c.Rules.MaxOpenStacks {
			c.book(old.Pattern, -next.Count)
			c.book(next.Pattern, next.Count)
			c.steps = steps
			return true
		}
	}
	return false
}
