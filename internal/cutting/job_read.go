package cutting

import (
	"bytes"
	"io"
)

// ReadJob reads a job's JSON, fills in the defaults and validates it. Every
// error is an InputError.
func ReadJob(r io.Reader) (*Job, error) {
	root, err := readDocument(r, MaxJobBytes)
	if err != nil {
		return nil, err
	}
	job := &Job{Kind: Sheet, Objective: RelativeWaste, Rules: DefaultRules()}
	if err := jobSchema.read(root, job); err != nil {
		return nil, err
	}
	if err := job.Validate(); err != nil {
		return nil, err
	}
	if job.Kind == Linear {
		job.flatten()
	}
	return job, nil
}

// UnmarshalJSON reads a job as ReadJob does.
func (j *Job) UnmarshalJSON(text []byte) error {
	job, err := ReadJob(bytes.NewReader(text))
	if err == nil {
		*j = *job
	}
	return err
}

// flatten clears what means nothing on a bar.
func (j *Job) flatten() {
	for i := range j.Stock {
		s := &j.Stock[i]
		s.Trim.Bottom, s.Trim.Top = 0, 0
		for k := range s.Defects {
			s.Defects[k].Y, s.Defects[k].Width = 0, 0
		}
	}
	for i := range j.Parts {
		j.Parts[i].CanRotate = false
	}
}

const required, optional = true, false

var jobSchema = schema[Job]{fields: []field[Job]{
	{"kind", optional, func(n node, j *Job) error { return n.text((*string)(&j.Kind)) }},
	{"objective", optional, func(n node, j *Job) error { return n.text((*string)(&j.Objective)) }},
	{"rules", optional, func(n node, j *Job) error { return rulesSchema.read(n, &j.Rules) }},
	{"stock", required, func(n node, j *Job) error { return readList(n, &j.Stock, stockSchema.read) }},
	{"parts", required, func(n node, j *Job) error { return readList(n, &j.Parts, readPart) }},
}}

var rulesSchema = schema[Rules]{fields: []field[Rules]{
	{"kerf", optional, func(n node, r *Rules) error { return n.length(&r.Kerf) }},
	{"stages", optional, func(n node, r *Rules) error { return n.integer(&r.Stages) }},
	{"first_cut", optional, func(n node, r *Rules) error { return n.text((*string)(&r.FirstCut)) }},
	{"trim_cut", optional, func(n node, r *Rules) error { return n.flag(&r.TrimCut) }},
	{"max_parts", optional, func(n node, r *Rules) error { return n.integer(&r.MaxParts) }},
	{"max_part_types", optional, func(n node, r *Rules) error { return n.integer(&r.MaxPartTypes) }},
	{"max_strips", optional, func(n node, r *Rules) error { return n.integer(&r.MaxStrips) }},
	{"uniform_strips", optional, func(n node, r *Rules) error { return n.flag(&r.UniformStrips) }},
	{"max_open_stacks", optional, func(n node, r *Rules) error { return n.integer(&r.MaxOpenStacks) }},
	{"setup_sheets", optional, func(n node, r *Rules) error { return n.number(&r.SetupSheets) }},
	{"book_height", optional, func(n node, r *Rules) error { return n.integer(&r.BookHeight) }},
	{"min_offcut_length", optional, func(n node, r *Rules) error { return n.length(&r.MinOffcutLength) }},
	{"min_offcut_width", optional, func(n node, r *Rules) error { return n.length(&r.MinOffcutWidth) }},
}}

var stockSchema = schema[Stock]{fields: []field[Stock]{
	{"id", required, func(n node, s *Stock) error { return n.text(&s.ID) }},
	{"length", required, func(n node, s *Stock) error { return n.length(&s.Length) }},
	{"width", optional, func(n node, s *Stock) error { return n.length(&s.Width) }},
	{"quantity", optional, func(n node, s *Stock) error { return readOptional(n, &s.Quantity, node.count) }},
	{"cost", optional, func(n node, s *Stock) error { return readOptional(n, &s.Cost, node.number) }},
	{"trim", optional, func(n node, s *Stock) error { return readTrim(n, &s.Trim) }},
	{"defects", optional, func(n node, s *Stock) error { return readList(n, &s.Defects, rectSchema.read) }},
	{"use_first", optional, func(n node, s *Stock) error { return n.flag(&s.UseFirst) }},
}}

var rectSchema = schema[Rect]{fields: []field[Rect]{
	{"x", required, func(n node, r *Rect) error { return n.length(&r.X) }},
	{"y", optional, func(n node, r *Rect) error { return n.length(&r.Y) }},
	{"length", required, func(n node, r *Rect) error { return n.length(&r.Length) }},
	{"width", optional, func(n node, r *Rect) error { return n.length(&r.Width) }},
}}

func readTrim(n node, trim *Trim) error {
	if !n.isList() {
		var all Length
		err := n.length(&all)
		*trim = Trim{all, all, all, all}
		return err
	}
	var edges []Length
	if err := readList(n, &edges, node.length); err != nil {
		return err
	}
	switch len(edges) {
	case 2:
		*trim = Trim{Left: edges[0], Right: edges[1]}
	case 4:
		*trim = Trim{edges[0], edges[1], edges[2], edges[3]}
	default:
		return n.refuse("is not one number, [left, right] or [left, right, bottom, top]")
	}
	return nil
}

// statedPart is a part before the defaults of its band are filled in.
type statedPart struct {
	Part
	min, max, quantity *int64
}

var partSchema = schema[statedPart]{fields: []field[statedPart]{
	{"id", required, func(n node, p *statedPart) error { return n.text(&p.ID) }},
	{"length", required, func(n node, p *statedPart) error { return n.length(&p.Length) }},
	{"width", optional, func(n node, p *statedPart) error { return n.length(&p.Width) }},
	{"quantity", optional, func(n node, p *statedPart) error { return readOptional(n, &p.quantity, node.count) }},
	{"min", optional, func(n node, p *statedPart) error { return readOptional(n, &p.min, node.count) }},
	{"max", optional, func(n node, p *statedPart) error { return readOptional(n, &p.max, node.count) }},
	{"can_rotate", optional, func(n node, p *statedPart) error { return n.flag(&p.CanRotate) }},
	{"value", optional, func(n node, p *statedPart) error { return readOptional(n, &p.Value, node.number) }},
	{"priority", optional, func(n node, p *statedPart) error { return n.integer(&p.Priority) }},
	{"filler", optional, func(n node, p *statedPart) error { return n.flag(&p.Filler) }},
	{"outline", optional, func(n node, p *statedPart) error { return readList(n, (*[]Point)(&p.Outline), readPoint) }},
}}

func readPart(n node, part *Part) error {
	var stated statedPart
	if err := partSchema.read(n, &stated); err != nil {
		return err
	}
	*part = stated.Part
	switch {
	case stated.min != nil:
		part.Min = *stated.min
	case stated.quantity != nil:
		part.Min = *stated.quantity
	default:
		return n.fail(`the field "quantity" or "min" is missing`)
	}
	part.Max, part.Quantity = part.Min, part.Min
	if stated.max != nil {
		part.Max = *stated.max
	}
	if stated.quantity != nil {
		part.Quantity = *stated.quantity
	}
	return nil
}

func readPoint(n node, point *Point) error {
	var both []Length
	if err := readList(n, &both, node.length); err != nil {
		return err
	}
	if len(both) != len(point) {
		return n.refuse("is not a point [x, y]")
	}
	*point = Point(both)
	return nil
}
