package problem

import "slices"

// Demand is what is still to be made, by item, and what is left to make it of, by stock.
type Demand struct {
	Min, Max, Stock []int64
}

// Demand is the problem's whole demand.
func (p *Problem) Demand() Demand {
	d := Demand{make([]int64, len(p.Items)), make([]int64, len(p.Items)), make([]int64, len(p.Stock))}
	for i, item := range p.Items {
		d.Min[i], d.Max[i] = item.Min, item.Max
	}
	for s, stock := range p.Stock {
		d.Stock[s] = stock.Quantity
	}
	return d
}

// Clone is a copy that can change by itself.
func (d Demand) Clone() Demand {
	return Demand{slices.Clone(d.Min), slices.Clone(d.Max), slices.Clone(d.Stock)}
}

// Take lowers the demand by a step. Copies past a maximum count for nothing.
func (d Demand) Take(step Step) {
	for _, use := range step.Pattern.Uses {
		made := int64(use.Copies) * step.Count
		d.Min[use.Item], d.Max[use.Item] = max(0, d.Min[use.Item]-made), max(0, d.Max[use.Item]-made)
	}
	d.Stock[step.Pattern.Stock] -= step.Count
}

// Covered reports whether every minimum is met.
func (d Demand) Covered() bool {
	return !slices.ContainsFunc(d.Min, func(n int64) bool { return n > 0 })
}

// Times is how often a pattern can be cut whole, within the maximums and the stock.
func (d Demand) Times(t *Pattern) int64 {
	times := d.Stock[t.Stock]
	for _, use := range t.Uses {
		times = min(times, d.Max[use.Item]/int64(use.Copies))
	}
	return times
}

// Part is a share of a problem, with only the items and stock that it has any of.
type Part struct {
	*Problem
	// Items and Stock of the whole problem, by their index here, and the reverse.
	wholeItems, wholeStock []int
	ownItems, ownStock     map[int]int
}

// Part makes a problem of a demand.
func (p *Problem) Part(d Demand) *Part {
	part := &Part{Problem: &Problem{Linear: p.Linear, Objective: p.Objective, Rules: p.Rules}, ownItems: map[int]int{}, ownStock: map[int]int{}}
	for i, item := range p.Items {
		if d.Max[i] > 0 {
			item.Ordered = max(d.Min[i], min(d.Max[i], item.Ordered-(item.Max-d.Max[i])))
			item.Min, item.Max = d.Min[i], d.Max[i]
			part.ownItems[i] = len(part.Items)
			part.Items, part.wholeItems = append(part.Items, item), append(part.wholeItems, i)
		}
	}
	for s, stock := range p.Stock {
		if stock.Quantity = d.Stock[s]; stock.Quantity > 0 {
			if p.Stock[s].Quantity == Unlimited && stock.Quantity > Unlimited/2 {
				stock.Quantity = Unlimited
			}
			part.ownStock[s] = len(part.Stock)
			part.Stock, part.wholeStock = append(part.Stock, stock), append(part.wholeStock, s)
		}
	}
	return part
}

// Lift states the part's steps in the terms of the whole problem.
func (p *Part) Lift(steps []Step) []Step {
	lifted := make([]Step, len(steps))
	for k, step := range steps {
		blocks := slices.Clone(step.Pattern.Blocks)
		for b := range blocks {
			blocks[b].Item = p.wholeItems[blocks[b].Item]
		}
		lifted[k] = Step{NewPattern(p.wholeStock[step.Pattern.Stock], blocks), step.Count}
	}
	return lifted
}

// Lower states steps of the whole problem in the part's terms, less whatever
// items and stock the part does not have.
func (p *Part) Lower(steps []Step) []Step {
	var lowered []Step
	for _, step := range steps {
		var blocks []Block
		for _, b := range step.Pattern.Blocks {
			if item, ok := p.ownItems[b.Item]; ok {
				b.Item = item
				blocks = append(blocks, b)
			}
		}
		if stock, ok := p.ownStock[step.Pattern.Stock]; ok && len(blocks) > 0 {
			lowered = append(lowered, Step{NewPattern(stock, blocks), step.Count})
		}
	}
	return lowered
}

// Patterns are the steps' patterns.
func Patterns(steps []Step) []*Pattern {
	patterns := make([]*Pattern, len(steps))
	for k, step := range steps {
		patterns[k] = step.Pattern
	}
	return patterns
}
