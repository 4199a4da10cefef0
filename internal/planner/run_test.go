package planner

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
	"cutplan/internal/store"
)

func TestOneMaterialFailsAlone(t *testing.T) {
	p := newPlant(t, workshop)
	for want, spoil := range map[string]func(*cutting.Plan) error{
		"internal error: out of range": func(*cutting.Plan) error { panic("out of range\nand a stack") },
		"no luck":                      func(*cutting.Plan) error { return errors.New("no luck") },
		"failed its check": func(plan *cutting.Plan) error {
			plan.Patterns[0].Parts[1] = plan.Patterns[0].Parts[0]
			return nil
		},
	} {
		p.solve = func(ctx context.Context, job *cutting.Job, options optimizer.Options) (*cutting.Plan, error) {
			plan, err := optimizer.Solve(ctx, job, options)
			if job.Parts[0].ID == "A/1" {
				err = spoil(plan)
			}
			return plan, err
		}
		outcome := p.run()
		resultOf(t, outcome, "ASH", store.RunFailed, want)
		if outcome.Status != store.RunFailed {
			t.Errorf("the run has %s", outcome.Status)
		}
		p.expect(history, "ASH failed f; MDF succeeded t")
	}

	p.solve = nil
	p.ask(`UPDATE materials SET objective = 'cost' WHERE code = 'ASH';
		INSERT INTO stock (material, code, length, width, quantity, cost) VALUES ('ASH', 'half', 1000, 1000, 1, 5)`)
	resultOf(t, p.run(), "ASH", store.RunFailed, "ASH/full has no cost")
	p.expect(`SELECT DISTINCT material, sheets FROM plan_summary`, "MDF 3")
}

// onePerSheet is a valid plan for the workshop, and a bad one.
func onePerSheet(_ context.Context, job *cutting.Job, _ optimizer.Options) (*cutting.Plan, error) {
	plan := &cutting.Plan{}
	for _, part := range job.Parts {
		plan.Patterns = append(plan.Patterns, cutting.Pattern{Stock: "full", Count: part.Min, Parts: []cutting.Placement{{ID: part.ID}}})
	}
	return plan, cutting.Complete(job, plan)
}

func TestDraftIsNeverMadeWorse(t *testing.T) {
	p := newPlant(t, workshop, `DELETE FROM orders WHERE material = 'MDF'`)
	for _, c := range []struct {
		name, change string
		unlucky      bool
		want         string
	}{
		{"a poor first draft", "", true, "8 f"},
		{"a better plan replaces it", "", false, "2 t"},
		{"a poor one does not, and the proof stays", "", true, "2 t"},
		{"nor after a goods receipt", `UPDATE stock SET quantity = 50`, true, "2 f"},
		{"the draft no longer covers the order", `UPDATE orders SET quantity = 12`, true, "12 f"},
		{"a good draft again", "", false, "3 t"},
		{"it can no longer be cut", `UPDATE materials SET kerf = 3`, true, "12 f"},
	} {
		if c.change != "" {
			p.ask(c.change)
		}
		if p.solve = nil; c.unlucky {
			p.solve = onePerSheet
		}
		resultOf(t, p.run(), "ASH", store.RunSucceeded, "")
		if got := p.ask(`SELECT sheets, optimal FROM plan_summary WHERE status = 'draft'`); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAutoRelease(t *testing.T) {
	p := newPlant(t, workshop, `
		UPDATE materials SET auto_release = true;
		UPDATE stock SET quantity = 1 WHERE material = 'MDF';
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('HUGE', 'ASH', 9000, 500, 1)`)
	outcome := p.run()
	resultOf(t, outcome, "ASH", store.RunSucceeded, "too large for any stock: 1 of HUGE/1")
	resultOf(t, outcome, "MDF", store.RunSucceeded, "not released: stock ran short")
	p.expect(`SELECT material, status, short FROM plan_summary ORDER BY 1`, "ASH released 1; MDF draft 8")
	if outcome.Short != 9 {
		t.Errorf("%d parts are short, want 9", outcome.Short)
	}
}

func TestEditsDuringASolve(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE materials SET auto_release = true`)
	p.solve = func(ctx context.Context, job *cutting.Job, options optimizer.Options) (*cutting.Plan, error) {
		if job.Parts[0].ID == "A/1" {
			p.ask(`UPDATE orders SET length = 990 WHERE order_no = 'A'`)
		} else {
			p.ask(`UPDATE orders SET notes = 'rush'; UPDATE stock SET quantity = quantity + 10`)
		}
		return optimizer.Solve(ctx, job, options)
	}
	if message := resultOf(t, p.run(), "ASH", store.RunSucceeded, "not released").Message; !strings.Contains(message, "order A") {
		t.Errorf("%q does not name the order", message)
	}
	p.expect(`SELECT material, status FROM plan_summary ORDER BY 1`, "ASH draft; MDF released")
}

func TestNothingDue(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE materials SET horizon_days = 5; UPDATE orders SET due_date = current_date + 30 WHERE order_no = 'A'`)
	resultOf(t, p.run(), "ASH", store.RunSucceeded, "nothing is due")
	p.expect(history, "ASH succeeded f; MDF succeeded t")
}

func TestInterruptedRunKeepsWhatItHas(t *testing.T) {
	p := newPlant(t, workshop)
	began, _ := p.holdSolves()
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		<-began
		interrupt()
	}()
	outcome, err := p.Planner.Run(ctx, "")
	must(t, err)
	resultOf(t, outcome, "MDF", store.RunFailed, "interrupted")
	p.expect(history, "ASH succeeded t; MDF failed f")
}

func TestRunWaitsForAService(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run('ASH')`)
	began, proceed := p.holdSolves()
	p.serve(&Service{Workers: 1})
	receive(t, began)

	p.solve = nil
	outcomes := make(chan Outcome, 1)
	go func() {
		outcome, _ := p.Planner.Run(t.Context(), "")
		outcomes <- outcome
	}()
	p.await(history, "ASH queued f; MDF succeeded t")
	close(proceed)
	resultOf(t, receive(t, outcomes), "ASH", store.RunSucceeded, "")
	p.expect(`SELECT run_id, status FROM plan_summary WHERE material = 'ASH' ORDER BY 1`, "1 superseded; 2 draft")
}

func TestSolveThatHangsIsGivenUp(t *testing.T) {
	p := newPlant(t, workshop)
	p.TimeLimit, p.overrun = time.Millisecond, time.Millisecond
	p.solve = func(context.Context, *cutting.Job, optimizer.Options) (*cutting.Plan, error) {
		<-t.Context().Done()
		return nil, t.Context().Err()
	}
	outcome := p.run()
	resultOf(t, outcome, "ASH", store.RunFailed, "past its time limit")
	resultOf(t, outcome, "MDF", store.RunFailed, "past its time limit")
}
