package localdb

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// patience covers crash recovery, or a last checkpoint, on a slow disk.
	patience = 5 * time.Minute
	// lingering is how long the processes of a server that has just stopped or
	// crashed may keep the next one from starting.
	lingering = 10 * time.Second
	// maxLogSize is the size at which a start begins a new log.
	maxLogSize = 8 << 20
)

// dataVersion is the major version that wrote the data, or 0 if there is none.
func (s *Server) dataVersion() (int, error) {
	if _, err := os.Lstat(s.dataDir()); errors.Is(err, os.ErrNotExist) {
		return 0, nil
	}
	text, err := os.ReadFile(filepath.Join(s.dataDir(), "PG_VERSION"))
	if err != nil {
		return 0, fmt.Errorf("its data is left as it is: %w", err)
	}
	major, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || major <= 0 {
		return 0, fmt.Errorf("its data is left as it is: PG_VERSION holds %q, which is not a version", text)
	}
	return major, nil
}

// initialise makes the cluster under another name and renames it when it is
// whole, so that an interrupted first start is never taken for data.
func (s *Server) initialise(ctx context.Context) error {
	s.options.Log.Info("creating a private database", "folder", s.options.Dir)
	if err := s.account.makeDir(s.clusterDir()); err != nil {
		return err
	}
	const prefix = "unfinished-"
	entries, err := os.ReadDir(s.clusterDir())
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			_ = os.RemoveAll(filepath.Join(s.clusterDir(), entry.Name()))
		}
	}
	name := prefix + rand.Text()
	initdb, err := s.program(ctx, "initdb", name,
		"--username", superuser, "--auth-local", "trust", "--auth-host", "reject", "--encoding", "UTF8", "--no-locale")
	if err != nil {
		return err
	}
	defer initdb.close()
	if s.options.Disposable {
		initdb.Args = append(initdb.Args, "--no-sync")
	}
	if err := initdb.run(); err != nil {
		return err
	}
	return os.Rename(filepath.Join(s.clusterDir(), name), s.dataDir())
}

// program prepares a PostgreSQL program to work on the named data folder.
func (s *Server) program(ctx context.Context, name, data string, args ...string) (process, error) {
	p := s.account.process(ctx, s.programs.path(name), args...)
	cluster, err := p.reach(s.clusterDir())
	// pg_ctl would pass a -D through the shell.
	p.Env = append(p.Env, "PGDATA="+filepath.Join(cluster, data))
	return p, err
}

// ensureRunning returns once the server takes queries. It may find one that a
// killed process left starting, running or stopping.
func (s *Server) ensureRunning(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var firstFailure time.Time
	for {
		var err error
		if s.listening(ctx) {
			if err = s.ensureDatabase(ctx); !passing(err) {
				return err
			}
		} else if err = s.start(ctx); err == nil {
			continue
		} else if firstFailure.IsZero() {
			firstFailure = time.Now()
		} else if time.Since(firstFailure) > lingering || !s.hasPIDFile() {
			return err
		}
		if stopped := pause(ctx, 100*time.Millisecond); stopped != nil {
			return errors.Join(stopped, err)
		}
	}
}

// passing is true of the errors of a server that is starting or stopping.
func passing(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return strings.HasPrefix(refusal.Code, "57P")
	}
	_, invalid := errors.AsType[*pgconn.ParseConfigError](err)
	return err != nil && !invalid
}

func (s *Server) ensureDatabase(ctx context.Context) error {
	const noSuchDatabase = "3D000"
	conn, err := pgconn.Connect(ctx, s.URL(Database))
	if err == nil {
		return conn.Close(ctx)
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != noSuchDatabase {
		return err
	}
	if conn, err = pgconn.Connect(ctx, s.URL("postgres")); err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, "CREATE DATABASE "+Database).Close(), conn.Close(ctx))
}

func (s *Server) start(ctx context.Context) error {
	s.clearStaleLocks()
	if err := s.account.makeDir(s.socketDir); err != nil {
		return err
	}
	// Killing pg_ctl would not stop the server, only hide it from Close.
	ctl, err := s.program(context.WithoutCancel(ctx), "pg_ctl", "data", "start", "--silent", "--wait", timeoutFlag())
	if err != nil {
		return err
	}
	defer ctl.close()
	socketDir, err := ctl.reach(s.socketDir)
	if err != nil {
		return err
	}
	settings := fmt.Sprintf(`-c listen_addresses= -p %s -k "%s"`, port, filepath.ToSlash(socketDir))
	if s.options.Disposable {
		settings += " -c fsync=off -c full_page_writes=off -c max_connections=300"
	}
	ctl.Args = append(ctl.Args, "-o", settings)

	if info, err := os.Stat(s.logFile()); err == nil && info.Size() > maxLogSize {
		_ = os.Rename(s.logFile(), s.logFile()+".old")
	}
	log, err := os.OpenFile(s.logFile(), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	ctl.Stdout, ctl.Stderr = log, log
	if err := ctl.Run(); err != nil {
		return fmt.Errorf("%w; %s ends:\n%s", err, s.logFile(), lastLines(s.logFile(), 6))
	}
	if !s.listening(ctx) {
		return fmt.Errorf("the server does not answer in %s", s.socketDir)
	}
	return nil
}

func (s *Server) stop(ctx context.Context) error {
	defer s.removeSocketDir()
	if !s.listening(ctx) {
		return nil
	}
	ctl, err := s.program(ctx, "pg_ctl", "data", "stop", "--mode=fast", "--silent", "--wait", timeoutFlag())
	if err != nil {
		return err
	}
	defer ctl.close()
	return ctl.run()
}

func timeoutFlag() string { return fmt.Sprintf("--timeout=%.0f", patience.Seconds()) }

func (s *Server) pidFile() string { return filepath.Join(s.dataDir(), "postmaster.pid") }

func (s *Server) hasPIDFile() bool {
	_, err := os.Stat(s.pidFile())
	return err == nil
}

// clearStaleLocks removes the lock files of a dead server. PostgreSQL does that
// itself unless the process id is still in use, as it is by a zombie, or by
// some other program after a container's restart.
func (s *Server) clearStaleLocks() {
	text, err := os.ReadFile(s.pidFile())
	if err != nil || runtime.GOOS != "linux" {
		return
	}
	pid, _, _ := strings.Cut(string(text), "\n")
	stat, err := os.ReadFile(filepath.Join("/proc", pid, "stat"))
	if err != nil {
		return
	}
	if _, state, found := strings.Cut(string(stat), " (postgres) "); !found || strings.HasPrefix(state, "Z") {
		_ = os.Remove(s.pidFile())
		_ = os.Remove(filepath.Join(s.socketDir, socketName+".lock"))
	}
}

func lastLines(path string, n int) string {
	text, err := os.ReadFile(path)
	if err != nil {
		return err.Error()
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}
