//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

// hardNight cannot be proven, so its solve lasts as long as it is allowed to.
const hardNight = `
	INSERT INTO materials (code, kerf, setup_sheets, over_pct, time_limit) VALUES ('MDF', 4, 0.37, 10, '10 min');
	INSERT INTO stock (material, code, length, width, quantity) VALUES ('MDF', 'full', 2800, 2070, NULL);
	INSERT INTO orders (order_no, line, material, length, width, quantity)
	SELECT 'A', n, 'MDF', 300 + n * 397 % 900, 200 + n * 211 % 500, 5 + n * 7 % 30 FROM generate_series(1, 40) n`

const (
	hurry     = `UPDATE materials SET time_limit = '0.1 s'`
	inSolve   = `SELECT count(*) FROM run_history WHERE status = 'running' AND value IS NOT NULL`
	lapse     = `UPDATE run_materials SET lease_until = now(); UPDATE runs SET lease_until = now() WHERE lease_until IS NOT NULL`
	lastRun   = `SELECT status, attempt FROM run_history ORDER BY run_id DESC LIMIT 1`
	wholePlan = `SELECT p.status, p.parts = (SELECT sum(sheets) FROM plan_parts JOIN plan_steps USING (plan_id, step)) FROM plan_summary p`
)

// A rig is a database, and real planner processes on it.
type rig struct {
	testing.TB
	st  *store.Store
	env []string
}

func newRig(t testing.TB, statements ...string) rig {
	url := storetest.URL(t)
	r := rig{t, storetest.Connect(t, url), []string{"DATABASE_URL=" + url + "&password=hunter2"}}
	for _, sql := range statements {
		r.ask(sql)
	}
	return r
}

func (r rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r rig) ask(sql string) string {
	r.Helper()
	return storetest.Ask(r, r.st, sql)
}

func (r rig) await(sql, want string) {
	r.Helper()
	storetest.Await(r, r.st, sql, want)
}

type child struct {
	rig
	*exec.Cmd
	output string
}

func (r rig) start(args ...string) child {
	r.Helper()
	output, err := os.CreateTemp(r.TempDir(), "output")
	r.check(err)
	defer output.Close()
	c := child{r, exec.Command("planner", args...), output.Name()}
	c.Env, c.Stdout, c.Stderr = append(os.Environ(), r.env...), output, output
	r.check(c.Start())
	r.Cleanup(func() {
		c.kill()
		if said := c.said(); r.Failed() || strings.Contains(said, "hunter2") {
			r.Errorf("planner %s said:\n%s", args, said)
		}
	})
	return c
}

func (r rig) worker(args ...string) child {
	return r.start(append([]string{"serve", "--schedule=off", "--listen=off", "--threads=1", "--log-level=debug"}, args...)...)
}

func (c child) said() string {
	text, _ := os.ReadFile(c.output)
	return string(text)
}

// says waits for output that matches, and returns the last group.
func (c child) says(pattern string) string {
	c.Helper()
	for deadline := time.Now().Add(storetest.Patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(c.said()); match != nil {
			return match[len(match)-1]
		}
	}
	c.Fatalf("it never said %q", pattern)
	return ""
}

func (c child) kill() {
	_ = c.Process.Kill()
	_ = c.Wait()
}

func (c child) exits(want int) {
	c.Helper()
	defer time.AfterFunc(storetest.Patience, func() { _ = c.Process.Kill() }).Stop()
	if _ = c.Wait(); c.ProcessState.ExitCode() != want {
		c.Fatalf("%s, want exit status %d", c.ProcessState, want)
	}
}

func (c child) terminate() {
	c.Helper()
	c.check(c.Process.Signal(syscall.SIGTERM))
	c.exits(0)
}
