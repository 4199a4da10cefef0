package problem

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/cutting"
)

// sameWithin is the relative difference below which two figures are taken for
// one figure summed in two orders.
const sameWithin = 1e-11

// Step is a pattern and the number of sheets cut by it.
type Step struct {
	Pattern *Pattern
	Count   int64
}

// Solution is a plan for a problem, with the figures that rank it. It never
// changes once made.
type Solution struct {
	Steps []Step
	// Made counts the copies of each item, and Used the sheets of each stock.
	Made, Used []int64
	// Short is the number of copies missing to the minimums.
	Short int64
	// Fresh is the area cut from other stock, where some is to be used first.
	Fresh float64
	// Loss is the objective, negated where that is maximised.
	Loss float64
	// Waste is the area cut that is not parts.
	Waste float64
	// Books is how often the saw is loaded.
	Books int64
	// Drift is how far the quantities are from those ordered.
	Drift int64
}

// Evaluate makes a solution of steps. Copies past an item's maximum are left
// off, and steps that cut the same are joined. It returns nil if the steps
// take more sheets than there are or, in their order, open too many stacks.
func (p *Problem) Evaluate(steps []Step) *Solution {
	s := &Solution{Made: make([]int64, len(p.Items)), Used: make([]int64, len(p.Stock))}
	s.Steps = p.joined(p.withoutSurplus(steps))
	if limit := p.Rules.MaxOpenStacks; limit > 0 && p.OpenStacks(s.Steps) > limit {
		return nil
	}
	var cut, charged, charges, parts, value float64
	someFirst := p.SomeFirst()
	book := int64(max(1, p.Rules.BookHeight))
	for _, step := range s.Steps {
		line, count := step.Pattern.Stock, float64(step.Count)
		stock := &p.Stock[line]
		if s.Used[line] += step.Count; s.Used[line] > stock.Quantity {
			return nil
		}
		for _, use := range step.Pattern.Uses {
			s.Made[use.Item] += int64(use.Copies) * step.Count
		}
		cut += stock.Area * count
		charged += stock.Area * (count + p.Rules.SetupSheets)
		charges += p.Charge(line) * (count + p.Rules.SetupSheets)
		if someFirst && !stock.UseFirst {
			s.Fresh += stock.Area * count
		}
		s.Books += (step.Count + book - 1) / book
	}
	for i, made := range s.Made {
		item := &p.Items[i]
		parts += item.Area * float64(made)
		value += item.Value * float64(made)
		s.Short += max(0, item.Min-made)
		s.Drift += max(made-item.Ordered, item.Ordered-made)
	}
	s.Waste = difference(cut, parts)
	switch p.Objective {
	case cutting.RelativeWaste:
		if cut > 0 {
			s.Loss = difference(charged, parts) / cut
		}
	case cutting.Waste:
		s.Loss = difference(charged, parts)
	case cutting.Value:
		s.Loss = -value
	default:
		s.Loss = charges
	}
	return s
}

// difference is a − b, and exactly zero if that is only rounding.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-13*a {
		return 0
	}
	return a - b
}

// withoutSurplus leaves off the copies past each maximum, from the last step
// backwards. A step splits where only some of its sheets lose a part.
func (p *Problem) withoutSurplus(steps []Step) []Step {
	surplus := make([]int64, len(p.Items))
	for i := range surplus {
		surplus[i] = -p.Items[i].Max
	}
	for _, step := range steps {
		for _, use := range step.Pattern.Uses {
			surplus[use.Item] += int64(use.Copies) * step.Count
		}
	}
	kept := make([]Step, 0, len(steps))
	for _, step := range slices.Backward(steps) {
		for step.Count > 0 {
			whole, count := step.Pattern, step.Count
			drop := func(item int) int64 {
				copies, over := int64(whole.Copies(item)), max(0, surplus[item])
				if over%step.Count == 0 && over/step.Count <= copies {
					return over / step.Count
				}
				return min(copies, over)
			}
			less := p.Capped(whole, func(item int) int64 { return int64(whole.Copies(item)) - drop(item) })
			if less != whole {
				for _, use := range whole.Uses {
					if d := drop(use.Item); d > 0 {
						count = min(count, surplus[use.Item]/d)
					}
				}
				for _, use := range whole.Uses {
					surplus[use.Item] -= drop(use.Item) * count
				}
			}
			if less != nil {
				kept = append(kept, Step{less, count})
			}
			step.Count -= count
		}
	}
	slices.Reverse(kept)
	return kept
}

// joined adds each step to an earlier one that cuts the same. That opens no
// stack, since the earlier step has already opened them all.
func (p *Problem) joined(steps []Step) []Step {
	place := make(map[uint64]int, len(steps))
	kept := steps[:0]
	for _, step := range steps {
		at, seen := place[step.Pattern.Key]
		if seen && kept[at].Pattern.Stock == step.Pattern.Stock && slices.Equal(kept[at].Pattern.Uses, step.Pattern.Uses) {
			kept[at].Count += step.Count
			continue
		}
		place[step.Pattern.Key] = len(kept)
		kept = append(kept, step)
	}
	return kept
}

// OpenStacks is the most items that are between their first and last step at once.
func (p *Problem) OpenStacks(steps []Step) int {
	last := make([]int, len(p.Items))
	for k, step := range steps {
		for _, use := range step.Pattern.Uses {
			last[use.Item] = k
		}
	}
	begun := make([]bool, len(p.Items))
	open, most := 0, 0
	for k, step := range steps {
		closing := 0
		for _, use := range step.Pattern.Uses {
			if !begun[use.Item] {
				begun[use.Item] = true
				open++
			}
			if last[use.Item] == k {
				closing++
			}
		}
		most = max(most, open)
		open -= closing
	}
	return most
}

// CompareMain ranks two solutions by coverage, fresh stock and the objective.
// It is negative if a is better. A nil solution ranks last.
func (p *Problem) CompareMain(a, b *Solution) int {
	switch {
	case a == b:
		return 0
	case a == nil:
		return 1
	case b == nil:
		return -1
	}
	if a.Short > 0 || b.Short > 0 {
		for i := range p.Items {
			least := p.Items[i].Min
			if order := cmp.Compare(min(b.Made[i], least), min(a.Made[i], least)); order != 0 {
				return order
			}
		}
	}
	return cmp.Or(CompareFigures(a.Fresh, b.Fresh), CompareFigures(a.Loss, b.Loss))
}

// Compare is CompareMain, with its ties broken.
func (p *Problem) Compare(a, b *Solution) int {
	if order := p.CompareMain(a, b); order != 0 || a == b {
		return order
	}
	return cmp.Or(CompareFigures(a.Waste, b.Waste), cmp.Compare(len(a.Steps), len(b.Steps)),
		cmp.Compare(a.Drift, b.Drift), cmp.Compare(a.Books, b.Books))
}

// CompareFigures orders two sums, and takes them for equal if only rounding parts them.
func CompareFigures(a, b float64) int {
	if math.Abs(a-b) <= sameWithin*min(math.Abs(a), math.Abs(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}
