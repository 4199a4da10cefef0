package cutting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// claimTolerance is how far a figure that a plan states may be from the true
// one, relative to the larger of that and 1. It lets other programs round.
const claimTolerance = 1e-6

// Verify checks a plan against a valid job, from its geometry and in exact
// arithmetic: that every pattern can be cut within the rules, that stock and
// quantities hold, and that its figures are true. Cuts and offcuts are checked
// where a pattern has them. The error names the first fault.
func Verify(job *Job, plan *Plan) error {
	l, err := newLedger(job, plan)
	if err != nil {
		return err
	}
	r, shapes := replay{job: job}, shapeCheck{job: job, sound: map[string]bool{}}
	var leaves []leaf
	for i, s := range l.steps {
		pattern := &plan.Patterns[i]
		err := cmp.Or(l.checkParts(s, pattern), shapes.check(&job.Stock[s.stock], s, pattern))
		if err == nil {
			leaves = l.leaves(leaves, s, pattern)
			err = checkLayout(&r, &job.Stock[s.stock], pattern, leaves)
		}
		if err != nil {
			return inPattern(i, err)
		}
	}
	return cmp.Or(l.checkQuantities(plan), l.checkClaims(plan))
}

// checkParts checks what a pattern holds, wherever it lies.
func (l *ledger) checkParts(s step, pattern *Pattern) error {
	rules := l.job.Rules
	switch {
	case !slices.ContainsFunc(s.parts, func(part int) bool { return !l.job.Parts[part].Filler }):
		return errors.New("it has only fillers")
	case rules.MaxParts > 0 && len(s.parts) > rules.MaxParts:
		return fmt.Errorf("it has %d parts, more than max_parts %d", len(s.parts), rules.MaxParts)
	case rules.MaxPartTypes > 0 && s.kinds > rules.MaxPartTypes:
		return fmt.Errorf("it has %d kinds of part, more than max_part_types %d", s.kinds, rules.MaxPartTypes)
	}
	for i, placed := range pattern.Parts {
		if placed.Rotated && (l.job.Kind == Linear || !l.job.Parts[s.parts[i]].CanRotate) {
			return fmt.Errorf("part %q may not rotate", placed.ID)
		}
	}
	return nil
}

func checkLayout(r *replay, sheet *Stock, pattern *Pattern, leaves []leaf) error {
	job, parts := r.job, len(leaves)
	for _, offcut := range pattern.Offcuts {
		leaves = append(leaves, leaf{offcut.box(), noPart})
	}
	usable := sheet.Usable().box()
	for _, l := range leaves {
		if !usable.holds(l.box) {
			return fmt.Errorf("%s leaves the usable sheet", job.describe(l))
		}
	}
	for _, defect := range sheet.Defects {
		d := defect.box()
		for _, l := range leaves[:parts] {
			// A defect may lie in a blank, between the outlines.
			if l.overlaps(d, xAxis) && (job.Kind == Linear || l.overlaps(d, yAxis)) && job.Parts[l.part].Outline == nil {
				return fmt.Errorf("%s lies on a defect", job.describe(l))
			}
		}
	}
	if err := job.eachTree(leaves[:parts], func(tree) bool { return false }); err != nil {
		return err
	}
	switch {
	case len(pattern.Cuts) > 0:
		return r.check(sheet, pattern, leaves)
	case len(pattern.Offcuts) > 0:
		_, err := job.split(leaves, xAxis, 1)
		return err
	}
	return nil
}

// holds is false too for a box whose far corner overflowed.
func (b box) holds(inner box) bool {
	return b.low[xAxis] <= inner.low[xAxis] && inner.low[xAxis] < inner.high[xAxis] && inner.high[xAxis] <= b.high[xAxis] &&
		b.low[yAxis] <= inner.low[yAxis] && inner.low[yAxis] <= inner.high[yAxis] && inner.high[yAxis] <= b.high[yAxis]
}

func (b box) overlaps(other box, a axis) bool {
	return b.low[a] < other.high[a] && other.low[a] < b.high[a]
}

func (l *ledger) checkQuantities(plan *Plan) error {
	for i, s := range l.job.Stock {
		if s.Quantity != nil && l.used[i] > *s.Quantity {
			return fmt.Errorf("stock %q: %d sheets are used, and %d are on hand", s.ID, l.used[i], *s.Quantity)
		}
	}
	short := make(map[string]int64, len(plan.Short))
	for _, s := range plan.Short {
		short[s.ID] = s.Quantity
	}
	for i, p := range l.job.Parts {
		if l.made[i] > p.Max {
			return fmt.Errorf("part %q: %d are made, more than max %d", p.ID, l.made[i], p.Max)
		}
		if short[p.ID] != l.short(i) {
			return fmt.Errorf("part %q: %d are short, and the plan says %d", p.ID, l.short(i), short[p.ID])
		}
	}
	if limit := l.job.Rules.MaxOpenStacks; limit > 0 && l.openStacks > limit {
		return fmt.Errorf("%d stacks are open at once, more than max_open_stacks %d", l.openStacks, limit)
	}
	return nil
}

func (l *ledger) checkClaims(plan *Plan) error {
	f := l.figures()
	err := cmp.Or(
		checkClaim("value", plan.Value, f.value),
		checkClaim("sheets", float64(plan.Sheets), float64(f.sheets)),
		checkClaim("relative_waste", plan.RelativeWaste, f.relativeWaste),
		checkClaim("setups", float64(plan.Setups), float64(l.setups)),
		checkClaim("open_stacks", float64(plan.OpenStacks), float64(l.openStacks)),
	)
	if err != nil || plan.Bound == nil || plan.ShortParts() != 0 {
		return err
	}
	gap, slack := f.value-*plan.Bound, claimTolerance*max(1, math.Abs(f.value))
	if l.job.Objective == Value {
		gap = -gap
	}
	switch {
	case gap < -slack || math.IsNaN(gap):
		return fmt.Errorf("the value %v is better than the plan's own bound %v", f.value, *plan.Bound)
	case plan.Optimal && gap > slack:
		return fmt.Errorf("the plan is called optimal, but its value %v does not meet its bound %v", f.value, *plan.Bound)
	}
	return nil
}

func checkClaim(name string, claimed, actual float64) error {
	if math.Abs(claimed-actual) <= claimTolerance*max(1, math.Abs(actual)) {
		return nil
	}
	return fmt.Errorf("the plan says %s %v, but it is %v", name, claimed, actual)
}
