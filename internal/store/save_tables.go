package store

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/cutting"
)

// row holds the values of a planTable's columns, as pgx takes them.
type row = []any

// planTable is one of the tables that hold a plan's details.
type planTable struct {
	name string
	// columns follow plan_id.
	columns string
	rows    iter.Seq[row]
}

func (r *planRows) tables() []planTable {
	return []planTable{
		{"plan_lines", `order_id order_no line label customer notes due_date priority length width can_rotate
			outline ordered min_quantity max_quantity filler planned short reason`, r.lineRows},
		{"plan_stock", `stock_id code location is_offcut length width trims defects cost available
			sheets more_sheets`, r.stockRows},
		{"plan_patterns", "step stock_id sheets books parts relative_waste", r.patternRows},
		{"pattern_parts", "step part order_id order_no line label length width x y rotated angle blank", r.partRows},
		{"pattern_cuts", "step cut stage measure x1 y1 x2 y2", r.cutRows},
		{"pattern_offcuts", "step offcut x y length width", r.offcutRows},
	}
}

func (t planTable) copy(ctx context.Context, tx pgx.Tx, planID int64) error {
	next, stop := iter.Pull(t.rows)
	defer stop()
	values := row{planID}
	_, err := tx.CopyFrom(ctx, pgx.Identifier{"cutplan", t.name}, strings.Fields("plan_id "+t.columns),
		pgx.CopyFromFunc(func() (row, error) {
			rest, ok := next()
			if !ok {
				return nil, nil
			}
			values = append(values[:1], rest...)
			return values, nil
		}))
	if err != nil {
		return fmt.Errorf("saving %s: %w", t.name, err)
	}
	return nil
}

func (r *planRows) lineRows(yield func(row) bool) {
	reasons := make(map[string]*cutting.Reason, len(r.plan.Short))
	for _, short := range r.plan.Short {
		reasons[short.ID] = &short.Reason
	}
	for i, line := range r.snapshot.lines {
		part := r.snapshot.Job.Parts[i]
		if !yield(row{
			line.OrderID, line.OrderNo, line.Line, line.Label, line.Customer, line.Notes, line.DueDate, line.Priority,
			line.Length, nullIfZero(line.Width), line.CanRotate, line.Outline, line.Ordered, part.Min, part.Max,
			part.Filler, r.planned[i], max(0, part.Min-r.planned[i]), reasons[part.ID],
		}) {
			return
		}
	}
}

func (r *planRows) stockRows(yield func(row) bool) {
	more := make(map[string]int64, len(r.plan.MoreSheets))
	for _, lack := range r.plan.MoreSheets {
		more[lack.Stock] += lack.Sheets
	}
	for i, s := range r.snapshot.stock {
		if !yield(row{
			s.ID, s.Code, s.Location, s.IsOffcut, s.Length, nullIfZero(s.Width), s.Trims,
			append([]cutting.Rect{}, s.Defects...), s.Cost, s.Available, r.sheets[i], more[s.Code],
		}) {
			return
		}
	}
}

func (r *planRows) patternRows(yield func(row) bool) {
	job := r.snapshot.Job
	for i, pattern := range r.plan.Patterns {
		used := 0.0
		for _, placed := range pattern.Parts {
			used += job.Parts[r.partAt[placed.ID]].Area()
		}
		stock := r.stockAt[pattern.Stock]
		area := job.Stock[stock].Area()
		if !yield(row{
			i + 1, r.snapshot.stock[stock].ID, pattern.Count, job.Rules.Books(pattern.Count),
			len(pattern.Parts), max(0, area-used) / area,
		}) {
			return
		}
	}
}

func (r *planRows) partRows(yield func(row) bool) {
	for i, pattern := range r.plan.Patterns {
		for k, p := range pattern.Parts {
			line := &r.snapshot.lines[r.partAt[p.ID]]
			if !yield(row{
				i + 1, k + 1, line.OrderID, line.OrderNo, line.Line, line.Label, line.Length, nullIfZero(line.Width),
				p.X, p.Y, p.Rotated, p.Angle, p.Blank,
			}) {
				return
			}
		}
	}
}

func (r *planRows) cutRows(yield func(row) bool) {
	for i, pattern := range r.plan.Patterns {
		for k, c := range pattern.Cuts {
			if !yield(row{i + 1, k + 1, c.Stage, c.Measure, c.X1, c.Y1, c.X2, c.Y2}) {
				return
			}
		}
	}
}

func (r *planRows) offcutRows(yield func(row) bool) {
	for i, pattern := range r.plan.Patterns {
		for k, o := range pattern.Offcuts {
			if !yield(row{i + 1, k + 1, o.X, o.Y, o.Length, nullIfZero(o.Width)}) {
				return
			}
		}
	}
}
