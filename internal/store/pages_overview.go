package store

import (
	"context"
	"time"

	"cutplan/internal/cutting"
)

// Setup says which of the first steps a plant has taken.
type Setup struct{ Materials, Stock, Orders, Plans bool }

// Setup reads how far the plant is set up.
func (s *Store) Setup(ctx context.Context) (setup Setup, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM cutplan.materials), EXISTS (SELECT FROM cutplan.stock),
		       EXISTS (SELECT FROM cutplan.orders), EXISTS (SELECT FROM cutplan.plans)`).
		Scan(&setup.Materials, &setup.Stock, &setup.Orders, &setup.Plans)
	return setup, explain(err)
}

// Failure is a material whose last run gave no plan.
type Failure struct {
	RunID             int64
	Material, Message string
}

// Failures lists the materials that are owed a plan: their own last run failed
// and they have open demand. A later run of another material hides none.
func (s *Store) Failures(ctx context.Context) ([]Failure, error) {
	return collect[Failure](ctx, s.pool, `
		SELECT h.run_id, h.material, coalesce(h.message, '')
		FROM (SELECT material, max(run_id) AS run_id FROM cutplan.run_materials GROUP BY material) last
		JOIN cutplan.run_history h USING (run_id, material)
		WHERE h.status = 'failed' AND h.material = ANY (ARRAY(SELECT DISTINCT material FROM cutplan.open_demand))
		ORDER BY h.material`)
}

// newestPlans is an array of each material's newest plan.
const newestPlans = `ARRAY(SELECT (SELECT max(id) FROM cutplan.plans WHERE material = m.code) FROM cutplan.materials m)`

// ShortRow is an order line that its material's newest plan leaves short.
type ShortRow struct {
	OrderID, PlanID int64
	OrderNo         string
	Line            int
	Label, Material string
	Short           int64
	Reason          cutting.Reason
	// Lines counts all such lines, listed or not.
	Lines int
}

// ShortRows lists the most urgent lines that are short and still wanted.
func (s *Store) ShortRows(ctx context.Context, limit int) ([]ShortRow, error) {
	return collect[ShortRow](ctx, s.pool, `
		SELECT d.order_id, l.plan_id, d.order_no, d.line, coalesce(d.label, ''), d.material, l.short, l.reason, count(*) OVER ()
		FROM cutplan.plan_lines l JOIN cutplan.open_demand d USING (order_id)
		WHERE l.short > 0 AND l.plan_id = ANY (`+newestPlans+`)
		ORDER BY d.due_date, d.order_id LIMIT $1`, limit)
}

// Unplanned counts the lines that are due for planning and are neither in a
// draft nor reported short: those entered, spoiled or freed since the last run.
func (s *Store) Unplanned(ctx context.Context) (lines int, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT count(*) FROM (
			SELECT order_id FROM cutplan.open_demand WHERE NOT waiting
			EXCEPT SELECT order_id FROM cutplan.plan_lines
			WHERE plan_id = ANY (ARRAY(SELECT id FROM cutplan.plans WHERE status = 'draft'))
			   OR short > 0 AND plan_id = ANY (`+newestPlans+`)) unplanned`).Scan(&lines)
	return lines, explain(err)
}

// LateRows lists the unfinished lines that were due before a day, the oldest
// first, and counts them all.
func (s *Store) LateRows(ctx context.Context, today time.Time, limit int) (rows []ListedOrder, total int, err error) {
	ids, err := column[int64](ctx, s.pool, `
		SELECT id FROM cutplan.orders WHERE status IN ('open', 'on_hold') AND due_date < $1::date ORDER BY due_date, id`, dayOrNil(&today))
	if err != nil {
		return nil, 0, err
	}
	rows, err = collect[ListedOrder](ctx, s.pool, selectListedOrder+`WHERE order_id = ANY ($1) ORDER BY due_date, order_id`, ids[:min(limit, len(ids))])
	return rows, len(ids), err
}

// Obstacles lists the first reasons why a draft can no longer be released.
func (s *Store) Obstacles(ctx context.Context, planID int64, limit int) ([]string, error) {
	return column[string](ctx, s.pool, `SELECT cutplan.release_obstacles($1) LIMIT $2`, planID, limit)
}

// RecentPlans lists the last plans of the materials that were planned last, or
// of one material, by material and then oldest first. Cancelled and empty plans
// are left out.
func (s *Store) RecentPlans(ctx context.Context, material string, materials, each int) ([]PlanSummary, error) {
	return collect[PlanSummary](ctx, s.pool, selectSummary+`
		WHERE plan_id = ANY (ARRAY(
			SELECT p.id
			FROM (SELECT code FROM cutplan.materials m WHERE $1::text IN ('', code)
			      ORDER BY (SELECT max(id) FROM cutplan.plans WHERE material = m.code) DESC NULLS LAST LIMIT $2) m,
			LATERAL (SELECT id FROM cutplan.plans WHERE material = m.code AND status <> 'cancelled' AND sheets > 0
			         ORDER BY id DESC LIMIT $3) p))
		ORDER BY material, plan_id`, material, materials, each)
}
