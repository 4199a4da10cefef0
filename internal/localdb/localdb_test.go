//go:build unix

package localdb

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const holderVariable = "LOCALDB_TEST_HOLD"

// TestMain doubles as a second process, which holds the server until its input ends.
func TestMain(m *testing.M) {
	dir := os.Getenv(holderVariable)
	if dir == "" {
		os.Exit(m.Run())
	}
	s, err := Open(context.Background(), Options{Dir: dir, Disposable: true})
	if err == nil {
		fmt.Println(s.URL(Database))
		_, _ = io.Copy(io.Discard, os.Stdin)
		err = s.Close()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Server {
	t.Helper()
	s, err := Open(t.Context(), Options{Dir: dir, Disposable: true})
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

// ask runs statements and returns the last one's first value, if any.
func ask(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	defer func() { must(t, conn.Close(t.Context())) }()
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	must(t, err)
	if rows := results[len(results)-1].Rows; len(rows) > 0 {
		return string(rows[0][0])
	}
	return ""
}

func hold(t *testing.T, cmd *exec.Cmd, dir string) (url string, input io.Closer) {
	t.Helper()
	cmd.Env = append(os.Environ(), holderVariable+"="+dir)
	cmd.Stderr = os.Stderr
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	line, err := bufio.NewReader(output).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(line), input
}

func TestLifeOfAServer(t *testing.T) {
	t.Parallel()
	// A closed home, and a path that suits neither a socket nor a shell.
	home := filepath.Join(t.TempDir(), "home")
	must(t, os.Mkdir(home, 0o700))
	dir := filepath.Join(home, `a "b", $c`, strings.Repeat("é", 60))
	unfinished := filepath.Join(dir, "postgres", "cluster", "unfinished-X")
	must(t, os.MkdirAll(unfinished, 0o700))

	var servers [3]*Server
	var errs [3]error
	var starts sync.WaitGroup
	for i := range servers {
		starts.Go(func() { servers[i], errs[i] = Open(t.Context(), Options{Dir: dir, Disposable: true}) })
	}
	starts.Wait()
	for _, err := range errs {
		must(t, err)
	}
	last := servers[2]
	ask(t, last.URL(Database), "CREATE TABLE kept AS SELECT 'oak'")
	if got := ask(t, last.URL(Database), "SHOW listen_addresses"); got != "" {
		t.Errorf("listens on %q", got)
	}
	if _, err := os.Stat(unfinished); err == nil {
		t.Error("an unfinished cluster was left")
	}
	for _, private := range []string{home, last.socketDir} {
		info, err := os.Stat(private)
		must(t, err)
		if info.Mode().Perm() != 0o700 {
			t.Errorf("%s has mode %v", private, info.Mode())
		}
	}
	must(t, servers[0].Close())
	must(t, servers[1].Close())
	ask(t, last.URL(Database), "TABLE kept")
	must(t, last.Close())
	if _, err := os.Stat(filepath.Dir(last.socketDir)); err == nil || last.hasPIDFile() {
		t.Fatal("the last one out left the server or its socket behind")
	}

	t.Run("its owner is killed", func(t *testing.T) {
		owner := exec.Command(os.Args[0])
		url, _ := hold(t, owner, dir)
		started := ask(t, url, "INSERT INTO kept VALUES ('ash'); SELECT pg_postmaster_start_time()")
		must(t, owner.Process.Kill())
		_ = owner.Wait()
		s := open(t, dir)
		if got := ask(t, s.URL(Database), "SELECT pg_postmaster_start_time()"); got != started {
			t.Errorf("started at %s, and again at %s", started, got)
		}
		must(t, s.Close())
		if s.hasPIDFile() {
			t.Error("the server was not stopped")
		}
	})

	t.Run("it is killed", func(t *testing.T) {
		s := open(t, dir)
		text, err := os.ReadFile(s.pidFile())
		must(t, err)
		pid, err := strconv.Atoi(strings.Fields(string(text))[0])
		must(t, err)
		must(t, syscall.Kill(pid, syscall.SIGKILL))
		for s.listening(t.Context()) {
			time.Sleep(10 * time.Millisecond)
		}
		must(t, s.Revive(t.Context()))
		if got := ask(t, s.URL(Database), "SELECT count(*) FROM kept"); got != "2" {
			t.Errorf("%s rows are left of 2", got)
		}
	})

	t.Run("its version is not installed", func(t *testing.T) {
		version := filepath.Join(last.dataDir(), "PG_VERSION")
		original, err := os.ReadFile(version)
		must(t, err)
		for content, want := range map[string]string{"99\n": "written by PostgreSQL 99", "": "not a version"} {
			must(t, os.WriteFile(version, []byte(content), 0o600))
			if _, err := Open(t.Context(), Options{Dir: dir}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
		must(t, os.WriteFile(version, original, 0o600))
		if got := ask(t, open(t, dir).URL(Database), "SELECT count(*) FROM kept"); got != "2" {
			t.Errorf("%s rows are left of 2", got)
		}
	})
}

func TestOrdinaryUser(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp(shortTempDir(), "a b")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	holder := exec.Command(os.Args[0])
	if os.Geteuid() == 0 {
		program, err := os.ReadFile(os.Args[0])
		must(t, err)
		// A child forked meanwhile would keep the copy open for writing.
		syscall.ForkLock.RLock()
		err = os.WriteFile(filepath.Join(dir, "test"), program, 0o755)
		syscall.ForkLock.RUnlock()
		must(t, err)
		nobody := account{borrowed: true, uid: nobodyID, gid: nobodyID}
		must(t, nobody.makeDir(dir))
		holder = exec.Command(filepath.Join(dir, "test"))
		nobody.detach(holder)
	}
	url, input := hold(t, holder, dir)
	ask(t, url, "CREATE TABLE kept AS SELECT 'elm'")

	s := open(t, dir)
	must(t, input.Close())
	must(t, holder.Wait())
	output, err := exec.Command(s.Tool("psql"), "-XAtc", "TABLE kept", s.URL(Database)).CombinedOutput()
	if err != nil || string(output) != "elm\n" {
		t.Errorf("psql printed %q: %v", output, err)
	}
}

func TestDownload(t *testing.T) {
	var requests atomic.Int32
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		if !strings.HasPrefix(r.URL.Path, "/tampered/") {
			w.WriteHeader(http.StatusNotFound)
		}
		_, _ = io.WriteString(w, "not PostgreSQL")
	}))
	defer mirror.Close()
	t.Setenv(binVariable, t.TempDir())
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	defer func(usual string) { rootCache = usual }(rootCache)
	rootCache = t.TempDir()

	for _, c := range []struct {
		mirror, want string
		requests     int32
	}{
		{"off", "is off", 0},
		{mirror.URL + "/empty", "HTTP 404", 1},
		{mirror.URL + "/tampered", "SHA-256 mismatch", 1},
	} {
		t.Setenv(mirrorVariable, c.mirror)
		_, err := Open(t.Context(), Options{Dir: t.TempDir()})
		for _, want := range []string{c.want, "not installed", "apt install", "DATABASE_URL"} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("mirror %s: got %v, want %q", c.mirror, err, want)
			}
		}
		if got := requests.Swap(0); got != c.requests {
			t.Errorf("mirror %s: %d requests, want %d", c.mirror, got, c.requests)
		}
	}
}
