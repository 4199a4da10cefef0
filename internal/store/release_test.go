package store_test

import (
	"strings"
	"testing"

	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

// bystanders are in the job, but the plan uses neither.
const bystanders = `
	INSERT INTO materials (code) VALUES ('PLY');
	INSERT INTO stock (material, code, length, width, quantity) VALUES ('MDF', 'spare', 900, 900, 1);
	INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('huge', 'MDF', 5000, 5000, 1)`

func TestReleaseNamesTheCause(t *testing.T) {
	p := newPlant(t, workshop, bystanders)
	p.plan("MDF")
	// A refusal rolls the edit back with it.
	for edit, cause := range map[string]string{
		`UPDATE materials SET kerf = 3.2`:                     "kerf of material MDF changed from 4 to 3.2",
		`UPDATE materials SET stages = 2, max_strips = 4`:     "max_strips of material MDF changed from none to 4; stages of",
		`UPDATE materials SET unit = 'in'`:                    "unit of material MDF changed from mm to in",
		`UPDATE materials SET first_cut = 'width'`:            "first_cut of",
		`UPDATE materials SET trim_cut = false`:               "trim_cut of",
		`UPDATE materials SET max_parts = 1`:                  "max_parts of",
		`UPDATE materials SET max_part_types = 1`:             "max_part_types of",
		`UPDATE materials SET max_open_stacks = 1`:            "max_open_stacks of",
		`UPDATE materials SET has_grain = true`:               "order A line 1 changed grain: it may no longer rotate",
		`UPDATE orders SET can_rotate = false WHERE id = 2`:   "order B line 1 changed grain",
		`UPDATE orders SET width = 401 WHERE id = 1`:          "order A line 1 changed size from 300 x 400 to 300 x 401",
		`UPDATE orders SET outline = '[[0,0],[9,0],[0,9]]'`:   "order A line 1 changed its outline",
		`UPDATE orders SET status = 'on_hold' WHERE id = 2`:   "order B line 1 is on hold",
		`UPDATE orders SET status = 'cancelled' WHERE id = 2`: "order B line 1 is cancelled",
		`UPDATE orders SET material = 'PLY' WHERE id = 2`:     "order B line 1 is now of material PLY",
		`UPDATE orders SET quantity = 8 WHERE id = 1`:         "order A line 1 would pass its maximum of 8",
		`DELETE FROM orders WHERE id = 1`:                     "order A line 1 was deleted",
		`UPDATE stock SET length = 999`:                       "stock MDF/full changed size from 1000 x 500 to 999 x 500",
		`UPDATE stock SET trim_top = 5`:                       "stock MDF/full changed trim from 0/0/0/0 to 0/0/0/5",
		`UPDATE stock SET material = 'PLY'`:                   "stock MDF/full is now of material PLY",
		`DELETE FROM stock`:                                   "stock MDF/full was deleted",
		`UPDATE stock SET quantity = 4`: "plan 1 is out of date: stock MDF/full has 4 sheets free, the plan needs 5. " +
			"Run the planner again.",
		`INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 5, 5, 5, 5)`: "stock MDF/full has other defects",
	} {
		p.refuses(edit+`; SELECT release_plan(1)`, cause)
	}
	p.expect(statusQuery, "draft")
}

func TestHarmlessEditsStopNothing(t *testing.T) {
	p := newPlant(t, workshop, bystanders)
	p.plan("MDF")
	p.do(`
		UPDATE materials SET description = 'x', kerf = 4.000, book_height = 3, time_limit = '5 s', objective = 'sheets',
		    setup_sheets = 1, over_pct = 5, horizon_days = 3, min_offcut_length = 100, thickness = 18;
		UPDATE orders SET notes = 'x', label = 'x', customer = 'x', priority = 3, due_date = '2100-01-01', value = 2,
		    quantity = quantity + 1, can_rotate = true, order_no = order_no || '-2';
		UPDATE stock SET quantity = quantity + 20, location = 'x', cost = 1, code = code || '2', length = length + 0.00;
		UPDATE stock SET quantity = 5 WHERE id = 1;
		UPDATE stock SET width = 20 WHERE id = 2;
		DELETE FROM orders WHERE id = 3;
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('new', 'MDF', 5, 5, 1);
		SELECT release_plan(1)`)
	p.expect(demandQuery, "A-2 1 1; B-2 1 1; new 1 1")
}

func TestEditDuringTheSolveStopsTheRelease(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE materials SET auto_release = true`)
	claim, snapshot := p.claim("MDF"), p.snapshot("MDF")
	p.do(`DELETE FROM orders WHERE id = 2`)
	saved, err := p.save(claim, snapshot)
	p.must(err)
	want := store.Saved{PlanID: 1, Message: "not released: plan 1 is out of date: order B line 1 was deleted. Run the planner again."}
	if saved != want {
		t.Errorf("saved %+v", saved)
	}
	p.expect(statusQuery, "draft")
}

func TestAutoReleaseWaitsOnlyForStock(t *testing.T) {
	p := newPlant(t, workshop, bystanders, `UPDATE materials SET auto_release = true; UPDATE stock SET quantity = 1`)
	if saved := p.plan("MDF"); saved.Released {
		t.Errorf("released although stock ran short: %+v", saved)
	}
	p.do(`UPDATE stock SET quantity = 10`)
	if saved := p.plan("MDF"); !saved.Released {
		t.Errorf("a part that fits nothing held the plan up: %+v", saved)
	}
	p.expect(statusQuery, "superseded; released")
	p.expect(`SELECT message FROM run_history ORDER BY run_id`,
		"too large for any stock: 1 of huge/1; short for lack of stock: 4 of A/1, 4 of B/1; not released: stock ran short; "+
			"too large for any stock: 1 of huge/1")
}

func TestOpenTransactionDoesNotCostThePlan(t *testing.T) {
	t.Parallel()
	p := plant{storetest.Connect(t, storetest.URL(t)+"&lock_timeout=50"), t}
	p.do(workshop + `; UPDATE materials SET auto_release = true`)
	p.begin(`UPDATE cutplan.orders SET notes = 'gone home'`)
	if saved := p.plan("MDF"); saved.Released || !strings.Contains(saved.Message, "locked") {
		t.Errorf("saved %+v", saved)
	}
	p.expect(statusQuery, "draft")
}

func TestTwoPlansNeverShareASheet(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE stock SET quantity = 9; UPDATE materials SET over_pct = 100`)
	p.plan("MDF")
	claim, snapshot := p.claim("MDF"), p.snapshot("MDF")
	p.must(p.Release(t.Context(), 1))
	_, err := p.save(claim, snapshot)
	p.must(err)
	p.refused(p.Release(t.Context(), 2), "stock MDF/full has 4 sheets free, the plan needs 5")
}

func TestReleaseSeesAnEditThatItWaitedFor(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	edit := p.begin(`INSERT INTO cutplan.stock_defects (stock_id, x, y, length, width) VALUES (1, 5, 5, 5, 5)`)
	released := p.blocked(func() error { return p.Release(t.Context(), 1) })

	// Were the release holding the rows that it got before the stock, this would deadlock.
	_, err := edit.Exec(t.Context(), `
		SET LOCAL lock_timeout = '100 ms';
		UPDATE cutplan.orders SET notes = 'x';
		UPDATE cutplan.materials SET description = 'x'`)
	p.must(err)
	p.must(edit.Commit(t.Context()))
	p.refused(<-released, "has other defects")
}

func TestEditSeesAReleaseThatItWaitedFor(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	release := p.begin(`SELECT cutplan.release_plan(1)`)
	edited := p.blocked(func() error { return p.Exec(t.Context(), `UPDATE cutplan.orders SET length = 1`) })
	p.must(release.Commit(t.Context()))
	p.refused(<-edited, "cannot change")
}

func TestOldViewOfTheDatabaseCannotReleaseTwice(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	late := p.begin(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT FROM cutplan.stock`)
	p.must(p.Release(t.Context(), 1))
	if _, err := late.Exec(t.Context(), `SELECT cutplan.release_plan(1)`); err == nil {
		t.Error("the plan was released twice")
	}
}
