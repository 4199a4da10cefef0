package web

import (
	"fmt"
	"slices"
	"testing"
)

// walk follows a list's pages, and returns each row's match.
func (s *site) walk(path, row string) (rows []string) {
	s.t.Helper()
	for next := []string{path}; len(next) > 0; {
		page := s.get(next[0]).says()
		rows, next = append(rows, page.all(row)...), page.all(`href="([^"]*)" rel="next"`)
	}
	return rows
}

func TestListsPageWithoutLosingARow(t *testing.T) {
	s := newSite(t, `
		INSERT INTO materials (code) SELECT 'M' || n FROM generate_series(1, 60) n;
		INSERT INTO stock (material, code, length, width, quantity, is_offcut) SELECT 'M1', 'S' || n, 900, 900, n % 2, n > 100 FROM generate_series(1, 120) n;
		INSERT INTO orders (order_no, material, length, width, quantity, status, customer, due_date)
		SELECT 'N' || n, 'M' || n % 7 + 1, 100, 100, 1, CASE WHEN n <= 70 THEN 'closed' ELSE 'open' END,
		       CASE WHEN n % 10 = 0 THEN '100% Oak' END, CASE WHEN n % 4 = 0 THEN current_date - 2 END
		FROM generate_series(1, 170) n;
		SELECT open_run(materials_to_plan(NULL), NULL, '1 hour') FROM generate_series(1, 20)`)
	const order, stock = `href="/orders/(\d+)"`, `href="/stock/(\d+)"`
	for _, c := range []struct {
		path, row string
		want      int
	}{
		{"/orders", order, 100}, {"/orders?show=all", order, 170}, {"/orders?show=closed", order, 70}, {"/orders?show=late", order, 25},
		{"/orders?q=0%25+oak", order, 10}, {"/orders?q=%25&show=all", order, 17}, {"/orders?q=N7&show=all", order, 1},
		{"/orders?material=M1&show=all", order, 24},
		{"/stock", stock, 110}, {"/stock?show=all", stock, 120}, {"/stock?show=offcuts", stock, 10}, {"/stock?q=s2", stock, 11},
		{"/materials", `code=(M\d+)`, 60}, {"/materials?q=m5", `code=(M\d+)`, 11},
		{"/runs", `href="/runs/(\d+)"`, 20},
	} {
		rows := s.walk(c.path, c.row)
		if distinct := len(slices.Compact(slices.Sorted(slices.Values(rows)))); len(rows) != c.want || distinct != c.want {
			t.Errorf("%s: %d rows, %d distinct, want %d", c.path, len(rows), distinct, c.want)
		}
	}
	if rows := s.walk("/runs", `code=(M\d+)`); len(rows) != 20*7 {
		t.Errorf("the runs show %d materials, want 140", len(rows))
	}
}

// finishedLines is a script that enters a number of closed order lines.
func finishedLines(count int) string {
	return fmt.Sprintf(`
		SET session_replication_role = replica; -- Skips the triggers, for speed.
		INSERT INTO orders (order_no, line, material, length, width, quantity, status, customer, label)
		SELECT 'OLD' || n / 10, n %% 10, 'MDF', 100, 100, 1, 'closed', 'Customer ' || n %% 500, 'Part ' || n || '.' FROM generate_series(1, %d) n;
		RESET session_replication_role; ANALYZE orders`, count)
}

func TestASearchOfOldOrdersGoesBackInStretches(t *testing.T) {
	s := newSite(t, workshop, finishedLines(100_005))
	const order = `href="/orders/(\d+)"`
	s.get("/orders?show=all&q=Part+2.").says("searches further back")
	// The first stretch ends between these two.
	for search, want := range map[string]string{"Part+5.": "6", "Part+6.": "7"} {
		if got := s.walk("/orders?show=all&q="+search, order); !slices.Equal(got, []string{want}) {
			t.Errorf("%s finds %v, want %s", search, got, want)
		}
	}
	s.get("/orders?show=all&q=A").says("A/1")
}

// BenchmarkPages times whole pages over a million finished order lines, beside
// 2,000 open ones and 10,000 past runs and plans.
func BenchmarkPages(b *testing.B) {
	s := openSite(b, "", workshop)
	s.plan("")
	s.sql(`SELECT release_plan(1)`)
	s.sql(finishedLines(1_000_000))
	s.sql(`
		INSERT INTO orders (order_no, material, length, width, quantity, due_date)
		SELECT 'NEW' || n, 'MDF', 100, 100, 1, current_date + n % 30 - 2 FROM generate_series(1, 2000) n;
		INSERT INTO runs (trigger, finished_at) SELECT 'request', now() FROM generate_series(1, 10000);
		INSERT INTO plans OVERRIDING SYSTEM VALUE
		SELECT copy.* FROM plans p, runs r,
		     jsonb_populate_record(p, jsonb_build_object('id', r.id, 'run_id', r.id, 'status', 'completed')) copy WHERE r.id > 1;
		INSERT INTO run_materials (run_id, material, status, plan_id) SELECT id, material, 'succeeded', id FROM plans WHERE id > 1;
		ANALYZE`)
	for _, c := range [][2]string{
		{"overview", "/"}, {"orders", "/orders"}, {"late", "/orders?show=late"}, {"closed", "/orders?show=closed&before=500000"},
		{"cancelled", "/orders?show=cancelled"}, {"number", "/orders?show=all&q=OLD7"}, {"text", "/orders?show=all&q=nowhere"},
		{"order", "/orders/1"}, {"stock", "/stock"}, {"plans", "/plans"}, {"plan", "/plans/1"}, {"saw", "/saw/1/1"}, {"runs", "/runs"},
	} {
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				s.get(c[1]).says()
			}
		})
	}
}
