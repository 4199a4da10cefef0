// Package localdb runs a private PostgreSQL for a user who has named no other.
//
// The server listens on a Unix socket in a folder that only its user can enter.
// Any number of processes may use it at once: the first starts it and the last
// stops it. They count each other with a shared file lock, which the system
// drops when a process dies, so a killed process leaves nothing to repair: the
// next one finds the server running and takes over.
//
// Below the data folder:
//
//	postgres/control.lock  held alone while the server is started or stopped
//	postgres/users.lock    shared by every process that uses the server
//	postgres/server.log    the server's log
//	postgres/cluster/data  the data, which this package never deletes
//	postgres/run           the socket, unless the path is too long for one
package localdb

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// Database is the database that a private server is made with.
const Database = "cutplan"

const (
	superuser = "planner"
	// port only names the socket's file: nothing listens on TCP.
	port = "5432"
)

// Options say where the private server lives.
type Options struct {
	// Dir is the data folder. It is created if need be.
	Dir string
	// Disposable trades safety in a power cut for speed.
	Disposable bool
	// Log hears of slow steps, such as a download. Nil is silent.
	Log *slog.Logger
}

// Server is one process's hold on the private server.
type Server struct {
	options   Options
	home      string
	account   account
	programs  installation
	socketDir string

	mu    sync.Mutex
	users *fileLock
}

// DefaultDir is the data folder of a user who names none.
func DefaultDir() (string, error) {
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "cutplan"), nil
	}
	if dir := os.Getenv("LOCALAPPDATA"); runtime.GOOS == "windows" && dir != "" {
		return filepath.Join(dir, "cutplan"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("no folder for the private database (%w): give --data-dir", err)
	}
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Application Support", "cutplan"), nil
	}
	return filepath.Join(home, ".local", "share", "cutplan"), nil
}

// Open attaches to the server in options.Dir, creating and starting it first if
// need be. The caller must Close it.
func Open(ctx context.Context, options Options) (*Server, error) {
	if options.Log == nil {
		options.Log = slog.New(slog.DiscardHandler)
	}
	s := &Server{options: options}
	if err := s.open(ctx); err != nil {
		return nil, fmt.Errorf("the private database in %s cannot start: %w\n%s", options.Dir, errors.Join(err, s.Close()), advice)
	}
	return s, nil
}

const advice = `It needs PostgreSQL 15 or newer ("apt install postgresql", "dnf install postgresql-server", ` +
	`"brew install postgresql@17") and a --data-dir that you can write to. ` +
	`To use a server that you already have, set DATABASE_URL.`

func (s *Server) open(ctx context.Context) error {
	dir, err := filepath.Abs(s.options.Dir)
	if err != nil {
		return err
	}
	s.home = filepath.Join(dir, "postgres")
	if s.account, err = chooseAccount(s.clusterDir()); err != nil {
		return err
	}
	if err := os.MkdirAll(s.home, s.account.parentMode()); err != nil {
		return err
	}
	control, err := waitForLock(ctx, filepath.Join(s.home, "control.lock"), exclusive)
	if err != nil {
		return err
	}
	defer control.release()

	major, err := s.dataVersion()
	if err != nil {
		return err
	}
	if s.programs, err = findPrograms(ctx, major, s.account, s.options.Log); err != nil {
		return err
	}
	if major == 0 {
		if err := s.initialise(ctx); err != nil {
			return err
		}
	}
	if s.socketDir, err = s.chooseSocketDir(); err != nil {
		return err
	}
	if s.users, err = waitForLock(ctx, filepath.Join(s.home, "users.lock"), shared); err != nil {
		return err
	}
	return s.ensureRunning(ctx)
}

// URL is the superuser's address of a database on the server, for pgx and psql.
func (s *Server) URL(database string) string {
	query := url.Values{"host": {s.socketDir}, "port": {port}, "user": {superuser}, "sslmode": {"disable"}}
	// libpq does not read "+" as a space.
	return "postgres:///" + url.PathEscape(database) + "?" + strings.ReplaceAll(query.Encode(), "+", "%20")
}

// Tool is the path of a program, such as psql, of the server's own version.
func (s *Server) Tool(name string) string { return s.programs.path(name) }

// Revive starts the server again, at the same URL, if it has died.
func (s *Server) Revive(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.users == nil || s.listening(ctx) {
		return nil
	}
	control, err := waitForLock(ctx, filepath.Join(s.home, "control.lock"), exclusive)
	if err != nil {
		return err
	}
	defer control.release()
	s.options.Log.Warn("the private database has stopped: starting it again")
	return s.ensureRunning(ctx)
}

// Close lets go of the server, and stops it if no one else is using it.
func (s *Server) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.programs.release()
	if s.users == nil {
		return nil
	}
	// An interrupted command must still clean up, so this has its own deadline.
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	control, err := waitForLock(ctx, filepath.Join(s.home, "control.lock"), exclusive)
	s.users.release()
	s.users = nil
	if errors.Is(err, os.ErrNotExist) {
		return nil // The folder was removed, and PostgreSQL stops when it sees that.
	} else if err != nil {
		return err
	}
	defer control.release()

	alone, err := tryLock(filepath.Join(s.home, "users.lock"), exclusive)
	if err != nil || alone == nil {
		return err
	}
	defer alone.release()
	return s.stop(ctx)
}

func (s *Server) clusterDir() string { return filepath.Join(s.home, "cluster") }
func (s *Server) dataDir() string    { return filepath.Join(s.clusterDir(), "data") }
func (s *Server) logFile() string    { return filepath.Join(s.home, "server.log") }
