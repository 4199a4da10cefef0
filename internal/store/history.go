package store

import (
	"context"
	"time"
)

// RunStatus is how far a run has come with one material.
type RunStatus string

// The statuses of a run.
const (
	RunQueued    RunStatus = "queued"
	RunRunning   RunStatus = "running"
	RunSucceeded RunStatus = "succeeded"
	RunFailed    RunStatus = "failed"
)

// Run is a row of the view run_history: one material of one run.
type Run struct {
	RunID        int64      `json:"run_id"`
	Trigger      string     `json:"trigger"`
	ScheduledFor *time.Time `json:"scheduled_for"`
	CreatedAt    time.Time  `json:"created_at"`
	// Material is empty in the only row of a run that found no open demand.
	Material   string     `json:"material"`
	Status     RunStatus  `json:"status"`
	StartedAt  *time.Time `json:"started_at"`
	FinishedAt *time.Time `json:"finished_at"`
	PlanID     *int64     `json:"plan_id"`
	Message    string     `json:"message"`
	Attempt    int        `json:"attempt"`
	Worker     string     `json:"worker"`
	// Value, Bound and RelativeWaste are those of the best plan so far.
	Value         *float64 `json:"value"`
	Bound         *float64 `json:"bound"`
	RelativeWaste *float64 `json:"relative_waste"`
}

// RunFilter picks rows of the run history. A field left zero picks all.
type RunFilter struct {
	RunID    int64
	Material string
	// Active picks what is queued or running.
	Active bool
	// Before picks runs with a lower id, for paging.
	Before int64
	// Limit counts rows, not runs.
	Limit int
}

// Runs lists the run history, the newest run first.
func (s *Store) Runs(ctx context.Context, filter RunFilter) ([]Run, error) {
	// Each call is planned for its own filter, so that the right index is used.
	return collect[Run](ctx, s.pool, `
		SELECT run_id, trigger, scheduled_for, created_at, coalesce(material, ''), status,
		       started_at, finished_at, plan_id, coalesce(message, ''), attempt,
		       coalesce(worker, ''), value, bound, relative_waste
		FROM cutplan.run_history
		WHERE ($1::bigint = 0 OR run_id = $1)
		  AND ($2::text = '' OR material = $2)
		  AND (NOT $3::boolean OR status IN ('queued', 'running')
		       AND run_id = ANY (ARRAY(SELECT id FROM cutplan.runs WHERE finished_at IS NULL)))
		  AND ($4::bigint = 0 OR run_id < $4)
		ORDER BY run_id DESC, material LIMIT nullif($5::bigint, 0)`,
		planEachTime, filter.RunID, filter.Material, filter.Active, filter.Before, filter.Limit)
}

// Figures are what monitoring wants to know of one material.
type Figures struct {
	Material string
	// LastSuccess and LastFailure are when such a run last ended.
	LastSuccess, LastFailure *time.Time
	Queued, Running          int
	OpenLines                int64
	// Plan is the material's newest plan, or nil.
	Plan *PlanSummary `db:"-"`
}

// Figures reads the figures of every material.
func (s *Store) Figures(ctx context.Context) ([]Figures, error) {
	figures, err := collect[Figures](ctx, s.pool, `
		WITH active AS MATERIALIZED (
			SELECT material, status FROM cutplan.run_history
			WHERE run_id = ANY (ARRAY(SELECT id FROM cutplan.runs WHERE finished_at IS NULL)))
		SELECT m.code,
		       (SELECT max(finished_at) FROM cutplan.run_materials WHERE material = m.code AND status = 'succeeded'),
		       (SELECT max(finished_at) FROM cutplan.run_materials WHERE material = m.code AND status = 'failed'),
		       (SELECT count(*) FROM active WHERE material = m.code AND status = 'queued'),
		       (SELECT count(*) FROM active WHERE material = m.code AND status = 'running'),
		       (SELECT count(*) FROM cutplan.open_demand WHERE material = m.code)
		FROM cutplan.materials m ORDER BY m.code`)
	if err != nil {
		return nil, err
	}
	plans, err := collect[PlanSummary](ctx, s.pool, selectSummary+`
		WHERE plan_id = ANY (ARRAY(
			SELECT (SELECT max(id) FROM cutplan.plans WHERE material = m.code) FROM cutplan.materials m))`)
	if err != nil {
		return nil, err
	}
	newest := make(map[string]*PlanSummary, len(plans))
	for i := range plans {
		newest[plans[i].Material] = &plans[i]
	}
	for i := range figures {
		figures[i].Plan = newest[figures[i].Material]
	}
	return figures, nil
}

// LastGoodRun is when the last run in which no material failed ended, or nil.
// A run that found nothing to plan is a good one.
func (s *Store) LastGoodRun(ctx context.Context) (*time.Time, error) {
	var at *time.Time
	err := s.pool.QueryRow(ctx, `
		SELECT (SELECT r.finished_at FROM cutplan.runs r
		        WHERE r.finished_at IS NOT NULL AND NOT EXISTS (
		            SELECT FROM cutplan.run_materials t WHERE t.run_id = r.id AND t.status = 'failed')
		        ORDER BY r.finished_at DESC LIMIT 1)`).Scan(&at)
	return at, explain(err)
}
