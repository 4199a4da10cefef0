package report

import (
	"slices"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// table is a table for people to read, in the PDF and the HTML. Its fields
// are exported for the template.
type table struct {
	Title   string
	Columns []column
	Rows    [][]string
	// Note stands under the table.
	Note string
}

type column struct {
	Title string
	// Right is for numbers and Bold for what the eye looks up. A Tick column
	// has an empty box in every row.
	Right, Bold, Tick bool
	// A Measure, like a number, is not broken over lines.
	Measure bool
}

func (t *table) add(cells ...string) {
	for i, cell := range cells {
		cells[i] = figure.OneLine(cell)
	}
	t.Rows = append(t.Rows, cells)
}

// pruned drops the columns that no row fills.
func (t *table) pruned() table {
	for at := len(t.Columns) - 1; at >= 0; at-- {
		if t.Columns[at].Tick || slices.ContainsFunc(t.Rows, func(row []string) bool { return row[at] != "" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, at, at+1)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, at, at+1)
		}
	}
	return *t
}

// stockTable is what to fetch, and from where.
func (d *Document) stockTable() table {
	t := table{Title: "Stock to fetch", Columns: []column{
		{Tick: true}, {Title: capitalised(d.sheet()) + "s", Right: true, Bold: true}, {Title: "Stock", Bold: true},
		{Title: d.headed("Size"), Measure: true}, {Title: "From"}, {Title: "Note"}, {Title: "For steps"},
	}}
	for _, line := range d.stock {
		if line.sheets > 0 {
			note := joined(", ", when(line.IsOffcut, "offcut"), when(len(line.Defects) > 0, counted(len(line.Defects), "defect")))
			t.add("", whole(line.sheets), line.Code, d.size(line.Length, line.Width), line.Location, note, spans(line.steps))
		}
	}
	return t.pruned()
}

var reasons = map[cutting.Reason]string{
	cutting.TooLarge: "fits no stock",
	cutting.NoStock:  "stock ran out",
	cutting.ByRules:  "ruled out by the cutting rules",
}

// label is the part's label where it says more than its reference.
func (p *part) label() string { return when(p.order.Label != "", p.name) }

// referenceTitle heads a column of parts' references.
func (d *Document) referenceTitle() string {
	if len(d.parts) > 0 && d.parts[0].order.Number != "" {
		return "Order"
	}
	return "Part"
}

func (d *Document) shortTable() table {
	t := table{Title: "Short", Columns: []column{
		{Title: "Missing", Right: true, Bold: true}, {Title: d.referenceTitle(), Bold: true}, {Title: "Label"}, {Title: "Customer"},
		{Title: d.headed("Size"), Measure: true}, {Title: "Due"}, {Title: "Why"},
	}}
	for _, p := range d.parts {
		if p.short > 0 {
			t.add(whole(p.short), p.reference, p.label(), p.order.Customer, d.size(p.Length, p.Width), date(p.order.Due), reasons[p.reason])
		}
	}
	return t.pruned()
}

func (d *Document) offcutTable() table {
	t := table{Title: "Offcuts to keep", Columns: []column{
		{Title: "Step", Right: true}, {Title: "Offcut", Right: true}, {Title: d.headed("Size"), Measure: true, Bold: true},
		{Title: "Pieces", Right: true}, {Title: "Stock code"},
	}}
	for i, pattern := range d.plan.Patterns {
		for _, offcut := range d.offcuts(i + 1) {
			t.add(whole(i+1), whole(offcut.Number), offcut.Size, whole(pattern.Count), offcut.Code)
		}
	}
	return t.pruned()
}

// orderTable sets what is planned of each line against what was ordered.
func (d *Document) orderTable() table {
	t := table{Title: "Order lines", Columns: []column{
		{Title: "Key", Bold: true}, {Title: d.referenceTitle()}, {Title: "Label"}, {Title: "Customer"}, {Title: d.headed("Size"), Measure: true},
		{Title: "Due"}, {Title: "Ordered", Right: true}, {Title: "Band", Right: true},
		{Title: "Planned", Right: true, Bold: true}, {Title: "Short", Right: true, Bold: true}, {Title: "Steps"},
	}}
	for _, p := range d.parts {
		band := span(p.Min, p.Max)
		if p.Filler {
			if p.planned == 0 {
				continue
			}
			band = "filler, " + band
		}
		if p.order.Quantity > p.Max && !p.Filler {
			t.Note = "Where the band is below the quantity ordered, earlier plans cover the rest."
		}
		t.add(p.key, p.reference, p.label(), p.order.Customer, d.size(p.Length, p.Width), date(p.order.Due),
			whole(p.order.Quantity), band, whole(p.planned), when(p.short > 0, whole(p.short)), spans(p.steps))
	}
	return t.pruned()
}

// partTable is the key to a step's drawing, with what happens to each stack.
func (d *Document) partTable(step Step) table {
	t := table{Columns: []column{
		{Title: "Key", Bold: true}, {Title: d.referenceTitle()}, {Title: "Label"}, {Title: "Customer"}, {Title: d.headed("Size"), Measure: true, Bold: true},
		{Title: "Per " + d.sheet(), Right: true}, {Title: "Turned", Right: true}, {Title: "Total", Right: true, Bold: true},
		{Title: "Stack"}, {Title: "Stack holds", Right: true},
	}}
	for _, stack := range step.Parts {
		t.add(stack.Key, stack.Reference, stack.part.label(), stack.Customer, stack.Size+when(stack.part.Outline != nil, ", shaped"),
			whole(stack.PerSheet), when(stack.Turned > 0, whole(stack.Turned)), whole(stack.Total),
			stack.Stack(), whole(stack.Stacked)+" of "+whole(stack.Planned))
	}
	for _, offcut := range step.Offcuts {
		t.add("", joined(" ", "Offcut", whole(offcut.Number), when(offcut.Code != "", "("+offcut.Code+")")), "", "", offcut.Size,
			"1", "", whole(step.Sheets), "to the rack", "")
	}
	return t.pruned()
}

func date(day time.Time) string { return when(!day.IsZero(), day.Format(time.DateOnly)) }
