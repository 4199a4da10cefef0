package problem

import (
	"cmp"
	"slices"

	"cutplan/internal/cutting"
)

// Prepared is a job's problem, with the way back to the job's terms. Each item
// is one part line. A filler is an item whose Max is zero.
type Prepared struct {
	*Problem
	job *cutting.Job
	// lines and stockLines are the job's index of each item and stock.
	lines, stockLines []int
	// unit is the length that one whole number of the problem stands for.
	unit int64
}

// Prepare adds the kerf, divides sizes by their common divisor, puts parts in
// the order of service, and sets aside parts and stock that are of no use.
func Prepare(job *cutting.Job) *Prepared {
	p := &Prepared{job: job, Problem: &Problem{Linear: job.Kind == cutting.Linear, Objective: job.Objective, Rules: job.Rules}}
	if p.Linear {
		p.simplifyLinearRules()
	}
	for line, stock := range job.Stock {
		if s := p.stockOf(stock); s.Quantity > 0 && s.Length > 0 {
			p.Stock, p.stockLines = append(p.Stock, s), append(p.stockLines, line)
		}
	}
	order := make([]int, len(job.Parts))
	for line := range order {
		order[line] = line
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(job.Parts[b].Priority, job.Parts[a].Priority) })
	for _, line := range order {
		item := p.itemOf(job.Parts[line])
		if job.Parts[line].Max > 0 && slices.ContainsFunc(p.Stock, item.FitsOn) {
			p.Items, p.lines = append(p.Items, item), append(p.lines, line)
		}
	}
	p.divide()
	return p
}

// simplifyLinearRules states a bar as one strip of a two-stage sheet.
func (p *Prepared) simplifyLinearRules() {
	rules := &p.Rules
	rules.Stages, rules.FirstCut, rules.TrimCut = 2, cutting.AlongLength, true
	rules.MaxStrips, rules.UniformStrips = 0, false
}

// FitsOn reports whether one copy fits an empty sheet of the stock.
func (it Item) FitsOn(s Stock) bool {
	_, _, ok := s.Spot(it.Length, it.Width)
	if !ok && it.Turns {
		_, _, ok = s.Spot(it.Width, it.Length)
	}
	return ok
}

func (p *Prepared) itemOf(part cutting.Part) Item {
	kerf := p.job.Rules.Kerf
	item := Item{Length: int64(part.Length + kerf), Width: 1, Area: part.Area(), Value: part.Worth()}
	if !part.Filler {
		item.Min, item.Max, item.Ordered = part.Min, part.Max, part.Quantity
	}
	if !p.Linear {
		item.Width, item.Turns = int64(part.Width+kerf), part.CanRotate && part.Length != part.Width
		item.Length, item.Width = item.Size(p.liesTurned(part))
	}
	return item
}

// liesTurned reports whether a part's item is stated the other way round, so
// that parts which may turn are equal if their sides are.
func (p *Prepared) liesTurned(part cutting.Part) bool {
	return !p.Linear && part.CanRotate && part.Width > part.Length
}

// stockOf has no length if the trim leaves nothing of the sheet.
func (p *Prepared) stockOf(stock cutting.Stock) Stock {
	kerf, usable := p.job.Rules.Kerf, stock.Usable()
	s := Stock{Width: 1, Quantity: Unlimited, Area: stock.Area(), Cost: stock.Price(), UseFirst: stock.UseFirst}
	if stock.Quantity != nil {
		s.Quantity = min(*stock.Quantity, Unlimited)
	}
	if usable.Length <= 0 || !p.Linear && usable.Width <= 0 {
		return s
	}
	s.Length = int64(usable.Length + kerf)
	if !p.Linear {
		s.Width = int64(usable.Width + kerf)
	}
	for _, d := range stock.Defects {
		x, y := d.X-usable.X, d.Y-usable.Y
		defect := Defect{X1: int64(x + kerf), X2: int64(x + d.Length), Y2: 1}
		if !p.Linear {
			defect.Y1, defect.Y2 = int64(y+kerf), int64(y+d.Width)
		}
		if defect.Hits(0, 0, s.Length, s.Width) {
			defect.X1, defect.Y1 = max(0, defect.X1), max(0, defect.Y1)
			defect.X2, defect.Y2 = min(s.Length, defect.X2), min(s.Width, defect.Y2)
			s.Defects = append(s.Defects, defect)
		}
	}
	return s
}

// divide rescales to the greatest unit in which every position is whole. Items
// lie against each other, the origin or the far side of a defect, so the other
// edges may be rounded down with nothing lost.
func (p *Prepared) divide() {
	for _, item := range p.Items {
		p.unit = GCD(p.unit, item.Length)
		if !p.Linear {
			p.unit = GCD(p.unit, item.Width)
		}
	}
	for _, stock := range p.Stock {
		for _, d := range stock.Defects {
			p.unit = GCD(p.unit, d.X2)
			if !p.Linear {
				p.unit = GCD(p.unit, d.Y2)
			}
		}
	}
	p.unit = max(1, p.unit)
	across := p.unit
	if p.Linear {
		across = 1
	}
	for i := range p.Items {
		p.Items[i].Length /= p.unit
		p.Items[i].Width /= across
	}
	for s := range p.Stock {
		stock := &p.Stock[s]
		stock.Length, stock.Width = stock.Length/p.unit, stock.Width/across
		for k, d := range stock.Defects {
			stock.Defects[k] = Defect{d.X1 / p.unit, d.Y1 / across, d.X2 / p.unit, d.Y2 / across}
		}
	}
	var lines []int
	stock := p.Stock[:0]
	for s, line := range p.stockLines {
		if p.Stock[s].Length > 0 && p.Stock[s].Width > 0 {
			stock, lines = append(stock, p.Stock[s]), append(lines, line)
		}
	}
	p.Stock, p.stockLines = stock, lines
}

// GCD is the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Part is the job's line for an item.
func (p *Prepared) Part(item int) *cutting.Part { return &p.job.Parts[p.lines[item]] }

// Patterns states steps in the job's terms.
func (p *Prepared) Patterns(steps []Step) []cutting.Pattern {
	patterns := make([]cutting.Pattern, len(steps))
	for k, step := range steps {
		stock := p.job.Stock[p.stockLines[step.Pattern.Stock]]
		origin := stock.Usable()
		parts := make([]cutting.Placement, 0, step.Pattern.Parts())
		for _, b := range step.Pattern.Blocks {
			part := p.Part(b.Item)
			length, width := p.Items[b.Item].Size(b.Turned)
			for row := range int64(b.Rows) {
				for column := range int64(b.Columns) {
					parts = append(parts, cutting.Placement{
						ID:      part.ID,
						X:       origin.X + cutting.Length((b.X+column*length)*p.unit),
						Y:       origin.Y + cutting.Length((b.Y+row*width)*p.unit),
						Rotated: b.Turned != p.liesTurned(*part),
					})
				}
			}
		}
		patterns[k] = cutting.Pattern{Stock: stock.ID, Count: step.Count, Parts: parts}
	}
	return patterns
}

// Shortages lists what the steps leave missing, in the job's order.
func (p *Prepared) Shortages(steps []Step) []cutting.Shortage {
	made := make([]int64, len(p.job.Parts))
	for _, step := range steps {
		for _, use := range step.Pattern.Uses {
			made[p.lines[use.Item]] += int64(use.Copies) * step.Count
		}
	}
	var everything []Stock
	for _, stock := range p.job.Stock {
		everything = append(everything, p.stockOf(stock))
	}
	short := []cutting.Shortage{}
	for line, part := range p.job.Parts {
		if made[line] >= part.Min {
			continue
		}
		reason := cutting.TooLarge
		if len(everything) == 0 || slices.ContainsFunc(everything, p.itemOf(part).FitsOn) {
			reason = cutting.NoStock
		}
		short = append(short, cutting.Shortage{ID: part.ID, Quantity: part.Min - made[line], Reason: reason})
	}
	return short
}

// StockLine is the job's line for a stock.
func (p *Prepared) StockLine(stock int) *cutting.Stock { return &p.job.Stock[p.stockLines[stock]] }
