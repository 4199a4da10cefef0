package store

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/cutting"
)

// Snapshot is a material, its free stock and its open demand at one instant.
type Snapshot struct {
	// Job is valid, or nil if nothing is due.
	Job       *cutting.Job
	TimeLimit time.Duration
	Warnings  []string
	// Draft is the material's current draft, or nil.
	Draft *Draft

	material materialRow
	// lines[i] is behind Job.Parts[i], and stock[i] behind Job.Stock[i].
	lines []lineRow
	stock []stockRow
}

// Draft is a stored draft with the job it answered.
type Draft struct {
	ID   int64
	Job  *cutting.Job
	Plan *cutting.Plan
}

// materialRow is what a plan keeps of its material, and what shapes the job
// beyond its rules.
type materialRow struct {
	code         string
	description  *string
	unit         string
	thickness    *cutting.Length
	hasGrain     bool
	kerf         *cutting.Length
	cuttingRules string
	offcutsFirst bool
	horizonDays  *int
	fillAhead    bool
}

// Snapshot reads a material as a job. The horizon counts from the date of today
// in its own time zone, or from the database's date if today is zero. What
// keeps the material from being planned is a Refusal.
func (s *Store) Snapshot(ctx context.Context, material string, today time.Time) (*Snapshot, error) {
	snapshot := &Snapshot{}
	var draftJob, draftPlan []byte
	var draftID int64
	err := s.read(ctx, func(tx pgx.Tx) error {
		if err := snapshot.readMaterial(ctx, tx, material); err != nil {
			return err
		}
		if err := snapshot.readDemand(ctx, tx, today); err != nil || snapshot.Job == nil {
			return err
		}
		if err := snapshot.readStock(ctx, tx); err != nil {
			return err
		}
		err := tx.QueryRow(ctx, `SELECT id, job, plan FROM cutplan.plans WHERE material = $1 AND status = 'draft'`, material).
			Scan(&draftID, &draftJob, &draftPlan)
		if noRows(err) {
			return nil
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if snapshot.Job == nil {
		return snapshot, nil
	}
	if err := snapshot.Job.Validate(); err != nil {
		return nil, refuse("material %s cannot be planned: %v", material, err)
	}
	if draftID != 0 {
		// A draft that cannot be read must not stop the run that replaces it.
		if job, plan, err := decodeDocuments(draftJob, draftPlan); err == nil {
			snapshot.Draft = &Draft{ID: draftID, Job: job, Plan: plan}
		}
	}
	return snapshot, nil
}

func decodeDocuments(jobText, planText []byte) (*cutting.Job, *cutting.Plan, error) {
	job, err := cutting.ReadJob(bytes.NewReader(jobText))
	if err != nil {
		return nil, nil, err
	}
	plan, err := cutting.ReadPlan(bytes.NewReader(planText))
	return job, plan, err
}

func (s *Snapshot) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *Snapshot) readMaterial(ctx context.Context, tx pgx.Tx, code string) error {
	s.Job = &cutting.Job{}
	m, rules := &s.material, &s.Job.Rules
	err := tx.QueryRow(ctx, `
		SELECT code, description, unit, thickness, has_grain, kerf, cutplan.cutting_rules(m)::text,
		       offcuts_first, horizon_days, fill_ahead, time_limit, kind, objective,
		       coalesce(kerf, 0), stages, first_cut, trim_cut, coalesce(max_parts, 0), coalesce(max_part_types, 0),
		       coalesce(max_strips, 0), uniform_strips, coalesce(max_open_stacks, 0), setup_sheets, book_height,
		       coalesce(min_offcut_length, 0), coalesce(min_offcut_width, 0)
		FROM cutplan.materials m WHERE code = $1`, code).Scan(
		&m.code, &m.description, &m.unit, &m.thickness, &m.hasGrain, &m.kerf, &m.cuttingRules,
		&m.offcutsFirst, &m.horizonDays, &m.fillAhead, &s.TimeLimit, &s.Job.Kind, &s.Job.Objective,
		&rules.Kerf, &rules.Stages, &rules.FirstCut, &rules.TrimCut, &rules.MaxParts, &rules.MaxPartTypes,
		&rules.MaxStrips, &rules.UniformStrips, &rules.MaxOpenStacks, &rules.SetupSheets, &rules.BookHeight,
		&rules.MinOffcutLength, &rules.MinOffcutWidth)
	if noRows(err) {
		return notFound("there is no material %q", code)
	}
	if m.kerf == nil {
		s.warn("material %s has no kerf set, so the plan allows nothing for the blade", code)
	}
	return err
}

type lineRow struct {
	OrderID                int64
	OrderNo                string
	Line                   int
	Label, Customer, Notes *string
	DueDate                *time.Time
	Ordered, Covered       int64
	Length, Width          cutting.Length
	Min, Max               int64
	CanRotate              bool
	Value                  *float64
	Priority               int
	Outline                []byte
	Waiting                bool
}

// readDemand fills in the job's parts, or drops the job if none is due.
func (s *Snapshot) readDemand(ctx context.Context, tx pgx.Tx, today time.Time) (err error) {
	date := ""
	if !today.IsZero() {
		date = today.Format(time.DateOnly)
	}
	s.lines, err = collect[lineRow](ctx, tx, `
		SELECT order_id, order_no, line, label, customer, notes, due_date, ordered, covered, length, coalesce(width, 0),
		       min_quantity, max_quantity, can_rotate, value, priority, outline, later
		FROM cutplan.open_demand,
		     coalesce(due_date > coalesce(nullif($2, '')::date, current_date) + $3::integer, false) later
		WHERE material = $1 AND (NOT later OR $4)
		ORDER BY later, priority DESC, due_date, order_id LIMIT $5`,
		s.material.code, date, s.material.horizonDays, s.material.fillAhead, cutting.MaxPartLines+1)
	if err != nil {
		return err
	}
	if len(s.lines) == 0 || s.lines[0].Waiting {
		s.Job = nil
		return nil
	}
	if len(s.lines) > cutting.MaxPartLines {
		if !s.lines[cutting.MaxPartLines].Waiting {
			s.warn("only the %d most urgent order lines are planned; the rest follow once this plan is released", cutting.MaxPartLines)
		}
		s.lines = s.lines[:cutting.MaxPartLines]
	}
	s.Job.Parts = make([]cutting.Part, len(s.lines))
	for i, line := range s.lines {
		if s.Job.Parts[i], err = line.part(); err != nil {
			return err
		}
	}
	return s.settleValues()
}

func (l lineRow) part() (cutting.Part, error) {
	part := cutting.Part{
		ID: partID(l.OrderNo, l.Line), Length: l.Length, Width: l.Width,
		Min: l.Min, Max: min(l.Max, cutting.MaxQuantity), Quantity: l.Ordered - l.Covered,
		CanRotate: l.CanRotate, Value: l.Value, Priority: l.Priority, Filler: l.Waiting,
	}
	if part.Filler {
		part.Min = 0
	}
	if l.Outline != nil {
		if err := json.Unmarshal(l.Outline, &part.Outline); err != nil {
			return part, refuse("order %s line %d: outline: %v", l.OrderNo, l.Line, err)
		}
	}
	return part, nil
}

// settleValues keeps money and area apart: values that only some lines give are
// an error if the objective needs them, and are otherwise left out.
func (s *Snapshot) settleValues() error {
	var with, without *lineRow
	for i := range s.lines {
		switch line := &s.lines[i]; {
		case line.Waiting:
		case line.Value != nil:
			with = line
		case without == nil:
			without = line
		}
	}
	if with != nil && without != nil && s.Job.Objective == cutting.Value {
		return refuse("order %s line %d has no value, but order %s line %d has. "+
			"The value objective of material %s needs a value on every open line, or on none",
			without.OrderNo, without.Line, with.OrderNo, with.Line, s.material.code)
	}
	if without != nil {
		for i := range s.Job.Parts {
			s.Job.Parts[i].Value = nil
		}
	}
	return nil
}

type stockRow struct {
	ID            int64
	Code          string
	Location      *string
	IsOffcut      bool
	Length, Width cutting.Length
	Trims         []cutting.Length
	Defects       []cutting.Rect
	Cost          *float64
	Available     *int64
}

// readStock keeps new stock that has run out, so that the plan can say how much
// more of it is needed. An offcut that is gone cannot be bought again.
func (s *Snapshot) readStock(ctx context.Context, tx pgx.Tx) (err error) {
	s.stock, err = collect[stockRow](ctx, tx, `
		SELECT s.id, s.code, s.location, s.is_offcut, s.length, coalesce(s.width, 0),
		       cutplan.trims_of(s), nullif(cutplan.defects_of(s), '[]'), s.cost, CASE WHEN a.available < 0 THEN 0 ELSE a.available END
		FROM cutplan.stock s JOIN cutplan.stock_available a ON a.stock_id = s.id
		WHERE s.material = $1 AND (NOT s.is_offcut OR s.quantity IS DISTINCT FROM 0)
		  AND (NOT s.is_offcut OR coalesce(a.available, 1) > 0)
		ORDER BY s.is_offcut, CASE WHEN s.is_offcut THEN s.length * coalesce(s.width, 1) END DESC, s.id
		LIMIT $2`, s.material.code, cutting.MaxStockLines+1)
	if err != nil {
		return err
	}
	if len(s.stock) > cutting.MaxStockLines {
		s.warn("only %d stock lines are considered: new stock first, then the largest offcuts", cutting.MaxStockLines)
		s.stock = s.stock[:cutting.MaxStockLines]
	}
	if len(s.stock) == 0 {
		s.warn("material %s has no stock", s.material.code)
	}
	s.Job.Stock = make([]cutting.Stock, len(s.stock))
	for i, row := range s.stock {
		s.Job.Stock[i] = cutting.Stock{
			ID: row.Code, Length: row.Length, Width: row.Width, Quantity: row.Available, Cost: row.Cost,
			Trim:    cutting.Trim{Left: row.Trims[0], Right: row.Trims[1], Bottom: row.Trims[2], Top: row.Trims[3]},
			Defects: row.Defects, UseFirst: row.IsOffcut && s.material.offcutsFirst,
		}
	}
	return s.settleCosts()
}

// settleCosts is to stock what settleValues is to parts.
func (s *Snapshot) settleCosts() error {
	var with, without string
	for _, row := range s.stock {
		if row.Cost != nil {
			with = row.Code
		} else if without == "" {
			without = row.Code
		}
	}
	if with == "" || without == "" {
		return nil
	}
	if s.Job.Objective == cutting.Cost {
		return refuse("stock %[1]s/%[2]s has no cost, but %[1]s/%[3]s has. "+
			"The cost objective needs a cost on every stock line, or on none", s.material.code, without, with)
	}
	for i := range s.Job.Stock {
		s.Job.Stock[i].Cost = nil
	}
	return nil
}
