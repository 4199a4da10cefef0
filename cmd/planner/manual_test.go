package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/localdb"
	"cutplan/internal/store"
)

// TestManual runs the examples of the README and of docs/. Each page starts in an
// empty folder with an empty database, and its examples run in order:
//
//   - In a console block, each line that starts with "$ " is a command for sh. It
//     must succeed, or end in a comment such as "# exit status 2".
//   - An sql block runs on the page's database, or on the sample plant once the
//     page has run planner demo.
func TestManual(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the examples are written for a POSIX shell")
	}
	t.Parallel()
	cluster := startManualCluster(t)
	for i, page := range manualPages(t) {
		if len(page.examples) == 0 {
			continue
		}
		t.Run(filepath.Base(page.path), func(t *testing.T) {
			t.Parallel()
			cluster.runPage(t, page, fmt.Sprint("page_", i))
		})
	}
}

// manualCluster is one server for all pages. It is the sample plant's, so that
// --demo finds it, and the pages' own databases stand beside that plant.
type manualCluster struct {
	server  *localdb.Server
	dataDir string
	// demo is held by the page that is using the sample plant.
	demo sync.Mutex
	// planned is true once a copy of the sample plant has been kept.
	planned bool
}

func startManualCluster(t *testing.T) *manualCluster {
	// Not t.TempDir: under root the server runs as another user, who must be able to enter.
	dir, err := os.MkdirTemp("", "cutplan-manual-")
	mustSucceed(t, err)
	t.Cleanup(func() { mustSucceed(t, os.RemoveAll(dir)) })
	mustSucceed(t, os.Chmod(dir, 0o755))
	folder, err := (&database{dataDir: dir, demo: true}).folder()
	mustSucceed(t, err)
	server, err := localdb.Open(t.Context(), localdb.Options{Dir: folder, Disposable: true})
	mustSucceed(t, err)
	t.Cleanup(func() { mustSucceed(t, server.Close()) })

	c := &manualCluster{server: server, dataDir: dir}
	mustSucceed(t, c.execute(t, "postgres", "CREATE DATABASE migrated"))
	st, err := store.Open(t.Context(), server.URL("migrated"))
	mustSucceed(t, err)
	defer st.Close()
	_, _, err = st.Migrate(t.Context())
	mustSucceed(t, err)
	return c
}

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (c *manualCluster) execute(t *testing.T, database, sql string) error {
	conn, err := pgx.Connect(t.Context(), c.server.URL(database))
	if err != nil {
		return err
	}
	_, err = conn.Exec(t.Context(), sql)
	return errors.Join(err, conn.Close(t.Context()))
}

var (
	runsDemo       = regexp.MustCompile(`(?m)^(?:go run \./cmd/)?planner demo\b`)
	runsPlainDemo  = regexp.MustCompile(`^(?:go run \./cmd/)?planner demo *(?:#.*)?$`)
	expectedStatus = regexp.MustCompile(`# exit status (\d)`)
)

func (c *manualCluster) runPage(t *testing.T, page manualPage, own string) {
	mustSucceed(t, c.execute(t, "postgres", "CREATE DATABASE "+own+" TEMPLATE migrated"))
	folder, queried := t.TempDir(), own
	for _, e := range page.examples {
		if !e.isSQL && runsDemo.MatchString(e.text) && queried == own {
			c.demo.Lock()
			defer c.demo.Unlock()
			queried = localdb.Database
		}
		run := func() error { return c.shell(t, folder, own, e.text) }
		var err error
		switch {
		case e.isSQL:
			err = c.execute(t, queried, e.text)
		case runsPlainDemo.MatchString(e.text):
			err = c.planOnce(t, run)
		default:
			err = run()
		}
		if err != nil {
			t.Fatalf("%s:%d:\n%s\n%v", page.path, e.line, e.text, err)
		}
	}
}

// planOnce runs the demo the first time, and restores what it left ever after.
func (c *manualCluster) planOnce(t *testing.T, demo func() error) error {
	if c.planned {
		return errors.Join(
			c.execute(t, "postgres", "DROP DATABASE "+localdb.Database+" WITH (FORCE)"),
			c.execute(t, "postgres", "CREATE DATABASE "+localdb.Database+" TEMPLATE planned"))
	}
	if err := demo(); err != nil {
		return err
	}
	c.planned = true
	return c.execute(t, "postgres", "CREATE DATABASE planned TEMPLATE "+localdb.Database)
}

func (c *manualCluster) shell(t *testing.T, folder, database, command string) error {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.ReplaceAll(command, "go run ./cmd/planner", "planner"))
	cmd.Dir = folder
	cmd.Env = append(os.Environ(), "DATABASE_URL="+c.server.URL(database), "CUTPLAN_DATA_DIR="+c.dataDir)
	output, err := cmd.CombinedOutput()
	want := 0
	if stated := expectedStatus.FindStringSubmatch(command); stated != nil {
		want, _ = strconv.Atoi(stated[1])
	}
	if cmd.ProcessState.ExitCode() != want {
		return fmt.Errorf("%w, want exit status %d:\n%s", cmp.Or(err, errors.New("it succeeded")), want, output)
	}
	t.Logf("$ %s\n%s", command, output)
	return nil
}
