// Package report turns a plan into what people cut from: drawings, PDFs,
// labels, spreadsheets and CAD files.
//
// A Document is a job, its plan, and the names that people know things by.
// Document.Step reads one pattern as the operator meets it, draw makes a
// figure of that, and the tables give the rest. Each format only arranges
// those pieces, so all formats agree.
package report

import (
	"fmt"
	"strconv"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// Details are what a report says beyond the job and the plan. All are optional.
type Details struct {
	// PlanID is zero for a plan that is not stored.
	PlanID   int64
	Status   string
	Created  time.Time
	Material Material
	// Warnings are those of the run, such as that no kerf was set.
	Warnings []string
	// Orders and Stock are keyed by the ids of the job.
	Orders map[string]Order
	Stock  map[string]Shelf
	// OffcutCodes holds, for each step, the stock codes of its offcuts.
	OffcutCodes [][]string
}

// Material is what the plan cuts.
type Material struct {
	Code, Description, Unit string
	// Thickness is zero where it is not known.
	Thickness cutting.Length
	HasGrain  bool
}

// Order is the order line behind a part.
type Order struct {
	Number                 string
	Line                   int
	Label, Customer, Notes string
	// Due is the zero time for a line with no due date.
	Due time.Time
	// Quantity is the whole line's, of which the job may hold only the rest.
	Quantity int64
}

// Shelf says what a stock line is called and where it lies.
type Shelf struct {
	Code, Location string
	IsOffcut       bool
}

// Document is a plan ready to be written in any format. It is not changed
// after New, so it may be written from several goroutines.
type Document struct {
	job     *cutting.Job
	plan    *cutting.Plan
	details Details
	// parts and stock stand in the job's order.
	parts     []*part
	stock     []*stock
	partByID  map[string]*part
	stockByID map[string]*stock
	// stacks holds the parts of each step.
	stacks [][]StepPart
}

// part is a part of the job with what the plan does about it.
type part struct {
	cutting.Part
	order Order
	// rank counts the parts in the order in which the plan first cuts them,
	// and key is that count in letters. A part never cut has no key.
	rank int
	key  string
	// name is the label, or else the reference.
	name string
	// reference is the order and line, or else the id.
	reference      string
	planned, short int64
	reason         cutting.Reason
	steps          []int
}

// stock is a stock line of the job with what the plan takes of it.
type stock struct {
	cutting.Stock
	Shelf
	sheets int64
	steps  []int
}

// New makes the document of a plan that has passed cutting.Verify and has its
// cuts and offcuts filled in.
func New(job *cutting.Job, plan *cutting.Plan, details Details) *Document {
	d := &Document{job: job, plan: plan, details: details, partByID: map[string]*part{}, stockByID: map[string]*stock{}}
	for _, line := range job.Parts {
		d.addPart(line, details.Orders[line.ID])
	}
	for _, line := range job.Stock {
		s := &stock{Stock: line, Shelf: details.Stock[line.ID]}
		if s.Code == "" {
			s.Code = line.ID
		}
		d.stock, d.stockByID[line.ID] = append(d.stock, s), s
	}
	for _, shortage := range plan.Short {
		p := d.partByID[shortage.ID]
		p.short, p.reason = p.short+shortage.Quantity, shortage.Reason
	}
	d.tally()
	return d
}

func (d *Document) addPart(line cutting.Part, order Order) {
	p := &part{Part: line, order: order, reference: line.ID}
	if order.Number != "" {
		p.reference = fmt.Sprintf("%s/%d", order.Number, order.Line)
	}
	if p.name = figure.OneLine(order.Label); p.name == "" {
		p.name = figure.OneLine(p.reference)
	}
	if order.Quantity == 0 {
		p.order.Quantity = line.Quantity
	}
	d.parts, d.partByID[line.ID] = append(d.parts, p), p
}

// Steps is the number of steps in the plan.
func (d *Document) Steps() int { return len(d.plan.Patterns) }

func (d *Document) linear() bool { return d.job.Kind == cutting.Linear }

// sheet is the word for one piece of this job's stock.
func (d *Document) sheet() string {
	if d.linear() {
		return "bar"
	}
	return "sheet"
}

// title names the plan, as "Cutting plan 12: MDF18".
func (d *Document) title() string {
	title := "Cutting plan"
	if d.details.PlanID != 0 {
		title += " " + strconv.FormatInt(d.details.PlanID, 10)
	}
	if code := figure.OneLine(d.details.Material.Code); code != "" {
		title += ": " + code
	}
	return title
}

// keyLetters leaves out I and O, which pass for digits beside a cut's number.
const keyLetters = "ABCDEFGHJKLMNPQRSTUVWXYZ"

// keyFor counts from zero in letters: A to Z, then AA, AB and so on.
func keyFor(rank int) string {
	last := string(keyLetters[rank%len(keyLetters)])
	if rank < len(keyLetters) {
		return last
	}
	return keyFor(rank/len(keyLetters)-1) + last
}
