package report

import (
	"cmp"
	"fmt"
	"slices"

	"cutplan/internal/cutting"
)

// Step is a pattern as the operator meets it. Its sizes are ready to print.
type Step struct {
	// Number counts from 1.
	Number                int
	Stock, Size, Location string
	Sheets, Books         int64
	RelativeWaste         float64
	Parts                 []StepPart
	Offcuts               []Offcut
	Cuts                  []Cut

	pattern *cutting.Pattern
	stock   *stock
	// finished are the parts, offcuts and waste as they come off the saw.
	finished []*piece
}

// StepPart is what one step adds to one stack of parts.
type StepPart struct {
	// Key is the part's letter, the same in every step of the plan.
	Key string
	// Name is the part's label, or else its Reference, the order and line.
	Name, Reference, Customer, Size string
	// Turned is how many of PerSheet lie across the sheet.
	PerSheet, Turned int64
	// Total is what this step cuts, Stacked what the stack holds afterwards,
	// and Planned what it holds in the end.
	Total, Stacked, Planned int64
	// Opens and Closes say that this is the part's first and its last step.
	Opens, Closes bool

	part *part
}

// Offcut is a leftover that each sheet of a step sends to the rack.
type Offcut struct {
	// Number counts from 1 within the step.
	Number int
	// Code is the stock code that it gets when the step is booked. It is
	// empty if the plan is not stored.
	Code string
	Size string

	rect cutting.Rect
}

// Step is the step of a number from 1 to Steps.
func (d *Document) Step(number int) Step {
	pattern := &d.plan.Patterns[number-1]
	line := d.stockByID[pattern.Stock]
	step := Step{
		Number: number, Stock: line.Code, Size: d.size(line.Length, line.Width), Location: line.Location,
		Sheets: pattern.Count, Books: d.job.Rules.Books(pattern.Count),
		RelativeWaste: 1, Parts: d.stacks[number-1], Offcuts: d.offcuts(number), pattern: pattern, stock: line,
	}
	for _, stack := range step.Parts {
		step.RelativeWaste -= float64(stack.PerSheet) * stack.part.Area() / line.Area()
	}
	step.RelativeWaste = max(0, step.RelativeWaste)
	step.Cuts, step.finished = d.replay(step)
	return step
}

func (d *Document) bookHeight() int64 { return int64(max(1, d.job.Rules.BookHeight)) }

func (d *Document) offcuts(step int) []Offcut {
	var offcuts []Offcut
	for i, rect := range d.plan.Patterns[step-1].Offcuts {
		offcut := Offcut{Number: i + 1, Size: d.size(rect.Length, rect.Width), rect: rect}
		if codes := d.details.OffcutCodes; step <= len(codes) && i < len(codes[step-1]) {
			offcut.Code = codes[step-1][i]
		}
		offcuts = append(offcuts, offcut)
	}
	return offcuts
}

// tally goes through the steps, gives each part its key, and counts what is
// cut of each part and each stock line.
func (d *Document) tally() {
	keyed := 0
	for i, pattern := range d.plan.Patterns {
		line := d.stockByID[pattern.Stock]
		line.sheets, line.steps = line.sheets+pattern.Count, append(line.steps, i+1)
		stacks := d.gather(pattern)
		if slices.ContainsFunc(stacks, func(stack StepPart) bool { return stack.part.key == "" }) {
			keyed = d.giveKeys(&pattern, keyed)
		}
		for j := range stacks {
			stack, p := &stacks[j], stacks[j].part
			stack.Opens = p.planned == 0
			stack.Key, stack.Total = p.key, stack.PerSheet*pattern.Count
			p.planned, p.steps = p.planned+stack.Total, append(p.steps, i+1)
			stack.Stacked = p.planned
		}
		slices.SortFunc(stacks, func(a, b StepPart) int { return cmp.Compare(a.part.rank, b.part.rank) })
		d.stacks = append(d.stacks, stacks)
	}
	for _, stacks := range d.stacks {
		for j := range stacks {
			stacks[j].Planned = stacks[j].part.planned
			stacks[j].Closes = stacks[j].Stacked == stacks[j].Planned
		}
	}
}

// giveKeys letters the parts of a pattern that have no key yet, as they come
// off the saw. It takes and returns the count of keys given so far.
func (d *Document) giveKeys(pattern *cutting.Pattern, keyed int) int {
	for _, holder := range finished(d.sawUp(pattern)) {
		for _, p := range holder.parts {
			if p.key == "" {
				p.rank, p.key = keyed, keyFor(keyed)
				keyed++
			}
		}
	}
	return keyed
}

// gather counts the copies of each part on a pattern.
func (d *Document) gather(pattern cutting.Pattern) []StepPart {
	var stacks []StepPart
	index := map[string]int{}
	for _, placed := range pattern.Parts {
		at, seen := index[placed.ID]
		if !seen {
			p := d.partByID[placed.ID]
			at, index[placed.ID] = len(stacks), len(stacks)
			stacks = append(stacks, StepPart{
				Name: p.name, Reference: p.reference, Customer: p.order.Customer, Size: d.size(p.Length, p.Width), part: p,
			})
		}
		stacks[at].PerSheet++
		if placed.Rotated {
			stacks[at].Turned++
		}
	}
	return stacks
}

// Stack says what the step does with the part's stack.
func (p StepPart) Stack() string {
	switch {
	case p.Opens && p.Closes:
		return "opens, closes"
	case p.Opens:
		return "opens"
	case p.Closes:
		return "closes"
	}
	return "stays open"
}

// stepTitle says what to take, as "11 sheets of 2800 × 2070 mm (full)".
func (d *Document) stepTitle(step Step) string {
	return fmt.Sprintf("%s of %s (%s)", counted(step.Sheets, d.sheet()), d.withUnit(step.Size), step.Stock)
}

// stepFacts is the line under a step's title.
func (d *Document) stepFacts(step Step) string {
	return joined("  ·  ", when(step.Location != "", "From "+step.Location), d.books(step),
		counted(len(step.pattern.Parts), "part")+" and "+counted(len(step.Cuts), "cut")+" per "+d.sheet(),
		"waste "+percent(step.RelativeWaste))
}

// books says how the sheets of a step are stacked on the saw.
func (d *Document) books(step Step) string {
	height := d.bookHeight()
	if height == 1 || step.Sheets == 1 {
		return ""
	}
	full, rest := step.Sheets/height, step.Sheets%height
	return joined(" and ",
		when(full > 0, counted(full, "book")+" of "+whole(height)), when(rest > 0, "1 book of "+whole(rest)))
}
