package planner

import (
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"cutplan/internal/store"
)

func TestOneRunANightAcrossClockChanges(t *testing.T) {
	p := newPlant(t)
	s := &Service{Planner: p.Planner, Schedule: schedule(t, "30 2 * * *", "Europe/Berlin")}
	for _, start := range []string{"2027-03-27 00:00 +0100", "2027-10-30 00:00 +0200"} {
		// Two services, whose clocks are read at different moments.
		for _, step := range []time.Duration{50 * time.Minute, 3 * time.Hour} {
			for mark := at(t, start); mark.Sub(at(t, start)) < 60*time.Hour; mark = mark.Add(step) {
				must(t, s.queueDue(t.Context(), mark, mark.Add(step)))
			}
		}
	}
	p.expect(`SELECT to_char(scheduled_for AT TIME ZONE 'UTC', 'MM-DD HH24:MI') FROM run_history ORDER BY 1`,
		"03-27 01:30; 03-28 01:00; 03-29 00:30; 10-30 00:30; 10-31 00:30; 11-01 01:30")
}

func TestMissedTimesAreCaughtUpOnce(t *testing.T) {
	p := newPlant(t, workshop)
	// A new year that comes during the test would be a run of its own.
	const missed = `SELECT count(*), bool_and(scheduled_for = date_trunc('year', now(), 'UTC')) FROM runs`
	const watching = `SELECT watched_until > now() - interval '1 hour' FROM schedule`
	yearly := schedule(t, "@yearly", "UTC")
	stop := p.serve(&Service{Schedule: yearly})
	p.await(watching, "t")
	stop()
	p.expect(missed, "0 null")

	p.ask(`UPDATE schedule SET watched_until = now() - interval '3 years'`)
	p.serve(&Service{Schedule: yearly, Workers: 1})
	p.serve(&Service{Schedule: yearly, Workers: 1})
	p.await(history, "ASH succeeded t; MDF succeeded t")
	p.await(watching, "t")
	p.expect(missed, "1 t")
}

func TestRequestsThatPileUpShareASolve(t *testing.T) {
	p := newPlant(t, workshop)
	began, proceed := p.holdSolves()
	p.serve(&Service{Workers: 2})
	p.ask(`SELECT request_run('ASH')`)
	receive(t, began)
	p.await(`SELECT status, relative_waste, bound FROM run_history`, "running 0.5 0.25")
	for range 10 {
		p.ask(`SELECT request_run('ASH')`)
	}
	close(proceed)
	p.await(`SELECT DISTINCT status FROM run_history`, "succeeded")
	if len(began) != 1 {
		t.Errorf("ten requests made %d solves", len(began))
	}
}

func TestDroppedConnectionsCostNoSolve(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run('ASH')`)
	began, proceed := p.holdSolves()
	p.serve(&Service{Workers: 1})
	receive(t, began)

	// The save is cut off while it waits for this lock.
	blocker, err := p.Store.Pool().Begin(t.Context())
	must(t, err)
	defer func() { _ = blocker.Rollback(t.Context()) }()
	_, err = blocker.Exec(t.Context(), `LOCK cutplan.pattern_parts`)
	must(t, err)
	close(proceed)
	const ours = ` FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`
	p.await(`SELECT count(*)`+ours+` AND wait_event_type = 'Lock'`, "1")
	p.ask(`SELECT pg_terminate_backend(pid)` + ours + ` ORDER BY wait_event_type = 'Lock' DESC NULLS LAST`)

	p.await(history, "ASH succeeded t")
	p.expect(`SELECT count(*) FROM plans`, "1")
	if len(began) != 0 {
		t.Error("the material was solved again")
	}
}

func TestWebhookAndReportsAreRetried(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE stock SET quantity = 2`)
	var calls atomic.Int32
	outcomes := make(chan Outcome, 10)
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var outcome Outcome
		if _, password, _ := r.BasicAuth(); password != "hunter2" || json.Unmarshal(body, &outcome) != nil {
			t.Errorf("got %s %s", r.Header, body)
		}
		switch calls.Add(1) {
		case 1:
			<-r.Context().Done()
		case 2:
			w.WriteHeader(http.StatusBadGateway)
		default:
			outcomes <- outcome
		}
	}))
	defer receiver.Close()
	webhook, err := NewWebhook(strings.Replace(receiver.URL, "//", "//erp:hunter2@", 1)+"/hunter2?key=hunter2", time.Second)
	must(t, err)

	// A service that is only a worker leaves the news for one that passes it on.
	p.serve(&Service{Workers: 1})
	p.ask(`SELECT request_run()`)
	p.await(history, "ASH succeeded t; MDF succeeded t")
	reported := make(chan string, 10)
	var tries atomic.Int32
	p.serve(&Service{Webhook: webhook, Report: func(plan *store.StoredPlan) error {
		if reported <- plan.Material; tries.Add(1) == 1 {
			return errors.New("the disk is full")
		}
		return nil
	}})
	p.await(`
		UPDATE cutplan_queue.river_job SET state = 'available', scheduled_at = now() WHERE state = 'retryable';
		SELECT count(*) FROM cutplan_queue.river_job WHERE state <> 'completed'`, "0")

	got := receive(t, outcomes)
	if got.RunID != 1 || got.Status != store.RunSucceeded || got.Short != 4 || resultOf(t, got, "ASH", got.Status, "").Plan.Sheets != 2 {
		t.Errorf("the webhook got %+v", got)
	}
	if len(reported) != 4 {
		t.Errorf("%d reports were tried, want both plans twice", len(reported))
	}
	log := p.log.String()
	for _, want := range []string{"Timeout", "502 Bad Gateway", "the disk is full"} {
		if !strings.Contains(log, want) {
			t.Errorf("the log lacks %q", want)
		}
	}
	if strings.Contains(log, "hunter2") {
		t.Error("the log shows the webhook's secret")
	}
}

func TestOnlyOldSupersededDraftsArePruned(t *testing.T) {
	p := newPlant(t, workshop)
	for range 3 {
		p.run()
	}
	p.ask(`SELECT release_plan(5), release_plan(6), complete_plan(6);
		UPDATE plans SET ended_at = ended_at - interval '2 days' WHERE id <> 4;
		UPDATE cutplan_queue.river_job SET created_at = now() - interval '2 days' WHERE args ->> 'run_id' <> '3'`)
	p.serve(&Service{KeepDrafts: 24 * time.Hour})
	p.await(`SELECT plan_id, status FROM plan_summary ORDER BY 1`, "4 superseded; 5 released; 6 completed")
	p.expect(`SELECT DISTINCT args ->> 'run_id' FROM cutplan_queue.river_job`, "3")
}

func get(handler http.Handler) (status int, body string) {
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	return response.Code, response.Body.String()
}

func TestProbesAndMetrics(t *testing.T) {
	p := newPlant(t, workshop, `UPDATE stock SET quantity = 2; UPDATE orders SET quantity = 7 WHERE order_no = 'A'`)
	s := &Service{Planner: p.Planner}
	expectMetrics := func(lines ...string) {
		t.Helper()
		_, body := get(s.Metrics())
		for _, line := range lines {
			if !strings.Contains(body, "\ncutplan_"+line) {
				t.Errorf("no %q in\n%s", line, body)
			}
		}
	}
	expectMetrics("database_up 1\n", "last_good_run_timestamp_seconds 0\n", `material_open_lines{material="ASH"} 1`)
	p.run()
	expectMetrics(`plan_waste_ratio{material="ASH"} 0.125`, `plan_gap_ratio{material="ASH"} 0`+"\n", `plan_short_parts{material="MDF"} 4`)
	if _, body := get(s.Metrics()); strings.Contains(body, "last_good_run_timestamp_seconds 0\n") {
		t.Error("the good run left no time")
	}

	if status, _ := get(http.HandlerFunc(s.Ready)); status != http.StatusServiceUnavailable {
		t.Errorf("before the start, ready is %d", status)
	}
	s.working.Store(true)
	if status, _ := get(http.HandlerFunc(s.Ready)); status != http.StatusOK {
		t.Errorf("ready is %d", status)
	}
	p.Store.Close()
	ready, _ := get(http.HandlerFunc(s.Ready))
	if healthy, _ := get(http.HandlerFunc(s.Health)); ready != http.StatusServiceUnavailable || healthy != http.StatusOK {
		t.Errorf("without a database, ready is %d and healthy %d", ready, healthy)
	}
	expectMetrics("database_up 0\n")
}

func TestServiceStopsUnderANewerSchema(t *testing.T) {
	p := newPlant(t, workshop, `SELECT request_run('ASH')`)
	ended := make(chan error, 1)
	go func() { ended <- (&Service{Planner: p.Planner, Workers: 1}).Serve(t.Context()) }()
	p.await(history, "ASH succeeded t")
	p.ask(`INSERT INTO schema_version (version_id, is_applied) VALUES (9999, true)`)
	if err := receive(t, ended); !errors.Is(err, store.ErrNewerSchema) {
		t.Errorf("got %v", err)
	}
}

func TestLogMasksPasswords(t *testing.T) {
	for _, asJSON := range []bool{false, true} {
		var out strings.Builder
		log := NewLog(&out, asJSON, slog.LevelInfo).With("url", "postgres://u:hunter2@db/plant")
		log.Info("host=db password=hunter2", "error", errors.New(`dial "postgres://u:a/hunter2@@db?password=hunter2&x=1"`),
			"settings", `password = 'a \' hunter2' host=db`, "pages", "http://127.0.0.1:8080")
		if text := out.String(); strings.Contains(text, "hunter2") || !strings.Contains(text, "@db/plant") || !strings.Contains(text, ":8080") {
			t.Error(text)
		}
	}
}
