package localdb

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// account is the system user that the server runs as. PostgreSQL refuses root,
// so root borrows an unprivileged one.
type account struct {
	borrowed bool
	uid, gid int
}

// nobodyID serves where the system names no unprivileged user.
const nobodyID = 65534

func chooseAccount(clusterDir string) (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	if info, err := os.Stat(clusterDir); err == nil {
		if uid, gid := owner(info); uid != 0 {
			return account{borrowed: true, uid: uid, gid: gid}, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		a := account{borrowed: true}
		if a.uid, err = strconv.Atoi(found.Uid); err == nil {
			a.gid, err = strconv.Atoi(found.Gid)
		}
		return a, err
	}
	return account{borrowed: true, uid: nobodyID, gid: nobodyID}, nil
}

// entersByDescriptor says whether the account is handed its folders as open
// files. On Linux /proc/self/fd/N leads straight into such a folder, however
// closed the ones above it are, so root's home need not be opened to anyone.
func (a account) entersByDescriptor() bool { return a.borrowed && runtime.GOOS == "linux" }

// parentMode is the mode of a folder above one of the account's.
func (a account) parentMode() os.FileMode {
	if a.borrowed && !a.entersByDescriptor() {
		return 0o711
	}
	return 0o700
}

// makeDir makes a folder for the account alone.
func (a account) makeDir(path string) error {
	if err := os.MkdirAll(path, 0o700); err != nil || !a.borrowed {
		return err
	}
	return os.Lchown(path, a.uid, a.gid)
}

// process is a PostgreSQL program about to run as the account.
type process struct {
	*exec.Cmd
	account account
}

func (a account) process(ctx context.Context, program string, args ...string) process {
	cmd := exec.CommandContext(ctx, program, args...)
	// The user's PGDATA, PGPORT and the like are about some other server.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "PG") })
	cmd.Env = append(cmd.Env, "LC_ALL=C")
	a.detach(cmd)
	return process{cmd, a}
}

// reach returns the path by which the process can enter dir.
func (p process) reach(dir string) (string, error) {
	if !p.account.entersByDescriptor() {
		return dir, nil
	}
	file, err := os.Open(dir)
	if err != nil {
		return "", err
	}
	p.ExtraFiles = append(p.ExtraFiles, file)
	return fmt.Sprintf("/proc/self/fd/%d", 2+len(p.ExtraFiles)), nil
}

// close releases the folders opened by reach.
func (p process) close() {
	for _, file := range p.ExtraFiles {
		_ = file.Close()
	}
}

// run waits for the process, and puts what it printed into the error.
func (p process) run() error {
	if output, err := p.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", p.Path, err, strings.TrimSpace(string(output)))
	}
	return nil
}
