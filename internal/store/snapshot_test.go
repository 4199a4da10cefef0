package store_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

func describeParts(job *cutting.Job) string {
	var parts []string
	for _, p := range job.Parts {
		text := fmt.Sprintf("%s %d..%d..%d", p.ID, p.Min, p.Quantity, p.Max)
		if p.CanRotate {
			text += " turns"
		}
		if p.Filler {
			text += " filler"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

func TestSnapshotOfBandsUrgencyAndHorizon(t *testing.T) {
	p := newPlant(t, `
		INSERT INTO materials (code, has_grain, under_pct, over_pct, horizon_days) VALUES ('OAK', true, 5, 5, 7);
		INSERT INTO orders (order_no, material, length, width, quantity, under_pct, over_pct, can_rotate, due_date, priority, status) VALUES
			('undated', 'OAK', 1, 1, 1000000000, NULL, NULL, NULL, NULL, 0, 'open'),
			('later', 'OAK', 1, 1, 100, NULL, NULL, NULL, '2030-01-09', 9, 'open'),
			('last day', 'OAK', 1, 1, 30, NULL, NULL, true, '2030-01-08', 0, 'open'),
			('overdue', 'OAK', 1, 1, 100, 7, 15, NULL, '2029-01-01', 0, 'open'),
			('rush', 'OAK', 1, 1, 1, 99.9, 0, NULL, NULL, 1, 'open'),
			('held', 'OAK', 1, 1, 1, NULL, NULL, NULL, NULL, 0, 'on_hold')`)
	// In UTC this is still the day before.
	today := time.Date(2030, 1, 1, 2, 0, 0, 0, time.FixedZone("east", 10*3600))
	const due = "rush/1 1..1..1; overdue/1 93..100..115; last day/1 29..30..31 turns; undated/1 950000000..1000000000..1000000000"
	for _, step := range []struct{ sql, want string }{
		{`SELECT`, due},
		{`UPDATE materials SET fill_ahead = true`, due + "; later/1 0..100..105 filler"},
		{`DELETE FROM orders WHERE order_no <> 'later'`, "nothing"},
		{`UPDATE materials SET horizon_days = NULL`, "later/1 95..100..105"},
	} {
		p.do(step.sql)
		snapshot, err := p.Snapshot(t.Context(), "OAK", today)
		p.must(err)
		got := "nothing"
		if snapshot.Job != nil {
			got = describeParts(snapshot.Job)
		}
		if got != step.want {
			t.Errorf("after %s\n got %s\nwant %s", step.sql, got, step.want)
		}
	}
	if warnings := p.snapshot("OAK").Warnings; len(warnings) != 2 || !strings.Contains(warnings[0], "no kerf") || !strings.Contains(warnings[1], "no stock") {
		t.Errorf("warnings: %q", warnings)
	}
	if _, err := p.Snapshot(t.Context(), "ASH", today); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("an unknown material gave %v", err)
	}
}

func TestSnapshotCarriesEveryRule(t *testing.T) {
	p := newPlant(t, workshop, `
		UPDATE materials SET objective = 'cost', kerf = 0.015625, stages = 2, first_cut = 'width', trim_cut = false,
		    max_parts = 9, max_part_types = 3, max_strips = 4, uniform_strips = true, max_open_stacks = 5, setup_sheets = 0.5,
		    book_height = 6, min_offcut_length = 70, min_offcut_width = 80, time_limit = '1.5 s';
		UPDATE stock SET trim_left = 1, trim_right = 2, trim_bottom = 3, trim_top = 4;
		INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 1.5, 2, 3, 4);
		DELETE FROM orders WHERE id = 2;
		UPDATE orders SET value = 2.5, priority = 7, outline = '[[0, 0], [300, 0], [0.000001, 400]]'`)
	want, err := cutting.ReadJob(strings.NewReader(`{"objective": "cost",
		"rules": {"kerf": 0.015625, "stages": 2, "first_cut": "width", "trim_cut": false, "max_parts": 9, "max_part_types": 3,
			"max_strips": 4, "uniform_strips": true, "max_open_stacks": 5, "setup_sheets": 0.5, "book_height": 6,
			"min_offcut_length": 70, "min_offcut_width": 80},
		"stock": [{"id": "full", "length": 1000, "width": 500, "quantity": 10, "cost": 50, "trim": [1, 2, 3, 4],
			"defects": [{"x": 1.5, "y": 2, "length": 3, "width": 4}]}],
		"parts": [{"id": "A/1", "length": 300, "width": 400, "quantity": 9, "can_rotate": true, "value": 2.5, "priority": 7,
			"outline": [[0, 0], [300, 0], [0.000001, 400]]}]}`))
	p.must(err)
	if got := p.snapshot("MDF"); !reflect.DeepEqual(got.Job, want) || got.TimeLimit != 1500*time.Millisecond || got.Warnings != nil {
		t.Errorf("got %+v with %+v\nwant %+v", got, got.Job, want)
	}
}

func TestSnapshotHasOnlyWhatIsFree(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	p.do(`
		SELECT release_plan(1);
		UPDATE orders SET quantity = 20, over_pct = 10 WHERE id = 1;
		UPDATE stock SET quantity = 2;
		INSERT INTO stock (material, code, length, width, quantity, is_offcut) VALUES ('MDF', 'gone', 9, 9, 0, true)`)
	job := p.snapshot("MDF").Job
	if got := describeParts(job); got != "A/1 11..11..13 turns" || len(job.Stock) != 1 || *job.Stock[0].Quantity != 0 {
		t.Errorf("got %s from %+v", got, job.Stock)
	}
}

func TestMoneyAndAreaNeverMix(t *testing.T) {
	p := newPlant(t, workshop, bystanders, `UPDATE orders SET value = 3 WHERE id > 1`)
	if job := p.snapshot("MDF").Job; job.Stock[0].Cost != nil || job.Parts[1].Value != nil {
		t.Errorf("the job has some prices: %+v", job)
	}
	for objective, want := range map[string]string{
		"cost":  "stock MDF/spare has no cost, but MDF/full has",
		"value": "order A line 1 has no value",
	} {
		p.do(`UPDATE materials SET objective = '` + objective + `'`)
		_, err := p.Snapshot(t.Context(), "MDF", time.Time{})
		p.refused(err, want)
	}
}

func TestSnapshotStaysWithinTheLimitsOfAJob(t *testing.T) {
	p := newPlant(t, workshop, `
		INSERT INTO orders (order_no, line, material, length, width, quantity, priority)
		SELECT 'many', n, 'MDF', 1, 1, 1, 1 FROM generate_series(1, 19999) n;
		INSERT INTO stock (material, code, length, width, quantity, is_offcut)
		SELECT 'MDF', n, n, 10, 1, true FROM generate_series(1, 2000) n`)
	snapshot := p.snapshot("MDF")
	parts, stock := snapshot.Job.Parts, snapshot.Job.Stock
	if len(parts) != cutting.MaxPartLines || parts[len(parts)-1].ID != "A/1" ||
		len(stock) != cutting.MaxStockLines || stock[len(stock)-1].ID != "2" || len(snapshot.Warnings) != 2 {
		t.Errorf("%d parts, %d stock lines, warnings %q", len(parts), len(stock), snapshot.Warnings)
	}
}
