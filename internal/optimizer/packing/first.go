package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

// stockTrials is how many sheets the first plan may lay out on trial, over all
// its items, to choose among stock lines.
const stockTrials = 1000

// First is the first plan, by best-fit decreasing strips, with each pattern
// repeated as often as demand allows. It aims at every minimum, and for the
// value objective at every maximum. Its steps keep every rule in their order.
func First(p *problem.Problem) []problem.Step {
	m := newModel(p)
	least := perItem(p, func(it problem.Item) int64 { return it.Min })
	steps := m.cover(least).steps
	if p.Objective != cutting.Value {
		return steps
	}
	most := perItem(p, func(it problem.Item) int64 { return it.Max })
	density := perItem(p, func(it problem.Item) float64 { return it.Value / it.Footprint() })
	rest := slices.Clone(most)
	for _, step := range steps {
		for _, use := range step.Pattern.Uses {
			if rest[use.Item] -= int64(use.Copies) * step.Count; p.Rules.MaxOpenStacks > 0 {
				// A stack that has closed stays closed.
				rest[use.Item] = 0
			}
		}
	}
	return m.best(
		newCutter(m, density, true, steps).cut(rest).steps,
		newCutter(m, density, true, nil).cut(most).steps,
		newCutter(m, perItem(p, problem.Item.Footprint), false, nil).cut(most).steps)
}

// cover cuts the demand by size if the stock suffices, and else in the items' order.
func (m *model) cover(demand []int64) *cutter {
	var needed, room float64
	for i, item := range m.Items {
		needed += item.Footprint() * float64(demand[i])
	}
	for _, stock := range m.Stock {
		room += stock.Room() * float64(stock.Quantity)
	}
	var bySize *cutter
	if needed <= room {
		if bySize = newCutter(m, perItem(m.Problem, problem.Item.Footprint), false, nil).cut(demand); !bySize.short {
			return bySize
		}
	}
	inOrder := newCutter(m, make([]float64, len(m.Items)), true, nil).cut(demand)
	if bySize != nil {
		inOrder.steps = m.best(inOrder.steps, bySize.steps)
	}
	return inOrder
}

func (m *model) best(plans ...[]problem.Step) (best []problem.Step) {
	var leader *problem.Solution
	for _, steps := range plans {
		if s := m.Evaluate(steps); m.Compare(s, leader) < 0 {
			best, leader = steps, s
		}
	}
	return best
}

// cutter adds steps to a plan one sheet at a time. The most preferred item
// leads each sheet, which is of the stock that its layout uses best.
type cutter struct {
	*builder
	steps []problem.Step
	// short says that an item was given up for lack of stock.
	short bool

	spare []int64
	// lines are the stock lines in use that have sheets left, the cheapest room first.
	lines   []int
	trials  int
	fitting []int
	kept    []problem.Block
}

// newCutter makes a cutter that goes on from the given steps, whose stacks are closed.
func newCutter(m *model, score []float64, strict bool, steps []problem.Step) *cutter {
	c := &cutter{
		builder: newBuilder(m, score, strict), steps: slices.Clone(steps),
		spare: make([]int64, len(m.Stock)), trials: max(1, stockTrials/max(1, len(m.Items))),
	}
	for line := range m.Stock {
		c.spare[line] = m.Stock[line].Quantity
	}
	for _, step := range steps {
		c.spare[step.Pattern.Stock] -= step.Count
	}
	return c
}

// cut adds steps for the demand, on stock that is to be used first and then on all.
func (c *cutter) cut(demand []int64) *cutter {
	for item, copies := range demand {
		c.want(int32(item), max(0, copies))
	}
	for _, last := range []bool{false, true} {
		c.useLines(last)
		for _, id := range c.ranked.order {
			c.serve(c.poses[id].item, last)
		}
	}
	return c
}

// cutApart is cut with only one item on each sheet.
func (c *cutter) cutApart(demand []int64) *cutter {
	demand = slices.Clone(demand)
	for _, last := range []bool{false, true} {
		c.useLines(last)
		for i := range demand {
			item := int32(i)
			c.want(item, max(0, demand[i]))
			c.serve(item, last)
			demand[i] = c.left[i]
			c.want(item, 0)
			c.hold(item, false)
		}
	}
	return c
}

// useLines turns to the stock that is to be used first, or to all.
func (c *cutter) useLines(all bool) {
	c.lines = c.lines[:0]
	for line := range c.Stock {
		if c.spare[line] > 0 && (all || c.Stock[line].UseFirst) {
			c.lines = append(c.lines, line)
		}
	}
	slices.SortStableFunc(c.lines, func(a, b int) int {
		one, other := c.Stock[a].Room(), c.Stock[b].Room()
		return cmp.Or(cmp.Compare(c.Charge(a)/one, c.Charge(b)/other), cmp.Compare(other, one))
	})
}

// serve cuts sheets until the item is done or no sheet holds it. While no stack
// is free for it, it finishes open ones. On the last stock, it gives up items
// that find no sheet.
func (c *cutter) serve(item int32, last bool) {
	for c.left[item] > 0 {
		lead := item
		if !c.admits(item) {
			lead = c.open[0]
		}
		if c.sheet(lead) {
			continue
		}
		if !last {
			return
		}
		for line := 0; line < len(c.Stock) && !c.short; line++ {
			c.short = c.fitsAlone(lead, line)
		}
		c.want(lead, 0)
		c.hold(lead, false)
	}
}

// sheet adds one step that holds the lead, and reports whether any stock does.
func (c *cutter) sheet(lead int32) bool {
	bestLine, most := 0, 0.0
	for _, line := range c.candidates(lead) {
		for _, axis := range c.firsts {
			c.layOut(lead, line, axis)
			// Free stock ranks by what it holds.
			if yield := c.area / (c.Charge(line) + 1e-30); yield > most {
				bestLine, most, c.kept = line, yield, append(c.kept[:0], c.blocks...)
			}
			c.undo(mark{})
		}
	}
	if most == 0 {
		return false
	}
	pattern, count := problem.NewPattern(bestLine, slices.Clone(c.kept)), c.spare[bestLine]
	for _, use := range pattern.Uses {
		count = min(count, c.left[use.Item]/int64(use.Copies))
	}
	for _, use := range pattern.Uses {
		item := int32(use.Item)
		c.want(item, c.left[item]-count*int64(use.Copies))
		c.hold(item, c.left[item] > 0 && c.Rules.MaxOpenStacks > 0)
	}
	if c.spare[bestLine] -= count; c.spare[bestLine] == 0 {
		c.lines = slices.DeleteFunc(c.lines, func(line int) bool { return line == bestLine })
	}
	c.steps = append(c.steps, problem.Step{Pattern: pattern, Count: count})
	return true
}

// candidates are a few lines that hold the lead: those with the cheapest room
// and, where time allows, others spread evenly over the rest.
func (c *cutter) candidates(lead int32) []int {
	c.fitting = c.fitting[:0]
	for _, line := range c.lines {
		if c.fitsAlone(lead, line) {
			if c.fitting = append(c.fitting, line); c.trials == 1 {
				break
			}
		}
	}
	if all := len(c.fitting); all > c.trials {
		for k := range c.trials {
			c.fitting[k] = c.fitting[k*(all-1)/(c.trials-1)]
		}
		c.fitting = c.fitting[:c.trials]
	}
	return c.fitting
}

// layOut fills an empty sheet, with the lead in the first strip.
func (c *cutter) layOut(lead int32, line, axis int) {
	c.defects = c.Stock[line].Defects
	g := gap{size: sheetSize(&c.Stock[line]), stage: 1, axis: axis}
	for id := c.firstPose[lead]; id < c.firstPose[lead+1]; id++ {
		if !c.fits(&c.poses[id], &g) {
			continue
		}
		if len(c.defects) == 0 {
			id = c.densest(&g, lead, id)
		}
		if at, ok := c.spot(&c.poses[id], &g); ok {
			c.fill(c.lay(g, &c.poses[id], at))
			return
		}
	}
}
