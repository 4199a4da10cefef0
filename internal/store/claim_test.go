package store_test

import (
	"errors"
	"testing"
	"time"

	"cutplan/internal/store"
)

const (
	historyQuery = `SELECT run_id, material, status, attempt, plan_id FROM run_history ORDER BY run_id, material`
	waitingJobs  = `SELECT count(*) FROM cutplan_queue.river_job WHERE kind = 'plan_material' AND state = 'available'`
	// takeJobs does to the queue what a worker's fetch does.
	takeJobs = `UPDATE cutplan_queue.river_job SET state = 'running', attempted_at = now() WHERE state = 'available'`
	lapse    = `UPDATE run_materials SET lease_until = now() - interval '1 s'`
)

func (p plant) take(run int64, want error) *store.Claim {
	p.t.Helper()
	claim, err := p.Claim(p.t.Context(), run, "MDF", "test", time.Hour)
	if !errors.Is(err, want) {
		p.t.Fatalf("claiming run %d: got %v, want %v", run, err, want)
	}
	return claim
}

func (p plant) recover() {
	p.t.Helper()
	_, err := p.Recover(p.t.Context())
	p.must(err)
}

func TestRequestsThatPileUpShareOneSolve(t *testing.T) {
	p := newPlant(t, workshop)
	p.expect(`SELECT request_run(), request_run(), request_run(material => 'MDF')`, "1 1 1")
	p.expect(waitingJobs, "1")
	p.refuses(`SELECT request_run('OAK')`, `there is no material "OAK"`)
	first := p.take(1, nil)
	p.take(1, store.ErrSettled)

	// The first solve may have missed what these requests are about.
	p.expect(`SELECT request_run(), request_run()`, "2 2")
	at := time.Date(2030, 1, 1, 2, 0, 0, 0, time.UTC)
	for _, want := range []bool{true, false} {
		if id, created, err := p.ScheduleRun(t.Context(), at); id != 3 || created != want || err != nil {
			t.Fatalf("scheduled run %d, created %v: %v", id, created, err)
		}
	}
	p.take(2, store.ErrBusy)
	p.must(p.Skip(t.Context(), first, "nothing due"))
	second := p.take(2, nil)
	p.take(3, store.ErrSettled)
	_, err := p.save(second, p.snapshot("MDF"))
	p.must(err)
	p.expect(historyQuery, "1 MDF succeeded 1 null; 2 MDF succeeded 1 1; 3 MDF succeeded 1 1")
	p.expect(`SELECT count(finished_at) FROM runs`, "3")
}

func TestRunWaitsForTheOrdersOfItsCaller(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run()`)
	caller := p.begin(`UPDATE cutplan.orders SET quantity = 1; SELECT cutplan.request_run()`)
	p.take(1, store.ErrBusy)
	p.must(caller.Commit(t.Context()))
	p.take(1, nil)
}

func TestRunWithoutDemandSaysSo(t *testing.T) {
	p := newPlant(t, `SELECT request_run()`)
	p.expect(`SELECT run_id, trigger, material, status, message, finished_at IS NOT NULL FROM run_history`,
		"1 request null succeeded no open demand t")
}

func TestLateWorkerCannotWrite(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run()`, takeJobs)
	ctx := t.Context()
	late, snapshot := p.take(1, nil), p.snapshot("MDF")
	p.must(p.Heartbeat(ctx, late, &store.Progress{Value: new(0.5)}))
	p.recover()
	p.expect(`SELECT status, value, bound FROM run_history`, "running 0.5 null")

	p.do(lapse)
	p.recover()
	p.recover()
	p.expect(waitingJobs, "1")
	current := p.take(1, nil)
	_, saveErr := p.save(late, snapshot)
	for _, err := range []error{saveErr, p.Heartbeat(ctx, late, nil), p.Fail(ctx, late, "x"), p.Skip(ctx, late, "")} {
		if !errors.Is(err, store.ErrFenced) {
			t.Errorf("the late worker got %v", err)
		}
	}
	_, err := p.save(current, snapshot)
	p.must(err)
	if _, err := p.save(current, snapshot); !errors.Is(err, store.ErrFenced) {
		t.Errorf("saving twice gave %v", err)
	}
	p.expect(historyQuery, "1 MDF succeeded 2 1")
	p.expect(statusQuery, "draft")
}

func TestJobThatKillsItsWorkersFailsInTheEnd(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run()`)
	for range 3 {
		p.do(takeJobs)
		p.take(1, nil)
		p.do(lapse)
		p.recover()
	}
	p.expect(historyQuery, "1 MDF failed 3 null")
	p.expect(waitingJobs, "0")
}

func TestLostJobIsReplaced(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run(); DELETE FROM cutplan_queue.river_job`)
	p.recover()
	p.expect(waitingJobs, "1")
}

func TestKilledCommandLeavesNoRunRunning(t *testing.T) {
	p := newPlant(t, workshop)
	claim := p.claim("MDF")
	p.expect(waitingJobs, "0")
	p.do(`UPDATE runs SET lease_until = now() - interval '1 s'`)
	p.expect(historyQuery, "1 MDF failed 1 null")
	p.recover()
	p.expect(`SELECT status FROM run_materials`, "failed")
	if err := p.Heartbeat(t.Context(), claim, nil); !errors.Is(err, store.ErrFenced) {
		t.Errorf("got %v", err)
	}
}

func TestFailedSaveLeavesNoHalfPlan(t *testing.T) {
	p := newPlant(t, workshop)
	p.plan("MDF")
	p.do(`ALTER TABLE pattern_cuts ADD CHECK (step < 2) NOT VALID`)
	if _, err := p.save(p.claim("MDF"), p.snapshot("MDF")); err == nil {
		t.Fatal("the save went through")
	}
	p.expect(statusQuery, "draft")
	p.expect(`SELECT DISTINCT plan_id FROM pattern_parts`, "1")
}
