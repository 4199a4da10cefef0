package cutting

import (
	"cmp"
	"math"
	"slices"
)

// Compare ranks two plans for a job by their patterns. It is negative if a is
// the better, positive if b is, and zero for a tie. In order, plans rank by:
// covering every minimum, by priority and then by line; area taken from stock
// that is not use_first; the objective; waste area; patterns; distance from the
// ordered quantities; the largest leftover; books; and fillers.
// A plan that names lines the job lacks ranks last.
func Compare(job *Job, a, b *Plan) int {
	first, errFirst := newLedger(job, a)
	second, errSecond := newLedger(job, b)
	switch {
	case errFirst != nil && errSecond != nil:
		return 0
	case errFirst != nil:
		return 1
	case errSecond != nil:
		return -1
	}
	f, g := first.figures(), second.figures()
	objective := compareFigures(f.value, g.value)
	if job.Objective == Value {
		objective = -objective
	}
	if order := cmp.Or(
		compareShortages(first, second),
		compareFigures(first.otherStock(), second.otherStock()),
		objective,
		compareFigures(f.waste, g.waste),
		cmp.Compare(len(a.Patterns), len(b.Patterns)),
		cmp.Compare(first.deviation(), second.deviation()),
	); order != 0 {
		return order
	}
	return cmp.Or(
		compareFigures(second.largestLeftover(b), first.largestLeftover(a)),
		cmp.Compare(job.Rules.books(a), job.Rules.books(b)),
		compareFigures(f.physicalWaste, g.physicalWaste),
	)
}

// compareFigures takes figures as equal if they differ by rounding alone.
func compareFigures(a, b float64) int {
	const rounding = 1e-13
	if math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}

func (l *ledger) short(part int) int64 { return max(0, l.job.Parts[part].Min-l.made[part]) }

// compareShortages decides by the most urgent part on which the plans differ.
func compareShortages(a, b *ledger) int {
	order, priority := 0, math.MinInt
	for i := range a.job.Parts {
		if differ := cmp.Compare(a.short(i), b.short(i)); differ != 0 && (order == 0 || a.job.Parts[i].Priority > priority) {
			order, priority = differ, a.job.Parts[i].Priority
		}
	}
	return order
}

// otherStock is the area taken from other stock while some is use_first.
func (l *ledger) otherStock() float64 {
	if !slices.ContainsFunc(l.job.Stock, func(s Stock) bool { return s.UseFirst }) {
		return 0
	}
	var total float64
	for i, s := range l.job.Stock {
		if !s.UseFirst {
			total += float64(l.used[i]) * s.Area()
		}
	}
	return total
}

func (l *ledger) deviation() int64 {
	var total int64
	for i, p := range l.job.Parts {
		if !p.Filler {
			total += max(l.made[i]-p.Quantity, p.Quantity-l.made[i])
		}
	}
	return total
}

func (l *ledger) largestLeftover(plan *Plan) float64 {
	saw := newSaw(l.job)
	var leaves []leaf
	var largest float64
	for i, s := range l.steps {
		leaves = l.leaves(leaves, s, &plan.Patterns[i])
		if sawn, err := saw.cut(&l.job.Stock[s.stock], leaves); err == nil {
			for _, leftover := range sawn.leftovers {
				largest = max(largest, leftover.area())
			}
		}
	}
	return largest
}

// Books is how many loads of the saw cut a number of sheets.
func (r Rules) Books(sheets int64) int64 {
	height := int64(max(1, r.BookHeight))
	return (sheets + height - 1) / height
}

func (r Rules) books(plan *Plan) int64 {
	var total int64
	for i := range plan.Patterns {
		total += r.Books(plan.Patterns[i].Count)
	}
	return total
}
