package store_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

func TestEverythingIsDescribed(t *testing.T) {
	p := newPlant(t)
	p.expect(`
		SELECT relname FROM pg_class
		WHERE relnamespace = 'cutplan'::regnamespace AND relkind IN ('r', 'v') AND obj_description(oid, 'pg_class') IS NULL
		UNION ALL
		SELECT relname || '.' || attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
		WHERE relnamespace = 'cutplan'::regnamespace AND relkind IN ('r', 'v') AND col_description(c.oid, attnum) IS NULL
		UNION ALL
		SELECT proname FROM pg_proc WHERE pronamespace = 'cutplan'::regnamespace AND obj_description(oid, 'pg_proc') IS NULL`, "")
	p.expect(`
		SELECT proname FROM pg_proc WHERE pronamespace = 'cutplan'::regnamespace
		AND NOT coalesce('search_path=pg_catalog, pg_temp' = ANY (proconfig), false)`, "")
	p.expect(`SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace`, "")
}

func TestViewsKeepTheirColumns(t *testing.T) {
	p := newPlant(t)
	for view, columns := range map[string]string{
		"open_demand":     "order_id, order_no, line, material, length, width, min_quantity, max_quantity, due_date, priority",
		"stock_available": "stock_id, material, code, length, width, on_hand, reserved, available, is_offcut",
		"plan_summary": "plan_id, run_id, material, status, created_at, objective, value, bound, optimal, sheets, patterns, " +
			"parts, relative_waste, setups, open_stacks, short, seconds",
		"plan_steps":     "plan_id, step, stock_id, stock_code, length, width, sheets, sheets_cut, books, relative_waste",
		"plan_parts":     "plan_id, step, order_id, order_no, line, label, x, y, length, width, rotated, angle, outline, blank",
		"plan_cuts":      "plan_id, step, cut, stage, measure, x1, y1, x2, y2",
		"plan_orders":    "plan_id, order_id, order_no, line, ordered, min_quantity, max_quantity, planned, short, reason",
		"order_progress": "order_id, order_no, line, ordered, released, produced, rejected, state",
		"run_history":    "run_id, trigger, scheduled_for, material, status, started_at, finished_at, plan_id, message",
	} {
		p.expect(`SELECT `+columns+` FROM `+view, "")
	}
}

func TestConstraintsRefuseBadRows(t *testing.T) {
	p := newPlant(t, workshop, `INSERT INTO materials (code, kind) VALUES ('BAR', 'linear')`)
	for table, changes := range map[string][]string{
		"materials": {
			"code = ' '", "kind = 'tube'", "kind = 'linear'", "unit = 'ft'", "objective = 'speed'", "kerf = -1", "kerf = 'NaN'",
			"kerf = 0.0000001", "stages = 1", "first_cut = 'up'", "max_parts = 0", "max_strips = 3", "uniform_strips = true",
			"under_pct = 100", "over_pct = -1", "book_height = 0", "horizon_days = -1", "time_limit = '0 s'", "setup_sheets = -1",
		},
		"stock": {
			"material = 'none'", "material = 'BAR'", "code = ''", "length = 0", "length = 10000001", "width = NULL",
			"width = 1.0000001", "quantity = -1", "cost = -1", "trim_left = -1", "trim_right = 1000", "trim_top = 500",
		},
		"orders": {
			"order_no = ''", "order_no = 'A'", "material = 'BAR'", "length = 'Infinity'", "width = NULL", "quantity = 0",
			"quantity = 1000000001", "under_pct = 100", "value = -1", "status = 'done'", "due_date = 'infinity'",
			`outline = '{"x": 1}'`, "outline = '[[0,0],[1,1]]'", `outline = '[[0,0],[1,"1"],[0,1]]'`,
			"outline = '[[0,0],[1,1,1],[0,1]]'", "outline = '[1,2,3]'", "outline = '[[0,0],[999,0],[0,1]]'",
			"outline = '[[0,0],[9,9],[9,0],[0,9]]'",
		},
	} {
		for _, change := range changes {
			if err := p.try(`UPDATE ` + table + ` SET ` + change); !errors.As(err, new(*store.Refusal)) {
				t.Errorf("%s took %s: %v", table, change, err)
			}
		}
	}
	for _, defect := range []string{"1000, 0, 1, 1", "0, 500, 1, 1", "-1, 0, 1, 1", "0, 0, 0, 1", "0, 0, 1, 0", "0, NULL, 1, 1"} {
		p.refuses(`INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, `+defect+`)`, "defect")
	}
}

// On a grid this small, most polygons touch themselves in some way.
func TestDatabaseAndJobAgreeOnOutlines(t *testing.T) {
	p := newPlant(t)
	random := rand.New(rand.NewPCG(1, 1))
	valid := 0
	for range 600 {
		var outline cutting.Polygon
		for range 3 + random.IntN(4) {
			outline = append(outline, cutting.Point{cutting.Length(random.IntN(4)) * cutting.Unit, cutting.Length(random.IntN(4)) * cutting.Unit})
		}
		var fault *string
		p.must(p.Pool().QueryRow(t.Context(), `SELECT cutplan.outline_fault($1, 3, 3)`, outline).Scan(&fault))
		if err := outline.Check(3*cutting.Unit, 3*cutting.Unit); (err == nil) != (fault == nil) {
			t.Fatalf("%v: the job says %v, the database disagrees", outline, err)
		} else if err == nil {
			valid++
		}
	}
	if valid < 100 || valid > 500 {
		t.Errorf("%d of 600 outlines were valid, so one side was hardly tried", valid)
	}
}

func TestMigratingAtOnce(t *testing.T) {
	t.Parallel()
	address := storetest.EmptyURL(t)
	p := plant{storetest.Connect(t, address), t}
	if err := p.CheckSchema(t.Context()); !errors.Is(err, store.ErrOlderSchema) {
		t.Errorf("an empty database gave %v", err)
	}
	var migrators sync.WaitGroup
	var fromScratch atomic.Int32
	for range 4 {
		st := storetest.Connect(t, address+"&pool_max_conns=1")
		migrators.Go(func() {
			from, to, err := st.Migrate(t.Context())
			if err != nil {
				t.Error(err)
			} else if from < to {
				fromScratch.Add(1)
			}
		})
	}
	migrators.Wait()
	if n := fromScratch.Load(); n != 1 {
		t.Errorf("%d processes migrated", n)
	}
	p.must(p.CheckSchema(t.Context()))

	p.do(`INSERT INTO schema_version (version_id, is_applied) VALUES (9999, true)`)
	_, _, err := p.Migrate(t.Context())
	for _, err := range []error{err, p.CheckSchema(t.Context())} {
		if !errors.Is(err, store.ErrNewerSchema) {
			t.Errorf("a newer database gave %v", err)
		}
	}
}

// login connects as a new role, whose name is unique in the cluster.
func (p plant) login(address, name string) (plant, string) {
	p.t.Helper()
	role := name + "-Of-" + p.do(`SELECT current_database()`)
	p.do(fmt.Sprintf(`CREATE ROLE %q LOGIN`, role))
	parsed, err := url.Parse(address)
	p.must(err)
	query := parsed.Query()
	query.Set("user", role)
	parsed.RawQuery = query.Encode()
	return plant{storetest.Connect(p.t, parsed.String()), p.t}, role
}

func TestOwnerNeedsOnlyItsSchemas(t *testing.T) {
	t.Parallel()
	address := storetest.EmptyURL(t)
	admin := plant{storetest.Connect(t, address), t}
	owner, role := admin.login(address, "owner")
	admin.do(fmt.Sprintf(`CREATE SCHEMA cutplan AUTHORIZATION %[1]q; CREATE SCHEMA cutplan_queue AUTHORIZATION %[1]q`, role))
	_, _, err := owner.Migrate(t.Context())
	owner.must(err)
	owner.do(workshop)
	owner.plan("MDF")
	owner.expect(`SELECT release_plan(1); SELECT complete_plan(1); `+statusQuery, "completed")
}

func TestLeastPrivilege(t *testing.T) {
	t.Parallel()
	address := storetest.URL(t)
	admin := plant{storetest.Connect(t, address), t}
	admin.do(workshop + `; UPDATE materials SET min_offcut_length = 50`)
	admin.plan("MDF")
	admin.do(`SELECT release_plan(1); SELECT complete_step(1, 1, 1)`)
	admin.refuses(`SELECT grant_access('x', 'all')`, "not one of read, enter and book")

	actions := []struct{ allowed, sql string }{
		{"read enter book", `SELECT FROM open_demand, stock_available, plan_summary, plan_steps, plan_parts, plan_cuts,
			plan_offcuts, plan_orders, order_progress, run_history, release_obstacles(1)`},
		{"enter", `INSERT INTO orders (order_no, material, length, width, quantity, outline) VALUES ('C', 'MDF', 9, 9, 1, '[[0,0],[9,0],[0,9]]')`},
		{"enter", `UPDATE orders SET quantity = 20, status = 'on_hold'`},
		{"enter", `DELETE FROM orders WHERE order_no = 'C'`},
		{"enter", `INSERT INTO stock (material, code, length, width, quantity) VALUES ('MDF', 'new', 9, 9, 1)`},
		{"enter", `UPDATE stock SET quantity = quantity + 1`},
		{"enter", `INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 999, 1, 1, 1)`},
		{"enter", `DELETE FROM stock WHERE code = 'new'`},
		{"enter", `SELECT request_run()`},
		{"book", `SELECT complete_step(1, 1, 2)`},
		{"book", `SELECT reject_parts(1, 1, 'chipped')`},
		{"book", `SELECT complete_plan(1)`},
		{"", `SELECT release_plan(1)`},
		{"", `SELECT cancel_plan(1)`},
		{"", `SELECT lock_plan(1)`},
		{"", `SELECT grant_access(current_user, 'book')`},
		{"", `UPDATE orders SET produced = 9`},
		{"", `UPDATE order_progress SET produced = 9`},
		{"", `UPDATE stock SET from_plan = NULL`},
		{"", `UPDATE materials SET kerf = 0`},
		{"", `UPDATE plans SET status = 'cancelled'`},
		{"", `UPDATE plan_patterns SET sheets_cut = 0`},
		{"", `DELETE FROM plan_cuts`},
		{"", `DELETE FROM rejects`},
		{"", `TRUNCATE orders CASCADE`},
		{"", `SELECT FROM cutplan_queue.river_job`},
		{"", `CREATE TABLE cutplan.mine ()`},
	}
	for _, access := range []string{"read", "enter", "book"} {
		user, role := admin.login(address, access)
		admin.must(admin.Exec(t.Context(), `SELECT cutplan.grant_access($1, $2)`, role, access))
		user.must(user.CheckSchema(t.Context()))
		for _, action := range actions {
			err := user.try(action.sql)
			if allowed := strings.Contains(action.allowed, access); allowed != (err == nil) {
				t.Errorf("%s: %s: got %v", access, action.sql, err)
			} else if !allowed && !strings.Contains(err.Error(), "permission denied") && !strings.Contains(err.Error(), "cannot update view") {
				t.Errorf("%s: %s failed for another reason: %v", access, action.sql, err)
			}
		}
	}
}

func TestBadURLDoesNotShowItsPassword(t *testing.T) {
	_, err := store.Open(t.Context(), "postgres://me:se%zzcr@et@localhost:port/db")
	if err == nil || strings.Contains(err.Error(), "zzcr") {
		t.Errorf("got %v", err)
	}
}
