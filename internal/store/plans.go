package store

import (
	"context"
	"strings"
	"time"

	"cutplan/internal/cutting"
)

// PlanStatus is where a plan stands in its life.
type PlanStatus string

// The statuses of a plan.
const (
	PlanDraft      PlanStatus = "draft"
	PlanReleased   PlanStatus = "released"
	PlanCompleted  PlanStatus = "completed"
	PlanSuperseded PlanStatus = "superseded"
	PlanCancelled  PlanStatus = "cancelled"
)

// PlanSummary is a row of the view plan_summary.
type PlanSummary struct {
	ID            int64             `json:"plan_id"`
	RunID         int64             `json:"run_id"`
	Material      string            `json:"material"`
	Kind          cutting.Kind      `json:"kind"`
	Unit          string            `json:"unit"`
	Status        PlanStatus        `json:"status"`
	CreatedAt     time.Time         `json:"created_at"`
	Objective     cutting.Objective `json:"objective"`
	Value         float64           `json:"value"`
	Bound         *float64          `json:"bound"`
	Optimal       bool              `json:"optimal"`
	Sheets        int64             `json:"sheets"`
	SheetsCut     int64             `json:"sheets_cut"`
	Patterns      int               `json:"patterns"`
	Parts         int64             `json:"parts"`
	RelativeWaste float64           `json:"relative_waste"`
	Setups        int               `json:"setups"`
	OpenStacks    int               `json:"open_stacks"`
	Short         int64             `json:"short"`
	Seconds       float64           `json:"seconds"`
	Warnings      []string          `json:"warnings"`
}

const selectSummary = `
	SELECT plan_id, run_id, material, kind, unit, status, created_at, objective, value, bound,
	       optimal, sheets, sheets_cut, patterns, parts, relative_waste, setups, open_stacks,
	       short, seconds, warnings
	FROM cutplan.plan_summary `

// PlanFilter picks plans. A field left zero picks all.
type PlanFilter struct {
	Material string
	Statuses []PlanStatus
	RunID    int64
	// Before picks plans with a lower id, for paging.
	Before int64
	Limit  int
}

// Plans lists plans, the newest first.
func (s *Store) Plans(ctx context.Context, filter PlanFilter) ([]PlanSummary, error) {
	statuses := make([]string, len(filter.Statuses))
	for i, status := range filter.Statuses {
		statuses[i] = string(status)
	}
	return collect[PlanSummary](ctx, s.pool, selectSummary+`
		WHERE ($1 = '' OR material = $1)
		  AND (cardinality($2::text[]) = 0 OR status = ANY ($2))
		  AND ($3::bigint = 0 OR run_id = $3)
		  AND ($4::bigint = 0 OR plan_id < $4)
		ORDER BY plan_id DESC LIMIT nullif($5::bigint, 0)`,
		filter.Material, statuses, filter.RunID, filter.Before, filter.Limit)
}

// Summary reads one plan's figures.
func (s *Store) Summary(ctx context.Context, id int64) (PlanSummary, error) {
	return summary(ctx, s.pool, id)
}

func summary(ctx context.Context, db querier, id int64) (PlanSummary, error) {
	plans, err := collect[PlanSummary](ctx, db, selectSummary+`WHERE plan_id = $1`, id)
	if err != nil {
		return PlanSummary{}, err
	}
	if len(plans) == 0 {
		return PlanSummary{}, notFound("there is no plan %d", id)
	}
	return plans[0], nil
}

// LatestPlan is the id of a material's newest plan. With no material it is the
// plan of the last run that made any, and a Refusal if that run made several.
func (s *Store) LatestPlan(ctx context.Context, material string) (int64, error) {
	plans, err := s.Plans(ctx, PlanFilter{Material: material, Limit: 1})
	switch {
	case err != nil:
		return 0, err
	case len(plans) == 0 && material == "":
		return 0, notFound("there is no plan yet. Run the planner first.")
	case len(plans) == 0:
		return 0, notFound("there is no plan for material %q", material)
	case material != "":
		return plans[0].ID, nil
	}
	materials, err := column[string](ctx, s.pool,
		`SELECT material FROM cutplan.plans WHERE run_id = $1 ORDER BY material`, plans[0].RunID)
	if err != nil {
		return 0, err
	}
	if len(materials) > 1 {
		return 0, refuse("the last run made plans for %s: choose one with --material", strings.Join(materials, ", "))
	}
	return plans[0].ID, nil
}

// Release reserves a draft's stock and covers its demand.
func (s *Store) Release(ctx context.Context, planID int64) error {
	return s.Exec(ctx, `SELECT cutplan.release_plan($1)`, planID)
}

// Cancel ends a draft or a released plan. What was cut stays booked.
func (s *Store) Cancel(ctx context.Context, planID int64) error {
	return s.Exec(ctx, `SELECT cutplan.cancel_plan($1)`, planID)
}

// CompleteStep records the total of sheets cut so far at a step; nil is all.
func (s *Store) CompleteStep(ctx context.Context, planID int64, step int, sheetsCut *int64) error {
	return s.Exec(ctx, `SELECT cutplan.complete_step($1, $2, $3)`, planID, step, sheetsCut)
}

// CompletePlan books every step as cut.
func (s *Store) CompletePlan(ctx context.Context, planID int64) error {
	return s.Exec(ctx, `SELECT cutplan.complete_plan($1)`, planID)
}

// Reject turns spoiled parts of an order line into demand again. A call that
// repeats an earlier one's key changes nothing; an empty key is none.
func (s *Store) Reject(ctx context.Context, orderID, quantity int64, reason, key string) error {
	return s.Exec(ctx, `SELECT cutplan.reject_parts($1, $2, $3, nullif($4, ''))`, orderID, quantity, reason, key)
}

// Prune deletes the drafts that were superseded more than age ago, and counts
// them. No other plan is ever deleted.
func (s *Store) Prune(ctx context.Context, age time.Duration) (int64, error) {
	// Small batches keep each transaction short after a long time without pruning.
	const batch = 50
	var total int64
	for {
		tag, err := s.pool.Exec(ctx, `
			DELETE FROM cutplan.plans WHERE id IN (
				SELECT id FROM cutplan.plans
				WHERE status = 'superseded' AND ended_at < now() - $1::interval
				LIMIT $2 FOR UPDATE SKIP LOCKED)`, age, batch)
		total += tag.RowsAffected()
		if err != nil || tag.RowsAffected() < batch {
			return total, explain(err)
		}
	}
}
