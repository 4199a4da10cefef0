// Planner plans the cutting of sheets, bars and reels, from a job file or as a
// service on PostgreSQL.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"cutplan/internal/cutting"
)

// The exit statuses.
const (
	exitDone     = 0
	exitFailure  = 1
	exitBadInput = 2
	exitShort    = 3
)

// exitStatus ends a command that has already said all that it has to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// errShort ends a command that made a plan which leaves something short.
const errShort = exitStatus(exitShort)

func main() {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // Under nohup, it stays ignored.
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// The first signal asks the command to finish. A second one ends it at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run is the whole program: it returns the exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	understood := false
	root := newRoot(func() { understood = true })
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra would read os.Args.
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	var status exitStatus
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, &status):
		return int(status)
	case !understood:
		fmt.Fprintf(stderr, "planner: %v\nSee '%s --help'.\n", err, command.CommandPath())
		return exitBadInput
	case errors.Is(err, context.Canceled) && ctx.Err() != nil:
		fmt.Fprintln(stderr, "planner: interrupted")
		return exitFailure
	}
	fmt.Fprintf(stderr, "planner: %v\n", err)
	if cutting.IsBadInput(err) {
		return exitBadInput
	}
	return exitFailure
}
