package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/localdb"
	"cutplan/internal/store"
)

// A database is the one that a command's flags and environment name.
type database struct {
	url     string
	dataDir string
	demo    bool
	// log hears of the private server's slow steps. Nil is a note on standard error.
	log *slog.Logger
}

// databaseFlags adds the flags that choose the database to a command and its children.
func databaseFlags(cmd *cobra.Command) *database {
	d := dataDirFlag(cmd)
	// The environment is not the flag's default, which help would print, password and all.
	cmd.PersistentFlags().StringVar(&d.url, "database-url", "", "PostgreSQL `URL` (default $DATABASE_URL, or else a private database)")
	cmd.PersistentFlags().BoolVar(&d.demo, "demo", false, "use the sample plant of planner demo")
	cmd.MarkFlagsMutuallyExclusive("database-url", "demo")
	return d
}

func dataDirFlag(cmd *cobra.Command) *database {
	d := &database{}
	cmd.PersistentFlags().StringVar(&d.dataDir, "data-dir", "", "`folder` of the private database (default $CUTPLAN_DATA_DIR, or else your data folder)")
	_ = cmd.MarkPersistentFlagDirname("data-dir")
	return d
}

// A connection is an open database.
type connection struct {
	*store.Store
	url string
	// private is nil for a server of the user's own.
	private *localdb.Server
}

// use opens the database for the length of work. A private one is started and
// migrated; any other must be up to date already.
func (d *database) use(cmd *cobra.Command, work func(*store.Store) error) error {
	return d.connect(cmd, func(c connection) error {
		if err := c.prepare(cmd.Context()); err != nil {
			return err
		}
		return work(c.Store)
	})
}

func (c connection) prepare(ctx context.Context) error {
	if c.private == nil {
		return c.CheckSchema(ctx)
	}
	_, _, err := c.Migrate(ctx)
	return err
}

// connect is use without a look at the schema. It also makes what the database
// refuses as wrong in itself, such as an unknown plan, bad input.
func (d *database) connect(cmd *cobra.Command, work func(connection) error) (err error) {
	defer func() {
		if refusal, ok := errors.AsType[*store.Refusal](err); ok && !refusal.Conflict {
			err = cutting.BadInput("%w", err)
		} else if _, output := errors.AsType[*os.PathError](err); output && errors.Is(err, syscall.EPIPE) {
			err = exitStatus(exitFailure)
		}
	}()
	// A reader that leaves early, as head does, must not kill this process
	// before it has stopped the private server.
	brokenPipe := make(chan os.Signal, 1)
	signal.Notify(brokenPipe, syscall.SIGPIPE)
	defer signal.Stop(brokenPipe)

	c := connection{url: cmp.Or(d.url, os.Getenv("DATABASE_URL"))}
	if c.url == "" || d.demo {
		if c.private, err = d.startPrivate(cmd); err != nil {
			return err
		}
		defer func() {
			if err := c.private.Close(); err != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "planner: the private database did not stop:", err)
			}
		}()
		c.url = c.private.URL(localdb.Database)
	} else if d.dataDir != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "planner: --data-dir is not used, because a database URL is set")
	}
	if c.Store, err = store.Open(cmd.Context(), c.url); err != nil {
		return err
	}
	defer c.Close()
	return work(c)
}

func (d *database) startPrivate(cmd *cobra.Command) (*localdb.Server, error) {
	dir, err := d.folder()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(dir); d.demo && errors.Is(err, os.ErrNotExist) {
		return nil, cutting.BadInput(`there is no sample plant in %s yet. Run "planner demo" first`, dir)
	}
	log := cmp.Or(d.log, slog.New(notes{cmd.ErrOrStderr(), slog.LevelInfo}))
	return localdb.Open(cmd.Context(), localdb.Options{Dir: dir, Disposable: d.demo, Log: log})
}

// folder is where the private database is. The demo has a server of its own.
func (d *database) folder() (dir string, err error) {
	if dir = cmp.Or(d.dataDir, os.Getenv("CUTPLAN_DATA_DIR")); dir == "" {
		if dir, err = localdb.DefaultDir(); err != nil {
			return "", err
		}
	}
	if d.demo {
		dir = filepath.Join(dir, "demo-plant")
	}
	return filepath.Abs(dir)
}

// notes is the log of a command that someone is watching: a plain line a record.
type notes struct {
	w    io.Writer
	from slog.Level
}

func (n notes) Enabled(_ context.Context, level slog.Level) bool { return level >= n.from }
func (n notes) WithAttrs([]slog.Attr) slog.Handler               { return n }
func (n notes) WithGroup(string) slog.Handler                    { return n }

func (n notes) Handle(_ context.Context, record slog.Record) error {
	line, separator := "planner: "+record.Message, ": "
	for attr := range record.Attrs {
		line, separator = line+separator+attr.Value.String(), ", "
	}
	_, err := fmt.Fprintln(n.w, line)
	return err
}
