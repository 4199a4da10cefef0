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
