package report

import (
	"io"
	"iter"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// LabelsPer says what gets a label. Offcuts always do.
type LabelsPer string

// A label for each part, or one for each stack of equal parts.
const (
	PerPart  LabelsPer = "part"
	PerStack LabelsPer = "stack"
)

// ParseLabelsPer reads "part" or "stack".
func ParseLabelsPer(name string) (LabelsPer, error) {
	return oneOf("labels per", name, []LabelsPer{PerPart, PerStack})
}

const (
	// manyLabels is the count of parts beyond which labels are by default per stack.
	manyLabels = 10_000
	// mostLabels bounds a file, since a plan may hold billions of parts.
	mostLabels = 100_000
)

// label is the words of a label, top to bottom.
type label struct {
	key, title, size, name, customer, notes string
	// code goes into the barcode. Origin says where the piece was cut.
	code, origin string
}

func (d *Document) writeLabels(w io.Writer, options Options) error {
	stock := options.LabelStock
	if stock.columns == 0 {
		stock = defaultLabelStock(options.Paper)
	}
	if options.LabelsPer == "" && d.partLabels(options) > manyLabels {
		options.LabelsPer = PerStack
	}
	if count := d.partLabels(options); options.LabelsPer == PerPart && count > mostLabels {
		return cutting.BadInput("a label for each part makes %d labels, and a file holds at most %d: print one for each stack, or one step at a time", count, mostLabels)
	}
	pdf := figure.NewPDF(stock.pageWidth, stock.pageHeight, d.title()+", labels", d.details.Created)
	printed, faces := 0, map[label]*figure.Figure{}
	for next := range d.labels(options) {
		if printed%(stock.columns*stock.rows) == 0 {
			pdf.AddPage()
		}
		if faces[next] == nil {
			faces[next] = next.face(stock.first.W, stock.first.H)
		}
		pdf.Paint(faces[next], stock.place(printed))
		printed++
	}
	if printed == 0 {
		pdf.AddPage()
		pdf.Paint(paragraph("There is nothing to label.", bodyFont, stock.first.W), stock.place(0))
	}
	return pdf.Write(w)
}

// partLabels is how many labels the parts and offcuts take at one each.
func (d *Document) partLabels(options Options) (count int64) {
	for i, pattern := range d.plan.Patterns {
		if options.Step == 0 || options.Step == i+1 {
			count += pattern.Count * int64(len(pattern.Parts)+len(pattern.Offcuts))
		}
	}
	return count
}

// labels yields the labels in the order in which their pieces leave the saw:
// book by book, and within a book cut by cut.
func (d *Document) labels(options Options) iter.Seq[label] {
	return func(yield func(label) bool) {
		for step := range d.chosenSteps(options) {
			if options.LabelsPer == PerStack {
				for _, next := range d.stackLabels(step, options.Step != 0) {
					if !yield(next) {
						return
					}
				}
				continue
			}
			book := d.sheetLabels(step)
			for cut := int64(0); cut < step.Sheets; cut += d.bookHeight() {
				for _, next := range book {
					for range min(d.bookHeight(), step.Sheets-cut) {
						if !yield(next) {
							return
						}
					}
				}
			}
		}
	}
}

// sheetLabels are the labels for one sheet of a step.
func (d *Document) sheetLabels(step Step) []label {
	var labels []label
	for _, given := range step.finished {
		for _, p := range given.parts {
			labels = append(labels, d.partLabel(p, "step "+whole(step.Number)))
		}
		if given.offcut != nil {
			labels = append(labels, d.offcutLabel(step, *given.offcut))
		}
	}
	return labels
}

// stackLabels are for the stacks that a step opens, or for all that it adds
// to, and for its stacks of offcuts.
func (d *Document) stackLabels(step Step, all bool) []label {
	var labels []label
	seen := map[*part]bool{}
	for _, given := range step.finished {
		for _, p := range given.parts {
			if !seen[p] && (all || p.steps[0] == step.Number) {
				next := d.partLabel(p, "step"+when(len(p.steps) > 1, "s")+" "+spans(p.steps))
				next.name = joined(" · ", counted(p.planned, "piece"), next.name)
				labels, seen[p] = append(labels, next), true
			}
		}
		if given.offcut != nil {
			next := d.offcutLabel(step, *given.offcut)
			next.name = joined(" · ", counted(step.Sheets, "piece"), next.name)
			labels = append(labels, next)
		}
	}
	return labels
}

func (d *Document) partLabel(p *part, steps string) label {
	return label{
		key: p.key, title: figure.OneLine(p.reference), size: d.withUnit(d.size(p.Length, p.Width)), name: p.label(),
		customer: figure.OneLine(joined(" · ", p.order.Customer, when(!p.order.Due.IsZero(), "due "+date(p.order.Due)))),
		notes:    figure.OneLine(p.order.Notes), code: p.reference, origin: d.origin(steps),
	}
}

func (d *Document) offcutLabel(step Step, offcut Offcut) label {
	defects := len(step.stock.DefectsIn(offcut.rect))
	code := offcut.Code
	if code == "" {
		code = "S" + whole(step.Number) + "-" + whole(offcut.Number)
	}
	return label{
		key: "Offcut", title: code, size: d.withUnit(offcut.Size), name: figure.OneLine(d.details.Material.Description),
		notes: joined(" · ", when(d.details.Material.HasGrain && !d.linear(), "grain along the "+d.length(offcut.rect.Length)+" side"),
			when(defects > 0, counted(defects, "defect"))),
		code: code, origin: d.origin("step " + whole(step.Number) + ", offcut " + whole(offcut.Number)),
	}
}

func (d *Document) origin(steps string) string {
	return figure.OneLine(joined(" · ", d.details.Material.Code, when(d.details.PlanID != 0, "plan "+whole(d.details.PlanID)), steps))
}
