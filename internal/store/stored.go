package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/cutting"
)

// StoredPlan is a plan with everything that a report or a page says about it,
// as it all stood when the plan was made. Only the status and the sheets cut
// change afterwards.
type StoredPlan struct {
	PlanSummary
	Description string
	Thickness   *cutting.Length
	HasGrain    bool
	Job         *cutting.Job
	Plan        *cutting.Plan
	// Lines and Stock are keyed by the ids of the job's parts and stock.
	Lines map[string]PlanLine
	Stock map[string]PlanStock
	// Steps[i] belongs to Plan.Patterns[i].
	Steps []PlanStep
}

// PlanLine is the order line behind a part.
type PlanLine struct {
	OrderID                int64
	OrderNo                string
	Line                   int
	Label, Customer, Notes string
	DueDate                *time.Time
	// Ordered is the line's whole quantity, of which the job may hold a rest.
	Ordered int64
}

// PlanStock is the stock line behind a job's stock.
type PlanStock struct {
	StockID  int64
	Code     string
	Location string
	IsOffcut bool
}

// PlanStep is how far a step has been cut.
type PlanStep struct {
	Step      int
	SheetsCut int64
	Books     int64
	// OffcutCodes[i] is the stock code that the pattern's Offcuts[i] gets when
	// it is cut.
	OffcutCodes []string
}

// partID names an order line in a job. It is unique because line is a number.
func partID(orderNo string, line int) string { return fmt.Sprintf("%s/%d", orderNo, line) }

// LoadPlan reads a plan whole.
func (s *Store) LoadPlan(ctx context.Context, id int64) (*StoredPlan, error) {
	stored := &StoredPlan{Lines: map[string]PlanLine{}, Stock: map[string]PlanStock{}}
	err := s.read(ctx, func(tx pgx.Tx) (err error) {
		if stored.PlanSummary, err = summary(ctx, tx, id); err != nil {
			return err
		}
		var job, plan []byte
		err = tx.QueryRow(ctx, `
			SELECT coalesce(description, ''), thickness, has_grain, job, plan
			FROM cutplan.plans WHERE id = $1`, id).
			Scan(&stored.Description, &stored.Thickness, &stored.HasGrain, &job, &plan)
		if err != nil {
			return err
		}
		if stored.Job, stored.Plan, err = decodeDocuments(job, plan); err != nil {
			return fmt.Errorf("plan %d: %w", id, err)
		}
		if err := stored.loadLines(ctx, tx); err != nil {
			return err
		}
		if err := stored.loadStock(ctx, tx); err != nil {
			return err
		}
		stored.Steps, err = collect[PlanStep](ctx, tx, `
			SELECT p.step, p.sheets_cut, p.books,
			       ARRAY(SELECT o.code FROM cutplan.pattern_offcuts o
			             WHERE (o.plan_id, o.step) = (p.plan_id, p.step) ORDER BY o.offcut)
			FROM cutplan.plan_patterns p WHERE p.plan_id = $1 ORDER BY p.step`, id)
		return err
	})
	if err != nil {
		return nil, err
	}
	return stored, nil
}

func (p *StoredPlan) loadLines(ctx context.Context, tx pgx.Tx) error {
	lines, err := collect[PlanLine](ctx, tx, `
		SELECT order_id, order_no, line, coalesce(label, ''), coalesce(customer, ''),
		       coalesce(notes, ''), due_date, ordered
		FROM cutplan.plan_lines WHERE plan_id = $1`, p.ID)
	for _, line := range lines {
		p.Lines[partID(line.OrderNo, line.Line)] = line
	}
	return err
}

func (p *StoredPlan) loadStock(ctx context.Context, tx pgx.Tx) error {
	stock, err := collect[PlanStock](ctx, tx, `
		SELECT stock_id, code, coalesce(location, ''), is_offcut
		FROM cutplan.plan_stock WHERE plan_id = $1`, p.ID)
	for _, line := range stock {
		p.Stock[line.Code] = line
	}
	return err
}
