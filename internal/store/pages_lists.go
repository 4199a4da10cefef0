package store

import (
	"context"
	"time"

	"cutplan/internal/cutting"
)

// ListedOrder is an order line and how far it has come.
type ListedOrder struct {
	ID                           int64
	OrderNo                      string
	Line                         int
	Material, Unit               string
	Length, Width                cutting.Length
	Ordered, Min, Max            int64
	Released, Produced, Rejected int64
	State                        string
	DueDate                      *time.Time
	Customer, Label              string
}

const selectListedOrder = `
	SELECT order_id, order_no, line, material, unit, length, coalesce(width, 0), ordered, min_quantity, max_quantity,
	       released, produced, rejected, state, due_date, coalesce(customer, ''), coalesce(label, '')
	FROM cutplan.order_lines `

// OrderFilter picks order lines. A field left zero picks all.
type OrderFilter struct {
	// Search is a text in the order number, customer, label or notes.
	Search, Material string
	Statuses         []string
	DueBefore        *time.Time
	// Before picks lines with a lower id, for paging.
	Before int64
	Limit  int
}

// searchReach is how many lines one page looks through where no index can
// help. It keeps a search of years of orders to a fraction of a second a page.
const searchReach = 100_000

// ListOrders lists order lines, the newest first, and gives the Before of the
// next page, or zero at the end. A page of finished lines may hold fewer than
// Limit, or none, and still have a next one. A whole order number is found at
// once, however old.
func (s *Store) ListOrders(ctx context.Context, filter OrderFilter) (rows []ListedOrder, next int64, err error) {
	unfinished := len(filter.Statuses) > 0
	for _, status := range filter.Statuses {
		unfinished = unfinished && (status == "open" || status == "on_hold")
	}
	var exact bool
	var floor int64
	if !unfinished {
		err = s.pool.QueryRow(ctx, `
			SELECT EXISTS (SELECT FROM cutplan.orders WHERE order_no = $1),
			       coalesce((SELECT id FROM cutplan.orders WHERE $2::bigint = 0 OR id < $2 ORDER BY id DESC OFFSET $3 LIMIT 1), 0)`,
			planEachTime, filter.Search, filter.Before, searchReach).Scan(&exact, &floor)
		if err != nil {
			return nil, 0, explain(err)
		}
	}
	// The few unfinished lines are fetched by their own index and then sorted,
	// since a walk down the ids would pass every finished line on its way.
	pick, order := "id > $7", "id"
	if exact {
		pick, order, floor = "id > $7 AND order_no = $1", "id + 0", 0
	} else if unfinished {
		order = "id + 0"
	}
	rows, err = collect[ListedOrder](ctx, s.pool, selectListedOrder+`
		WHERE order_id = ANY (ARRAY(
			SELECT id FROM cutplan.orders
			WHERE ($1::text = '' OR strpos(lower(concat_ws(E'\n', order_no || '/' || line, customer, label, notes)), lower($1)) > 0)
			  AND ($2::text = '' OR material = $2)
			  AND ($3::text[] IS NULL OR status = ANY ($3))
			  AND ($4::date IS NULL OR due_date < $4)
			  AND ($5::bigint = 0 OR id < $5) AND `+pick+`
			ORDER BY `+order+` DESC LIMIT $6))
		ORDER BY order_id DESC`,
		planEachTime, filter.Search, filter.Material, filter.Statuses, dayOrNil(filter.DueBefore), filter.Before, filter.Limit+1, floor)
	switch {
	case len(rows) > filter.Limit:
		return rows[:filter.Limit], rows[filter.Limit-1].ID, err
	case floor > 0:
		return rows, floor + 1, err
	}
	return rows, 0, err
}

// dayOrNil is the calendar day where the time was taken, whatever the database's zone.
func dayOrNil(t *time.Time) *string {
	if t == nil {
		return nil
	}
	return new(t.Format(time.DateOnly))
}

// FindOrder reads one order line.
func (s *Store) FindOrder(ctx context.Context, id int64) (ListedOrder, error) {
	rows, err := collect[ListedOrder](ctx, s.pool, selectListedOrder+`WHERE order_id = $1`, id)
	if err != nil {
		return ListedOrder{}, err
	}
	if len(rows) == 0 {
		return ListedOrder{}, notFound("there is no order line with id %d", id)
	}
	return rows[0], nil
}

// OrderPlan is a plan that holds an order line.
type OrderPlan struct {
	PlanID         int64
	Status         PlanStatus
	Planned, Short int64
}

// OrderPlans lists the plans, superseded ones aside, that hold an order line.
func (s *Store) OrderPlans(ctx context.Context, orderID int64) ([]OrderPlan, error) {
	return collect[OrderPlan](ctx, s.pool, `
		SELECT p.id, p.status, l.planned, l.short
		FROM cutplan.plan_lines l JOIN cutplan.plans p ON p.id = l.plan_id
		WHERE l.order_id = $1 AND p.status <> 'superseded' AND l.planned + l.short > 0 ORDER BY p.id DESC`, orderID)
}

// BandRow is what a plan does about an order line.
type BandRow struct {
	OrderID                           int64
	OrderNo                           string
	Line                              int
	Label, Customer                   string
	Length, Width                     cutting.Length
	DueDate                           *time.Time
	Ordered, Min, Max, Planned, Short int64
	Reason                            cutting.Reason
	Filler                            bool
}

// BandRows lists some of a plan's order lines, those that are short first.
// Fillers that found no room are left out.
func (s *Store) BandRows(ctx context.Context, planID int64, offset, limit int) ([]BandRow, error) {
	return collect[BandRow](ctx, s.pool, `
		SELECT order_id, order_no, line, coalesce(label, ''), coalesce(customer, ''), length, coalesce(width, 0), due_date,
		       ordered, min_quantity, max_quantity, planned, short, coalesce(reason, ''), filler
		FROM cutplan.plan_orders WHERE plan_id = $1 AND (planned > 0 OR NOT filler)
		ORDER BY short = 0, order_no, line OFFSET $2 LIMIT $3`, planID, offset, limit)
}

// ListedStock is a stock line and what is promised of it.
type ListedStock struct {
	ID                   int64
	Material, Unit, Code string
	Length, Width        cutting.Length
	// OnHand and Available are nil for unlimited stock.
	OnHand, Available *int64
	Reserved          int64
	IsOffcut          bool
	Location          string
	FromPlan          *int64
}

// Lacking reports whether more is reserved than is on hand.
func (r ListedStock) Lacking() bool { return r.Available != nil && *r.Available < 0 }

// StockFilter picks stock lines. A field left zero picks all.
type StockFilter struct {
	// Search is a text in the code, material or location.
	Search, Material string
	// InUse leaves out the offcuts that have been used up.
	InUse         bool
	Offcuts       *bool
	Offset, Limit int
}

// ListStock lists stock by material, with whole sheets before offcuts.
func (s *Store) ListStock(ctx context.Context, filter StockFilter) ([]ListedStock, error) {
	return collect[ListedStock](ctx, s.pool, `
		SELECT a.stock_id, a.material, m.unit, a.code, a.length, coalesce(a.width, 0), a.on_hand, a.available, a.reserved,
		       a.is_offcut, coalesce(a.location, ''), a.from_plan
		FROM cutplan.stock_available a JOIN cutplan.materials m ON m.code = a.material
		WHERE ($1::text = '' OR strpos(lower(concat_ws(E'\n', a.code, a.material, a.location)), lower($1)) > 0)
		  AND ($2::text = '' OR a.material = $2)
		  AND (NOT $3::boolean OR NOT a.is_offcut OR a.on_hand IS DISTINCT FROM 0)
		  AND ($4::boolean IS NULL OR a.is_offcut = $4)
		ORDER BY a.material, a.is_offcut, a.code OFFSET $5 LIMIT $6`,
		planEachTime, filter.Search, filter.Material, filter.InUse, filter.Offcuts, filter.Offset, filter.Limit)
}

// DefectRow is a defect of a stock line.
type DefectRow struct {
	ID                  int64
	X, Y, Length, Width cutting.Length
}

// DefectRows lists the defects of a stock line.
func (s *Store) DefectRows(ctx context.Context, stockID int64) ([]DefectRow, error) {
	return collect[DefectRow](ctx, s.pool, `
		SELECT id, x, coalesce(y, 0), length, coalesce(width, 0)
		FROM cutplan.stock_defects WHERE stock_id = $1 ORDER BY id`, stockID)
}

// ListedMaterial is the chief settings of a material.
type ListedMaterial struct {
	Code, Description string
	Kind              cutting.Kind
	Unit              string
	HasGrain          bool
	Kerf              *cutting.Length
	Objective         cutting.Objective
	UnderPct, OverPct float64
	AutoRelease       bool
	TimeLimitSeconds  float64
}

// ListMaterials lists every material.
func (s *Store) ListMaterials(ctx context.Context) ([]ListedMaterial, error) {
	return collect[ListedMaterial](ctx, s.pool, `
		SELECT code, coalesce(description, ''), kind, unit, has_grain, kerf, objective, under_pct::float8, over_pct::float8,
		       auto_release, extract(epoch FROM time_limit)::float8
		FROM cutplan.materials ORDER BY code`)
}
