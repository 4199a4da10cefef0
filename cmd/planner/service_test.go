//go:build unix

package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"cutplan/internal/localdb"
	"cutplan/internal/store/storetest"
)

// Only this test waits for a lease to run out. The others cut it short.
func TestWorkerKilledInMidSolve(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, `SELECT request_run()`)
	first := r.worker()
	r.await(inSolve, "1")
	r.ask(hurry)
	r.worker()
	first.kill()
	r.await(lastRun, "succeeded 2")
	r.await(wholePlan, "draft t")
}

func TestWorkerKilledInMidSave(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, hurry, `SELECT request_run()`)
	blocker, err := r.st.Pool().Begin(t.Context())
	r.check(err)
	defer func() { _ = blocker.Rollback(t.Context()) }()
	_, err = blocker.Exec(t.Context(), `LOCK cutplan.pattern_cuts IN SHARE MODE`)
	r.check(err)
	first := r.worker()
	r.await(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`, "1")
	first.kill()
	r.check(blocker.Rollback(t.Context()))
	r.ask(lapse)
	r.await(`SELECT count(*) FROM plans`, "0")
	r.worker()
	r.await(lastRun, "succeeded 2")
	r.await(wholePlan, "draft t")
}

func TestWorkerThatWakesLateCannotWrite(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, `SELECT request_run()`)
	sleeper := r.worker()
	r.await(inSolve, "1")
	r.check(sleeper.Process.Signal(syscall.SIGSTOP))
	r.ask(hurry + ";" + lapse)
	second := r.worker()
	r.await(lastRun, "succeeded 2")
	r.check(sleeper.Process.Signal(syscall.SIGCONT))
	sleeper.says("nothing more is written")
	sleeper.terminate()
	r.await(wholePlan, "draft t")
	r.await(`SELECT split_part(worker, ':', 2) FROM run_history`, strconv.Itoa(second.Process.Pid))
}

func TestKilledRunDoesNotStayRunning(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight)
	killed := r.start("run", "--threads=1")
	r.await(inSolve, "1")
	killed.kill()
	r.ask(lapse)
	r.await(lastRun, "failed 1")
	r.start("run", "--time-limit=100ms").exits(0)
	r.await(wholePlan, "draft t")
}

func TestSIGTERMSavesTheBestPlanSoFar(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, `SELECT request_run()`)
	for i, start := range []func() child{func() child { return r.worker() }, func() child { return r.start("run", "--threads=1") }} {
		c := start()
		r.await(inSolve, "1")
		seen := r.ask(`SELECT value FROM run_history WHERE status = 'running'`)
		c.terminate()
		r.await(`SELECT plan_id, value <= `+seen+` + 1e-9, warnings[1] LIKE '%stopped after%' FROM plan_summary WHERE status = 'draft'`,
			fmt.Sprintf("%d t t", i+1))
	}
}

func TestServicesShareOneRunForEachTime(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, hurry)
	var services []child
	for range 3 {
		services = append(services, r.worker("--schedule=@every 1s"))
		services[len(services)-1].says("msg=serving")
	}
	r.await(`SELECT count(*) >= 3 FROM run_history WHERE status = 'succeeded'`, "t")
	for _, service := range services {
		service.terminate()
	}
	r.await(`SELECT count(*) = count(DISTINCT date_trunc('second', scheduled_for)), bool_and(trigger = 'schedule'),
		bool_or(status IN ('running', 'failed')) FROM run_history`, "t t f")
	r.await(`SELECT count(*) FROM plans WHERE status = 'draft'`, "1")
}

func TestMigratingAtOnce(t *testing.T) {
	t.Parallel()
	r := rig{TB: t, env: []string{"DATABASE_URL=" + storetest.EmptyURL(t)}}
	said := ""
	for _, c := range []child{r.start("migrate"), r.start("migrate"), r.start("migrate")} {
		c.exits(0)
		said += c.said()
	}
	if strings.Count(said, "Migrated") != 1 || strings.Count(said, "up to date") != 2 {
		t.Error(said)
	}
}

func TestPrivateDatabaseCrashesUnderAService(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := rig{TB: t, env: []string{"DATABASE_URL=", "CUTPLAN_DATA_DIR=" + dir}}
	server, err := localdb.Open(t.Context(), localdb.Options{Dir: dir, Disposable: true})
	r.check(err)
	defer server.Close()
	r.st = storetest.Connect(t, server.URL(localdb.Database))
	r.start("sql", hardNight+"; SELECT request_run()").exits(0)
	service := r.worker()
	r.await(inSolve, "1")

	pidFile := filepath.Join(dir, "postgres", "cluster", "data", "postmaster.pid")
	text, err := os.ReadFile(pidFile)
	r.check(err)
	pid, err := strconv.Atoi(strings.Fields(string(text))[0])
	r.check(err)
	r.check(syscall.Kill(pid, syscall.SIGKILL))
	service.says("the database is back")
	r.await(lastRun, "running 1")
	service.terminate()
	r.await(wholePlan, "draft t")

	owner := r.worker()
	owner.says("msg=serving")
	r.check(server.Close())
	owner.kill()
	heir := r.start("plans", "list")
	heir.exits(0)
	heir.says(`1 +MDF +draft`)
	if _, err := os.Stat(pidFile); err == nil {
		t.Error("the last command left the server running")
	}

	// Nor does a command whose reader has gone, or whose terminal has.
	reader, writer, err := os.Pipe()
	r.check(err)
	defer writer.Close()
	r.check(reader.Close())
	unread := exec.Command("planner", "plans", "list")
	unread.Env, unread.Stdout = append(os.Environ(), r.env...), writer
	if err := unread.Run(); unread.ProcessState.ExitCode() != exitFailure {
		t.Errorf("with no reader: %v", err)
	}
	if !signal.Ignored(syscall.SIGHUP) {
		hungUp := r.worker()
		hungUp.says("msg=serving")
		r.check(hungUp.Process.Signal(syscall.SIGHUP))
		hungUp.exits(0)
	}
	if _, err := os.Stat(pidFile); err == nil {
		t.Error("the server was left running")
	}
}

func TestServeAnswersAndWritesReports(t *testing.T) {
	t.Parallel()
	r := newRig(t, hardNight, hurry)
	r.env = append(r.env, "CUTPLAN_PASSWORD=hunter2-hunter2")
	reports := filepath.Join(t.TempDir(), "plans")
	service := r.worker("--listen=127.0.0.1:0", "--log-format=json", "--report-dir", reports)
	address := service.says(`"pages":"http://([^"]+)"`)
	r.ask(`SELECT request_run()`)
	service.says("wrote reports")
	for _, name := range []string{"plan-1-MDF.pdf", "plan-1-MDF-labels.pdf"} {
		if pdf, err := os.ReadFile(filepath.Join(reports, name)); !strings.HasPrefix(string(pdf), "%PDF") {
			t.Errorf("%s is no PDF: %v", name, err)
		}
	}
	for _, c := range []struct {
		login, path string
		status      int
		body        string
	}{
		{"", "/healthz", http.StatusOK, "ok"},
		{"", "/readyz", http.StatusOK, "ok"},
		{"", "/metrics", http.StatusUnauthorized, ""},
		{"", "/", http.StatusUnauthorized, ""},
		{"any:hunter2-hunter2@", "/", http.StatusOK, "No run is scheduled"},
		{"any:hunter2-hunter2@", "/metrics", http.StatusOK, `cutplan_plan_waste_ratio{material="MDF"} 0.`},
	} {
		response, err := http.Get("http://" + c.login + address + c.path)
		r.check(err)
		body, err := io.ReadAll(response.Body)
		r.check(err)
		r.check(response.Body.Close())
		if response.StatusCode != c.status || !strings.Contains(string(body), c.body) {
			t.Errorf("%s: %s\n%s", c.path, response.Status, body)
		}
	}
	taken := r.worker("--listen", address)
	taken.exits(1)
	taken.says("another address")
	service.terminate()
}
