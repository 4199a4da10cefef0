package store_test

import "testing"

const (
	progressQuery = `SELECT order_no, released, produced, rejected, state FROM order_progress ORDER BY order_id`
	shelfQuery    = `SELECT on_hand, reserved, available FROM stock_available WHERE code = 'full'`
	demandQuery   = `SELECT order_no, min_quantity, max_quantity FROM open_demand ORDER BY order_id`
	statusQuery   = `SELECT status FROM plan_summary ORDER BY plan_id`
)

func TestPlanFromDraftToCompleted(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	p.expect(`SELECT plan_id, status, sheets, patterns, parts, short FROM plan_summary`, "1 draft 5 2 13 0")
	p.expect(shelfQuery, "10 0 10")
	p.expect(demandQuery, "A 9 9; B 4 4")
	p.refuses(`SELECT complete_step(1, 1)`, "plan 1 is a draft")
	p.refuses(`SELECT complete_plan(1)`, "plan 1 is a draft")

	p.do(`SELECT release_plan(plan_id => 1)`)
	p.refuses(`SELECT release_plan(1)`, "plan 1 is released")
	p.expect(shelfQuery, "10 5 5")
	p.expect(demandQuery, "")
	p.expect(progressQuery, "A 9 0 0 released; B 4 0 0 released")

	for _, total := range []string{"2", "2", "1", "0"} {
		p.do(`SELECT complete_step(plan_id => 1, step => 1, sheets_cut => ` + total + `)`)
		p.expect(shelfQuery, "8 3 5")
		p.expect(progressQuery, "A 3 6 0 released; B 4 0 0 released")
	}
	p.refuses(`SELECT complete_step(1, 1, 4)`, "sheets_cut 4 must be from 0 to 3")
	p.refuses(`SELECT complete_step(1, 1, -1)`, "sheets_cut -1")
	p.refuses(`SELECT complete_step(1, 3)`, "plan 1 has no step 3")
	p.refuses(`SELECT complete_step(2, 1)`, "there is no plan 2")

	p.do(`SELECT complete_step(1, 1)`)
	p.expect(statusQuery, "released")
	p.do(`SELECT complete_step(1, 2)`)
	p.expect(statusQuery, "completed")
	p.do(`SELECT complete_step(1, 2), complete_plan(1)`)
	p.expect(shelfQuery, "5 0 5")
	p.expect(progressQuery, "A 0 9 0 closed; B 0 4 0 closed")
	p.refuses(`SELECT cancel_plan(1)`, "plan 1 is completed")

	stored, err := p.LoadPlan(t.Context(), 1)
	p.must(err)
	if stored.SheetsCut != 5 || stored.Steps[1].SheetsCut != 2 || stored.Lines["B/1"].Ordered != 4 {
		t.Errorf("loaded %+v", stored)
	}
}

func TestCancelKeepsWhatWasCut(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	p.do(`SELECT release_plan(1); SELECT complete_step(1, 1, 1); SELECT cancel_plan(1)`)
	p.expect(shelfQuery, "9 0 9")
	p.expect(progressQuery, "A 0 3 0 open; B 0 0 0 open")
	p.expect(demandQuery, "A 6 6; B 4 4")
	p.do(`SELECT complete_step(1, 1, 1)`)
	p.refuses(`SELECT complete_step(1, 1, 2)`, "plan 1 is cancelled")
	p.refuses(`SELECT release_plan(1)`, "plan 1 is cancelled")

	p.plan("MDF")
	p.plan("MDF")
	p.refuses(`SELECT release_plan(2)`, "plan 2 is superseded")
	p.do(`SELECT cancel_plan(3)`)
	p.expect(statusQuery, "cancelled; superseded; cancelled")
	p.expect(`SELECT ordered, min_quantity, planned FROM plan_orders WHERE plan_id = 3 AND order_no = 'A'`, "9 6 6")
}

func TestTheShelfIsTheTruth(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	p.do(`SELECT release_plan(1); UPDATE stock SET quantity = 4`)
	p.expect(shelfQuery, "4 5 -1")
	p.refuses(`SELECT complete_plan(1)`, "plan 1 step 2: stock MDF/full has 1 on hand, too few to cut 2")
	p.expect(shelfQuery, "4 5 -1")
	p.refuses(`DELETE FROM stock`, "stock MDF/full is reserved")

	p.do(`UPDATE stock SET quantity = NULL; SELECT complete_plan(1)`)
	p.expect(shelfQuery, "null 0 null")
}

func TestWhatClosesAndReopensALine(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE materials SET under_pct = 30; DELETE FROM orders WHERE order_no = 'B'`)
	p.plan("MDF")
	p.do(`SELECT release_plan(1); SELECT complete_plan(1)`)
	for _, step := range []struct{ sql, want string }{
		{`SELECT`, "A 0 7 0 closed"},
		{`UPDATE materials SET under_pct = 0`, "A 0 7 0 closed"},
		{`UPDATE orders SET notes = 'x', quantity = quantity, under_pct = NULL`, "A 0 7 0 closed"},
		{`SELECT reject_parts(1, 1, 'chipped')`, "A 0 7 1 open"},
		{`UPDATE materials SET under_pct = 50`, "A 0 7 1 closed"},
		{`SELECT reject_parts(order_id => 1, quantity => 1, reason => 'still enough')`, "A 0 7 2 closed"},
		{`UPDATE orders SET quantity = 10`, "A 0 7 2 closed"},
		{`UPDATE orders SET quantity = 11`, "A 0 7 2 open"},
		{`UPDATE orders SET quantity = 10`, "A 0 7 2 closed"},
		{`UPDATE orders SET status = 'open'`, "A 0 7 2 closed"},
		{`UPDATE orders SET status = 'cancelled'; SELECT reject_parts(1, 1, NULL, 'key')`, "A 0 7 3 cancelled"},
		{`SELECT reject_parts(1, 1, NULL, 'key')`, "A 0 7 3 cancelled"},
	} {
		p.do(step.sql)
		if got := p.do(progressQuery); got != step.want {
			t.Fatalf("after %s: got %s, want %s", step.sql, got, step.want)
		}
	}
	p.refuses(`SELECT reject_parts(1, 2, NULL, 'key')`, "used for another reject")
	p.refuses(`SELECT reject_parts(1, 5, '')`, "order A line 1 has 4 good parts cut")
	p.refuses(`SELECT reject_parts(1, 0, '')`, "quantity 0 must be at least 1")
	p.refuses(`SELECT reject_parts(7, 1, '')`, "no order line with id 7")
}

func TestCoveredLineKeepsItsSize(t *testing.T) {
	p := newPlant(t, workshop, `INSERT INTO materials (code) VALUES ('PLY')`)
	p.plan("MDF")
	p.do(`SELECT release_plan(1)`)
	for _, change := range []string{"length = 299", "width = 1", "material = 'PLY'", "outline = '[[0,0],[9,0],[0,9]]'"} {
		p.refuses(`UPDATE orders SET `+change+` WHERE id = 1`, "order A line 1 has 9 parts cut or released")
	}
	p.refuses(`DELETE FROM orders WHERE id = 1`, "order A line 1 is in a released plan")
	p.do(`UPDATE orders SET length = length + 0.0, label = 'door'; UPDATE materials SET code = 'MDF18' WHERE code = 'MDF'`)
	p.do(`INSERT INTO orders (order_no, material, length, width, quantity, released) VALUES ('C', 'PLY', 1, 1, 1, 5)`)
	p.do(`SELECT cancel_plan(1); UPDATE orders SET length = 299`)
	p.expect(demandQuery, "A 9 9; B 4 4; C 1 1")
}

func TestOffcutsBecomeStock(t *testing.T) {
	p := newPlant(t, `
		INSERT INTO materials (code, kerf, has_grain, min_offcut_length, min_offcut_width, offcuts_first)
		VALUES ('OAK', 4, true, 200, 200, true);
		INSERT INTO stock (material, code, length, width, quantity, cost) VALUES ('OAK', 'full', 1000, 500, 10, 50);
		INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 601, 20, 13, 30), (1, 900, 490, 10, 50), (1, 600, 0, 4, 4);
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('A', 'OAK', 600, 500, 3)`)
	p.plan("OAK")
	p.expect(`SELECT code, x, y, length, width, stock_id FROM plan_offcuts`, "P1-S1-1 604 0 396 500 null")
	p.do(`SELECT release_plan(1); SELECT complete_step(1, 1, 1); SELECT complete_step(1, 1, 1)`)
	const offcuts = `SELECT code, length, width, on_hand, cost, from_plan, from_step FROM stock_available WHERE is_offcut`
	p.expect(offcuts, "P1-S1-1 396 500 1 19.8 1 1")
	p.do(`SELECT complete_plan(1)`)
	p.expect(offcuts, "P1-S1-1 396 500 3 19.8 1 1")
	p.expect(`SELECT x, y, length, width FROM stock_defects WHERE stock_id = 2 ORDER BY x`, "0 20 10 30; 296 490 10 10")
	p.expect(`SELECT stock_id FROM plan_offcuts`, "2")

	p.do(`UPDATE orders SET quantity = 4`)
	if stock := p.snapshot("OAK").Job.Stock; len(stock) != 2 || stock[0].UseFirst || !stock[1].UseFirst || len(stock[1].Defects) != 2 {
		t.Errorf("the next job has the stock %+v", stock)
	}
}

func TestOffcutOfABarAvoidsATakenCode(t *testing.T) {
	p := newPlant(t, `
		INSERT INTO materials (code, kind, kerf, min_offcut_length) VALUES ('BAR', 'linear', 0.125, 10);
		INSERT INTO stock (material, code, length, width, quantity) VALUES ('BAR', 'bar', 240, NULL, NULL), ('BAR', 'P1-S1-1', 5, NULL, 1);
		INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 230, 0, 1, 0);
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('A', 'BAR', 100.015625, NULL, 2)`)
	p.plan("BAR")
	p.expect(`SELECT x, y, length, width FROM plan_parts ORDER BY part`, "0 0 100.015625 null; 100.140625 0 100.015625 null")
	p.do(`SELECT release_plan(1); SELECT complete_plan(1)`)
	p.expect(`SELECT s.code, s.length, s.width, quantity, cost, x FROM stock s JOIN stock_defects ON stock_id = s.id WHERE is_offcut`,
		"P1-S1-1+ 39.71875 null 1 null 29.71875")
}
