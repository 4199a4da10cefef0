package cutting

import "io"

// maxPlanBytes is far above the plan of any job within the limits.
const maxPlanBytes = 2 << 30

// ReadPlan reads a plan's JSON, and ignores the fields that it does not know.
// Every error is an InputError. Whether the plan is sound is for Verify to say.
func ReadPlan(r io.Reader) (*Plan, error) {
	root, err := readDocument(r, maxPlanBytes)
	if err != nil {
		return nil, err
	}
	plan := new(Plan)
	if err := planSchema.read(root, plan); err != nil {
		return nil, err
	}
	return plan, nil
}

var planSchema = schema[Plan]{open: true, fields: []field[Plan]{
	{"patterns", required, func(n node, p *Plan) error { return readList(n, &p.Patterns, patternSchema.read) }},
	{"value", required, func(n node, p *Plan) error { return n.number(&p.Value) }},
	{"bound", optional, func(n node, p *Plan) error { return readOptional(n, &p.Bound, node.number) }},
	{"optimal", optional, func(n node, p *Plan) error { return n.flag(&p.Optimal) }},
	{"sheets", required, func(n node, p *Plan) error { return n.count(&p.Sheets) }},
	{"relative_waste", required, func(n node, p *Plan) error { return n.number(&p.RelativeWaste) }},
	{"setups", required, func(n node, p *Plan) error { return n.integer(&p.Setups) }},
	{"open_stacks", required, func(n node, p *Plan) error { return n.integer(&p.OpenStacks) }},
	{"seconds", optional, func(n node, p *Plan) error { return n.number(&p.Seconds) }},
	{"progress", optional, func(n node, p *Plan) error { return readList(n, &p.Progress, improvementSchema.read) }},
	{"short", optional, func(n node, p *Plan) error { return readList(n, &p.Short, shortageSchema.read) }},
	{"more_sheets", optional, func(n node, p *Plan) error { return readList(n, &p.MoreSheets, lackSchema.read) }},
}}

var patternSchema = schema[Pattern]{open: true, fields: []field[Pattern]{
	{"stock", required, func(n node, p *Pattern) error { return n.text(&p.Stock) }},
	{"count", required, func(n node, p *Pattern) error { return n.count(&p.Count) }},
	{"parts", required, func(n node, p *Pattern) error { return readList(n, &p.Parts, placementSchema.read) }},
	{"cuts", optional, func(n node, p *Pattern) error { return readList(n, &p.Cuts, cutSchema.read) }},
	{"offcuts", optional, func(n node, p *Pattern) error { return readList(n, &p.Offcuts, rectSchema.read) }},
}}

var placementSchema = schema[Placement]{open: true, fields: []field[Placement]{
	{"id", required, func(n node, p *Placement) error { return n.text(&p.ID) }},
	{"x", required, func(n node, p *Placement) error { return n.length(&p.X) }},
	{"y", optional, func(n node, p *Placement) error { return n.length(&p.Y) }},
	{"rotated", optional, func(n node, p *Placement) error { return n.flag(&p.Rotated) }},
	{"angle", optional, func(n node, p *Placement) error { return readOptional(n, &p.Angle, node.integer) }},
	{"blank", optional, func(n node, p *Placement) error { return readOptional(n, &p.Blank, rectSchema.read) }},
}}

var cutSchema = schema[Cut]{open: true, fields: []field[Cut]{
	{"stage", required, func(n node, c *Cut) error { return n.integer(&c.Stage) }},
	{"measure", required, func(n node, c *Cut) error { return n.length(&c.Measure) }},
	{"x1", required, func(n node, c *Cut) error { return n.length(&c.X1) }},
	{"y1", optional, func(n node, c *Cut) error { return n.length(&c.Y1) }},
	{"x2", required, func(n node, c *Cut) error { return n.length(&c.X2) }},
	{"y2", optional, func(n node, c *Cut) error { return n.length(&c.Y2) }},
	{"reversed", optional, func(n node, c *Cut) error { return n.flag(&c.Reversed) }},
}}

var improvementSchema = schema[Improvement]{open: true, fields: []field[Improvement]{
	{"seconds", optional, func(n node, i *Improvement) error { return n.number(&i.Seconds) }},
	{"value", optional, func(n node, i *Improvement) error { return n.number(&i.Value) }},
}}

var shortageSchema = schema[Shortage]{open: true, fields: []field[Shortage]{
	{"id", required, func(n node, s *Shortage) error { return n.text(&s.ID) }},
	{"quantity", required, func(n node, s *Shortage) error { return n.count(&s.Quantity) }},
	{"reason", optional, func(n node, s *Shortage) error { return n.text((*string)(&s.Reason)) }},
}}

var lackSchema = schema[Lack]{open: true, fields: []field[Lack]{
	{"stock", required, func(n node, l *Lack) error { return n.text(&l.Stock) }},
	{"sheets", required, func(n node, l *Lack) error { return n.count(&l.Sheets) }},
}}
