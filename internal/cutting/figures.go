package cutting

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// A ledger is what a plan takes and makes, by line of its job.
type ledger struct {
	job *Job
	// steps are the plan's patterns with their ids looked up.
	steps []step
	// used and patterns are by stock line, made by part.
	used, patterns, made []int64
	setups, openStacks   int
}

type step struct {
	stock int
	// parts has a line for each placement, and kinds is how many differ.
	parts []int
	kinds int
}

func newLedger(job *Job, plan *Plan) (*ledger, error) {
	l := &ledger{
		job: job, steps: make([]step, len(plan.Patterns)),
		used: make([]int64, len(job.Stock)), patterns: make([]int64, len(job.Stock)), made: make([]int64, len(job.Parts)),
	}
	stock, parts := make(map[string]int, len(job.Stock)), make(map[string]int, len(job.Parts))
	for i := range job.Stock {
		stock[job.Stock[i].ID] = i
	}
	for i := range job.Parts {
		parts[job.Parts[i].ID] = i
	}
	for i := range plan.Patterns {
		if err := l.enter(&l.steps[i], &plan.Patterns[i], stock, parts); err != nil {
			return nil, inPattern(i, err)
		}
	}
	l.followSteps()
	return l, nil
}

func inPattern(index int, err error) error { return fmt.Errorf("pattern %d: %w", index+1, err) }

func (l *ledger) enter(s *step, pattern *Pattern, stock, parts map[string]int) error {
	var known bool
	switch s.stock, known = stock[pattern.Stock]; {
	case !known:
		return fmt.Errorf("unknown stock %q", pattern.Stock)
	case pattern.Count <= 0 || pattern.Count > MaxQuantity:
		return fmt.Errorf("count %d is not between 1 and %d", pattern.Count, MaxQuantity)
	case len(pattern.Parts) == 0:
		return errors.New("it has no parts")
	}
	l.used[s.stock] += pattern.Count
	l.patterns[s.stock]++
	s.parts = make([]int, len(pattern.Parts))
	for i, placed := range pattern.Parts {
		if i > 0 && placed.ID == pattern.Parts[i-1].ID {
			s.parts[i] = s.parts[i-1]
		} else if s.parts[i], known = parts[placed.ID]; !known {
			return fmt.Errorf("unknown part %q", placed.ID)
		}
		l.made[s.parts[i]] += pattern.Count
	}
	return nil
}

// followSteps counts what depends on the order of the steps.
func (l *ledger) followSteps() {
	// Steps count from 1 here, so that 0 is never.
	last := make([]int, len(l.job.Parts))
	opened := make([]int, len(l.steps)+2)
	for i := range l.steps {
		s, number := &l.steps[i], i+1
		if i > 0 && s.stock != l.steps[i-1].stock {
			l.setups++
		}
		for _, part := range s.parts {
			if last[part] == number {
				continue
			}
			s.kinds++
			if last[part] == 0 {
				opened[number]++
			}
			if last[part] == 0 || last[part] < number-1 {
				l.setups++
			}
			last[part] = number
		}
	}
	for _, number := range last {
		if number > 0 {
			opened[number+1]--
		}
	}
	open := 0
	for _, change := range opened {
		open += change
		l.openStacks = max(l.openStacks, open)
	}
}

// figures are a plan's totals. Areas are summed exactly, so that a plan with no
// waste shows none.
type figures struct {
	value, relativeWaste float64
	sheets               int64
	// waste counts fillers as waste, and physicalWaste does not.
	waste, physicalWaste float64
}

func (l *ledger) figures() figures {
	var f figures
	var stock, wanted, fillers big.Int
	var setupArea, cost, worth float64
	setup := l.job.Rules.SetupSheets
	for i, count := range l.used {
		s := &l.job.Stock[i]
		addAreas(&stock, count, twiceArea(s.Length, s.Width))
		f.sheets += count
		setupArea += setup * float64(l.patterns[i]) * s.Area()
		cost += (float64(count) + setup*float64(l.patterns[i])) * s.Price()
	}
	for i, count := range l.made {
		switch p := &l.job.Parts[i]; {
		case count == 0:
		case p.Filler:
			addAreas(&fillers, count, p.twiceArea())
		default:
			addAreas(&wanted, count, p.twiceArea())
			worth += float64(count) * p.Worth()
		}
	}
	waste := new(big.Int).Sub(&stock, &wanted)
	f.waste = inSquareUnits(waste)
	f.physicalWaste = inSquareUnits(waste.Sub(waste, &fillers))
	if f.sheets == 0 {
		return f
	}
	f.relativeWaste = f.physicalWaste / inSquareUnits(&stock)
	switch l.job.Objective {
	case RelativeWaste:
		f.value = (f.waste + setupArea) / inSquareUnits(&stock)
	case Waste:
		f.value = f.waste + setupArea
	case Sheets:
		f.value = float64(f.sheets) + setup*float64(len(l.steps))
	case Cost:
		f.value = cost
	case Value:
		f.value = worth
	}
	return f
}

// Exact areas are doubled, to keep a polygon's whole, and in square millionths.
const exactPerSquareUnit = int64(2 * Unit * Unit)

func twiceArea(length, width Length) *big.Int {
	if width == 0 {
		width = Unit
	}
	return product(2*length, width)
}

func (p *Part) twiceArea() *big.Int {
	switch {
	case p.NetArea > 0:
		exact, _ := big.NewFloat(p.NetArea * float64(exactPerSquareUnit)).Int(nil)
		return exact
	case p.Outline != nil:
		return p.Outline.twiceArea()
	}
	return twiceArea(p.Length, p.Width)
}

func addAreas(sum *big.Int, count int64, each *big.Int) {
	sum.Add(sum, each.Mul(each, big.NewInt(count)))
}

func inSquareUnits(exact *big.Int) float64 {
	units, _ := new(big.Rat).SetFrac(exact, big.NewInt(exactPerSquareUnit)).Float64()
	return units
}

// leaves lists what the saw must free in a pattern, reusing a list's memory.
func (l *ledger) leaves(list []leaf, s step, pattern *Pattern) []leaf {
	list = list[:0]
	var blanks map[Rect]bool
	for i, placed := range pattern.Parts {
		part := &l.job.Parts[s.parts[i]]
		r := part.Box(placed)
		if part.Outline != nil && placed.Blank != nil {
			if r = *placed.Blank; blanks[r] {
				continue
			} else if blanks == nil {
				blanks = map[Rect]bool{}
			}
			blanks[r] = true
		}
		if l.job.Kind == Linear {
			r.Y = 0
		}
		list = append(list, leaf{r.box(), s.parts[i]})
	}
	return list
}

// Complete derives from the stock, count and parts of a plan's patterns all
// that follows from them: Value, Sheets, RelativeWaste, Setups and OpenStacks,
// and each pattern's Cuts and Offcuts. It fails if a pattern cannot be sawn.
func Complete(job *Job, plan *Plan) error {
	l, err := newLedger(job, plan)
	if err != nil {
		return err
	}
	f := l.figures()
	plan.Value, plan.Sheets, plan.RelativeWaste = f.value, f.sheets, f.relativeWaste
	plan.Setups, plan.OpenStacks = l.setups, l.openStacks
	saw := newSaw(job)
	var leaves []leaf
	for i, s := range l.steps {
		pattern := &plan.Patterns[i]
		leaves = l.leaves(leaves, s, pattern)
		sawn, err := saw.cut(&job.Stock[s.stock], leaves)
		if err != nil {
			return inPattern(i, err)
		}
		pattern.Cuts, pattern.Offcuts = nil, nil
		if len(sawn.cuts) > 0 {
			pattern.Cuts = slices.Clone(sawn.cuts)
		}
		for _, leftover := range sawn.leftovers {
			if saw.keeps(leftover) {
				pattern.Offcuts = append(pattern.Offcuts, leftover.rect())
			}
		}
	}
	return nil
}
