package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/problem"
)

const (
	// stockTrials is how many sheets a cutter may lay out on trial, over all its
	// items, to choose among stock lines.
	stockTrials = 1000
	// openWork limits items × open stacks, since open stacks are searched one by one.
	openWork = 1_000_000
)

// source is a stock line, with the sides of its sheet for a quick test of fit.
type source struct {
	line        int
	long, short int64
}

// cutter adds steps to a plan one sheet at a time. The most preferred item
// leads each sheet, which is of the stock that its layout uses best.
type cutter struct {
	*builder
	steps []problem.Step
	// short says that an item was given up for lack of stock.
	short bool
	// done is the footprint of the parts cut.
	done float64

	spare []int64
	// lines are the stock lines in use that have sheets left, the cheapest room first.
	lines   []source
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
	if m.Rules.MaxOpenStacks > 0 {
		c.mostOpen = min(c.mostOpen, max(1, openWork/max(1, len(m.Items))))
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
			if o := c.poses[id]; !o.turned {
				c.serve(o.item, last)
			}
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
	for line, stock := range c.Stock {
		if c.spare[line] > 0 && (all || stock.UseFirst) {
			c.lines = append(c.lines, source{line, max(stock.Length, stock.Width), min(stock.Length, stock.Width)})
		}
	}
	slices.SortStableFunc(c.lines, func(a, b source) int {
		one, other := c.Stock[a.line].Room(), c.Stock[b.line].Room()
		return cmp.Or(cmp.Compare(c.Charge(a.line)/one, c.Charge(b.line)/other), cmp.Compare(other, one))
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
		c.done += c.Items[item].Footprint() * float64(count*int64(use.Copies))
		c.hold(item, c.left[item] > 0 && c.Rules.MaxOpenStacks > 0)
	}
	if c.spare[bestLine] -= count; c.spare[bestLine] == 0 {
		c.lines = slices.DeleteFunc(c.lines, func(s source) bool { return s.line == bestLine })
	}
	c.steps = append(c.steps, problem.Step{Pattern: pattern, Count: count})
	return true
}

// candidates are a few lines that hold the lead: those with the cheapest room
// and, where time allows, others spread evenly over the rest.
func (c *cutter) candidates(lead int32) []int {
	c.fitting = c.fitting[:0]
	item := &c.Items[lead]
	long, short := max(item.Length, item.Width), min(item.Length, item.Width)
	for _, s := range c.lines {
		if (s.long-long)|(s.short-short) >= 0 && c.fitsAlone(lead, s.line) {
			if c.fitting = append(c.fitting, s.line); c.trials == 1 {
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
