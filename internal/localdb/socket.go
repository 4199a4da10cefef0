package localdb

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"strings"
)

const (
	socketName = ".s.PGSQL." + port
	// maxSocketPath is the limit of macOS, the least of the three systems.
	maxSocketPath = 103
)

// chooseSocketDir keeps the socket beside the data if it can. Otherwise it
// takes a temporary folder, and notes it for the other processes.
func (s *Server) chooseSocketDir() (string, error) {
	if noted, err := os.ReadFile(s.socketNote()); err == nil {
		// After a restart of the machine, anyone could have made that folder anew.
		if info, err := os.Lstat(string(noted)); err == nil && info.IsDir() && s.trusts(info) {
			return filepath.Join(string(noted), "run"), nil
		}
	}
	// A comma splits a list of hosts, and the rest mean something to the shell
	// that pg_ctl starts the server with.
	beside := filepath.Join(s.home, "run")
	plain := !strings.ContainsAny(filepath.ToSlash(beside), ",\"$`\\%\n")
	if plain && len(filepath.Join(beside, socketName)) <= maxSocketPath {
		return beside, nil
	}
	temp, err := os.MkdirTemp(shortTempDir(), "cutplan-")
	if err != nil {
		return "", err
	}
	if err := os.Chmod(temp, s.account.parentMode()); err != nil {
		return "", err
	}
	return filepath.Join(temp, "run"), os.WriteFile(s.socketNote(), []byte(temp), 0o600)
}

func (s *Server) trusts(info os.FileInfo) bool {
	uid, _ := owner(info)
	return uid == os.Geteuid() || s.account.borrowed && uid == s.account.uid
}

func (s *Server) socketNote() string { return filepath.Join(s.home, "socket-folder") }

// removeSocketDir tidies up after a server that has stopped.
func (s *Server) removeSocketDir() {
	if os.Remove(s.socketNote()) == nil {
		_ = os.Remove(s.socketDir)
		_ = os.Remove(filepath.Dir(s.socketDir))
	}
}

// listening is true from early in the server's start to the end of its stop.
func (s *Server) listening(ctx context.Context) bool {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", filepath.Join(s.socketDir, socketName))
	if err != nil {
		return false
	}
	_ = conn.Close()
	return true
}
