package main

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cutplan/internal/store/storetest"
)

// TestMain puts this binary on the PATH as planner, for tests that need a real process.
func TestMain(m *testing.M) {
	testscript.Main(withCluster{m}, map[string]func(){"planner": main})
}

// withCluster lets the tests use storetest.
type withCluster struct{ tests *testing.M }

func (w withCluster) Run() int { return storetest.Run(w.tests) }

// TestScripts runs the scripts that need no database.
func TestScripts(t *testing.T) {
	runScripts(t, "testdata/script", nil)
}

// runScripts runs each script in a folder, after setup if there is one. Scripts
// have one more command: "exits STATUS planner ARGS...".
func runScripts(t *testing.T, dir string, setup func(*testscript.Env) error) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir:   dir,
		Setup: setup,
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARGS...")
	}
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func TestTableAlignsFiguresRightAndKeepsTextOnItsLine(t *testing.T) {
	var text strings.Builder
	rows := table{{"material", "sheets", "note"}, {"Chêne\x1b\n", "7", ""}, {"合板", "1200000", "late"}}
	if err := rows.print(&text); err != nil {
		t.Fatal(err)
	}
	want := "material   sheets  note\nChêne           7\n合板      1200000  late\n"
	if text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &text, want)
	}
}
