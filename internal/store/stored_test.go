package store_test

import (
	"errors"
	"reflect"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

func TestStoredPlanReadsTheSameForEver(t *testing.T) {
	p := newPlant(t, workshop, `
		UPDATE materials SET book_height = 2, min_offcut_length = 90, min_offcut_width = 90, description = 'plain', thickness = 18;
		UPDATE stock SET location = 'bay 1';
		UPDATE orders SET label = 'it''s <b>', customer = 'Ånström', due_date = '2030-02-03';
		UPDATE orders SET outline = '[[0, 0], [450, 0], [0, 500]]' WHERE id = 2`)
	snapshot := p.snapshot("MDF")
	plan, err := stripPlan(snapshot.Job)
	p.must(err)
	plan.MoreSheets = []cutting.Lack{{Stock: "full", Sheets: 7}}
	_, err = p.Save(t.Context(), p.claim("MDF"), snapshot, plan)
	p.must(err)

	p.expect(`SELECT step, stock_code, length, width, sheets, books, round(relative_waste, 3) FROM plan_steps ORDER BY step`,
		"1 full 1000 500 3 2 0.280; 2 full 1000 500 2 1 0.550")
	p.expect(`SELECT order_no, label, x, y, length, width, rotated, angle, outline, blank ->> 'x' FROM plan_parts WHERE part = 2 ORDER BY step`,
		"A it's <b> 304 0 300 400 f null null null; B it's <b> 454 0 450 500 f 0 [[0, 0], [450, 0], [0, 500]] 454")
	p.expect(`SELECT count(*) FROM pattern_parts WHERE blank IS NULL`, "3")
	p.expect(`SELECT cut, measure, x1, y1, x2, y2 FROM plan_cuts WHERE step = 2 ORDER BY cut`, "1 450 450 0 450 500; 2 450 904 0 904 500")
	p.expect(`SELECT more_sheets FROM plan_summary`, "7")

	read := func() (views string, stored *store.StoredPlan) {
		for _, view := range []string{"plan_summary", "plan_steps", "plan_parts", "plan_cuts", "plan_offcuts", "plan_orders"} {
			views += p.do(`SELECT v::text FROM ` + view + ` v ORDER BY 1`)
		}
		stored, err := p.LoadPlan(t.Context(), 1)
		p.must(err)
		return views, stored
	}
	views, stored := read()
	line := stored.Lines["A/1"]
	if !reflect.DeepEqual(stored.Job, snapshot.Job) || !reflect.DeepEqual(stored.Plan.Patterns, plan.Patterns) ||
		line.Customer != "Ånström" || line.DueDate.Format(time.DateOnly) != "2030-02-03" ||
		stored.Stock["full"].Location != "bay 1" || *stored.Thickness != 18*cutting.Unit ||
		stored.Steps[1].OffcutCodes[0] != "P1-S2-1" {
		t.Errorf("loaded %+v", stored)
	}
	if draft := p.snapshot("MDF").Draft; draft == nil || draft.ID != 1 || !reflect.DeepEqual(draft.Job, snapshot.Job) {
		t.Errorf("the next snapshot has the draft %+v", draft)
	}

	p.do(`
		UPDATE materials SET book_height = 1, description = 'new', unit = 'in', kerf = NULL;
		UPDATE orders SET length = 700, label = 'new', order_no = 'new' WHERE id = 1;
		DELETE FROM orders WHERE id = 2;
		DELETE FROM stock`)
	if laterViews, later := read(); laterViews != views || !reflect.DeepEqual(later, stored) {
		t.Errorf("the plan changed from\n%s\nto\n%s", views, laterViews)
	}
}

func TestPruneTakesOnlyOldSupersededDrafts(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE stock SET quantity = NULL`)
	for _, then := range []string{
		"release_plan(1), complete_plan(1)", "release_plan(2)", "cancel_plan(3)", "", "", "",
	} {
		p.plan("MDF")
		p.do(`SELECT ` + then + `; UPDATE orders SET quantity = quantity + 3`)
	}
	p.do(`UPDATE plans SET created_at = '2001-01-01', ended_at = ended_at - interval '40 days' WHERE id <> 5`)
	if n, err := p.Prune(t.Context(), 30*24*time.Hour); n != 1 || err != nil {
		t.Errorf("pruned %d: %v", n, err)
	}
	p.expect(`SELECT plan_id, status FROM plan_summary ORDER BY 1`, "1 completed; 2 released; 3 cancelled; 5 superseded; 6 draft")
	p.expect(`SELECT status, plan_id FROM run_history WHERE run_id = 4`, "succeeded null")
}

func TestListsAndFigures(t *testing.T) {
	p := newPlant(t, workshop, `
		INSERT INTO materials (code, kerf) VALUES ('PLY', 0);
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('C', 'PLY', 1, 1, 2)`)
	ctx := t.Context()
	if _, err := p.LatestPlan(ctx, ""); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("with no plans: %v", err)
	}
	p.plan("MDF")
	run, materials, err := p.StartRun(ctx, "", time.Hour)
	p.must(err)
	for _, material := range materials {
		claim, err := p.Claim(ctx, run, material, "test", time.Hour)
		p.must(err)
		_, err = p.save(claim, p.snapshot(material))
		p.must(err)
	}
	p.must(p.Fail(ctx, p.claim("MDF"), "bad \x00\xff luck"))
	p.claim("PLY")

	_, err = p.LatestPlan(ctx, "")
	p.refused(err, "plans for MDF, PLY")
	if id, err := p.LatestPlan(ctx, "MDF"); id != 2 || err != nil {
		t.Errorf("latest is %d: %v", id, err)
	}
	plans, err := p.Plans(ctx, store.PlanFilter{Statuses: []store.PlanStatus{store.PlanDraft}, Before: 3})
	if err != nil || len(plans) != 1 || plans[0].ID != 2 {
		t.Errorf("drafts before 3: %+v, %v", plans, err)
	}
	runs, err := p.Runs(ctx, store.RunFilter{Active: true})
	if err != nil || len(runs) != 1 || runs[0].RunID != 4 || runs[0].Status != store.RunRunning {
		t.Errorf("active runs: %+v, %v", runs, err)
	}
	figures, err := p.Figures(ctx)
	p.must(err)
	mdf, ply := figures[0], figures[1]
	if mdf.OpenLines != 2 || mdf.Plan.ID != 2 || !mdf.LastFailure.After(*mdf.LastSuccess) ||
		ply.Running != 1 || ply.LastFailure != nil || ply.Plan.Short != 2 {
		t.Errorf("figures: %+v", figures)
	}
	if good, err := p.LastGoodRun(ctx); err != nil || good.Before(*ply.LastSuccess) || good.After(*mdf.LastFailure) {
		t.Errorf("last good run at %v: %v", good, err)
	}
}
