package report

import (
	"strconv"
	"strings"
	"time"

	"cutplan/internal/cutting"
)

// Table names one of a plan's tables of data: a sheet of the workbook, or the
// content of a CSV file. Columns are named as in the database's views.
type Table string

// allTables are in the order of a workbook's sheets.
var allTables = []Table{"summary", "stock", "steps", "parts", "cuts", "offcuts", "orders"}

// ParseTable reads the name of a table.
func ParseTable(name string) (Table, error) { return oneOf("table", name, allTables) }

type cellKind int

const (
	emptyCell cellKind = iota
	textCell
	numberCell
	// A fractionCell is a number that reads best as a percentage.
	fractionCell
	boolCell
	dateCell
)

// cell is a typed value, in the exact spelling that a CSV file gets.
type cell struct {
	kind cellKind
	text string
}

func words(text string) cell {
	if text == "" {
		return cell{}
	}
	return cell{textCell, text}
}

func integer[N int | int64](number N) cell { return cell{numberCell, whole(number)} }
func decimal(number float64) cell          { return cell{numberCell, strconv.FormatFloat(number, 'f', -1, 64)} }
func fraction(number float64) cell {
	return cell{fractionCell, strconv.FormatFloat(number, 'f', 6, 64)}
}
func exact(length cutting.Length) cell { return cell{numberCell, length.String()} }
func truth(holds bool) cell            { return cell{boolCell, strconv.FormatBool(holds)} }

func day(moment time.Time) cell { return cell{dateCell, date(moment)}.where(!moment.IsZero()) }

// where is the cell if it applies, and else an empty one.
func (c cell) where(applies bool) cell {
	if !applies {
		return cell{}
	}
	return c
}

// breadth is a width or a y, which bars do not have.
func (d *Document) breadth(length cutting.Length) cell { return exact(length).where(!d.linear()) }

// dataset is a table of data: its columns, and a function that gives its rows.
type dataset struct {
	columns []string
	fill    func(d *Document, options Options, add func(...cell))
}

var datasets = map[Table]dataset{
	"summary": {[]string{
		"plan_id", "material", "unit", "status", "objective", "value", "bound", "optimal", "sheets", "patterns",
		"parts", "relative_waste", "setups", "open_stacks", "short", "kerf", "warnings",
	}, (*Document).summaryData},
	"stock": {[]string{"stock_code", "length", "width", "sheets", "location", "is_offcut"}, (*Document).stockData},
	"steps": {[]string{"step", "stock_code", "length", "width", "sheets", "books", "parts", "cuts", "relative_waste"}, (*Document).stepData},
	"parts": {[]string{
		"step", "stock_code", "sheets", "key", "order_no", "line", "label", "customer", "x", "y", "length", "width", "rotated", "angle", "unit", "notes",
	}, (*Document).partData},
	"cuts":    {[]string{"step", "cut", "stage", "measure", "x1", "y1", "x2", "y2", "reversed", "in_hand", "gives"}, (*Document).cutData},
	"offcuts": {[]string{"step", "offcut", "code", "x", "y", "length", "width", "quantity"}, (*Document).offcutData},
	"orders": {[]string{
		"key", "order_no", "line", "label", "customer", "length", "width", "due_date", "ordered", "min_quantity", "max_quantity",
		"planned", "short", "reason", "notes",
	}, (*Document).orderData},
}

func (d *Document) summaryData(_ Options, add func(...cell)) {
	plan, bound := d.plan, cell{}
	if plan.Bound != nil {
		bound = decimal(*plan.Bound)
	}
	add(integer(d.details.PlanID).where(d.details.PlanID != 0), words(d.details.Material.Code), words(d.details.Material.Unit),
		words(d.details.Status), words(string(d.job.Objective)), decimal(plan.Value), bound, truth(plan.Optimal), integer(plan.Sheets),
		integer(d.Steps()), integer(d.plannedParts()), fraction(plan.RelativeWaste), integer(plan.Setups), integer(plan.OpenStacks),
		integer(plan.ShortParts()), exact(d.job.Rules.Kerf),
		words(strings.Join(d.Warnings(), " ")))
}

func (d *Document) stockData(_ Options, add func(...cell)) {
	for _, line := range d.stock {
		if line.sheets > 0 {
			add(words(line.Code), exact(line.Length), d.breadth(line.Width), integer(line.sheets), words(line.Location), truth(line.IsOffcut))
		}
	}
}

func (d *Document) stepData(options Options, add func(...cell)) {
	for step := range d.chosenSteps(options) {
		add(integer(step.Number), words(step.Stock), exact(step.stock.Length), d.breadth(step.stock.Width), integer(step.Sheets),
			integer(step.Books), integer(len(step.pattern.Parts)), integer(len(step.Cuts)), fraction(step.RelativeWaste))
	}
}

// orderCells are a part's order number and line. A bare job has only its id.
func (p *part) orderCells() (number, line cell) {
	if p.order.Number == "" {
		return words(p.ID), cell{}
	}
	return words(p.order.Number), integer(p.order.Line)
}

func (d *Document) partData(options Options, add func(...cell)) {
	for step := range d.chosenSteps(options) {
		for _, placed := range step.pattern.Parts {
			p, angle := d.partByID[placed.ID], cell{}
			if placed.Angle != nil {
				angle = integer(*placed.Angle)
			}
			number, line := p.orderCells()
			add(integer(step.Number), words(step.Stock), integer(step.Sheets), words(p.key), number, line, words(p.order.Label),
				words(p.order.Customer), exact(placed.X), d.breadth(placed.Y), exact(p.Length), d.breadth(p.Width),
				truth(placed.Rotated), angle, words(d.details.Material.Unit), words(p.order.Notes))
		}
	}
}

func (d *Document) cutData(options Options, add func(...cell)) {
	for step := range d.chosenSteps(options) {
		for _, cut := range step.Cuts {
			line := cut.line
			add(integer(step.Number), integer(cut.Number), integer(cut.Stage), exact(line.Measure), exact(line.X1), d.breadth(line.Y1),
				exact(line.X2), d.breadth(line.Y2), truth(line.Reversed), words(cut.From), words(cut.Gives))
		}
	}
}

func (d *Document) offcutData(options Options, add func(...cell)) {
	for step := range d.chosenSteps(options) {
		for _, offcut := range step.Offcuts {
			add(integer(step.Number), integer(offcut.Number), words(offcut.Code), exact(offcut.rect.X), d.breadth(offcut.rect.Y),
				exact(offcut.rect.Length), d.breadth(offcut.rect.Width), integer(step.Sheets))
		}
	}
}

func (d *Document) orderData(_ Options, add func(...cell)) {
	for _, p := range d.parts {
		number, line := p.orderCells()
		add(words(p.key), number, line, words(p.order.Label), words(p.order.Customer), exact(p.Length), d.breadth(p.Width), day(p.order.Due),
			integer(p.order.Quantity), integer(p.Min), integer(p.Max), integer(p.planned), integer(p.short), words(string(p.reason)), words(p.order.Notes))
	}
}
