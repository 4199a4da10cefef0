package main

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/planner"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

func init() { register(newServeCommand) }

// off is the value that turns --schedule or --listen off.
const off = "off"

type serveFlags struct {
	schedule, zone      string
	workers, threads    int
	keepDrafts          time.Duration
	reportDir           string
	reportOptions       *report.Options
	webhook             string
	webhookTimeout      time.Duration
	logFormat, logLevel string
}

func newServeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Plan on a schedule and on request, and serve the pages",
		Long: `Plan all open orders at each scheduled time, and whenever the pages or the SQL
function cutplan.request_run() ask. Serve the pages, /healthz, /readyz and
/metrics. Any number of services may share a database: each scheduled time gets
one run, and its materials are shared out among their workers.

The schedule is five cron fields (minute, hour, day, month, weekday), or @daily,
@hourly, "@every 15m" and the like. A time missed while no service was running
is caught up once.

SIGTERM or an interrupt saves the best plans so far, and exits with status 0.`,
		Example: `  planner serve
  planner serve --schedule "30 1 * * mon-fri" --timezone Europe/Lisbon --report-dir plans
  planner serve --schedule off --listen off --workers 4    one more machine of workers
  CUTPLAN_PASSWORD=... planner serve --listen :8080         pages for the whole plant`,
		Args: exactly(),
	}
	db, pages := databaseFlags(cmd), siteFlags(cmd)
	var f serveFlags
	flags := cmd.Flags()
	flags.StringVar(&f.schedule, "schedule", "0 2 * * *", "when to plan, or off")
	flags.StringVar(&f.zone, "timezone", "", "the plant's time `zone`, such as Europe/Lisbon (default the machine's)")
	flags.IntVar(&f.workers, "workers", 1, "materials to solve at once; 0 leaves them to other services")
	flags.IntVar(&f.threads, "threads", 0, "threads of a solve (default the cores, divided among the workers)")
	flags.DurationVar(&f.keepDrafts, "keep-drafts", 14*24*time.Hour, "how long a superseded draft is kept; 0 for ever")
	flags.StringVar(&f.reportDir, "report-dir", "", "write each new plan's PDF and labels to this `folder`")
	f.reportOptions = reportOptionFlags(cmd)
	flags.StringVar(&f.webhook, "webhook", "", "`URL` to POST each run's outcome to (default $CUTPLAN_WEBHOOK)")
	flags.DurationVar(&f.webhookTimeout, "webhook-timeout", 10*time.Second, "how long to wait for the webhook before trying again later")
	flags.StringVar(&f.logFormat, "log-format", "text", "text or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "debug, info, warn or error")
	_ = cmd.MarkFlagDirname("report-dir")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		service, err := f.service(cmd)
		if err != nil {
			return err
		}
		if err := pages.open(cmd); err != nil {
			return err
		}
		defer pages.close()
		if f.reportDir != "" {
			if err := os.MkdirAll(f.reportDir, 0o777); err != nil { //nolint:gosec // the user's umask decides who may read
				return cutting.BadInput("--report-dir: %w", err)
			}
		}
		db.log = service.Log
		err = db.connect(cmd, func(c connection) error {
			if err := c.prepare(cmd.Context()); err != nil {
				return err
			}
			return pages.serve(cmd.Context(), service, c)
		})
		if errors.Is(err, context.Canceled) && cmd.Context().Err() != nil {
			return nil // Told to stop while it was starting.
		}
		return err
	}
	return cmd
}

// service checks every flag, before anything is started or written.
func (f serveFlags) service(cmd *cobra.Command) (s *planner.Service, err error) {
	s = &planner.Service{Workers: f.workers, KeepDrafts: f.keepDrafts}
	if err := cmp.Or(checkCount("workers", f.workers), checkCount("threads", f.threads)); err != nil {
		return nil, err
	}
	s.Threads = cmp.Or(f.threads, max(1, runtime.GOMAXPROCS(0)/max(1, f.workers)))
	if f.keepDrafts < 0 {
		return nil, cutting.BadInput("--keep-drafts %s is negative", f.keepDrafts)
	}
	if s.Zone, err = loadZone(f.zone); err != nil {
		return nil, err
	}
	if f.schedule != off {
		if s.Schedule, err = planner.ParseSchedule(f.schedule, s.Zone); err != nil {
			return nil, cutting.BadInput("--%w", err)
		}
	}

	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, cutting.BadInput("--log-level %q is none of debug, info, warn, error", f.logLevel)
	}
	if f.logFormat != "text" && f.logFormat != "json" {
		return nil, cutting.BadInput("--log-format %q is neither text nor json", f.logFormat)
	}
	s.Log = planner.NewLog(cmd.ErrOrStderr(), f.logFormat == "json", level)

	if f.webhookTimeout <= 0 || f.webhookTimeout > time.Minute {
		return nil, cutting.BadInput("--webhook-timeout %s is not above 0 and at most 1m", f.webhookTimeout)
	}
	if address := cmp.Or(f.webhook, os.Getenv("CUTPLAN_WEBHOOK")); address != "" {
		if s.Webhook, err = planner.NewWebhook(address, f.webhookTimeout); err != nil {
			return nil, cutting.BadInput("%w", err)
		}
	}

	if f.reportDir != "" {
		s.Report = func(plan *store.StoredPlan) error {
			paths, err := saveReports(plan, f.reportDir, *f.reportOptions)
			if len(paths) > 0 {
				s.Log.Info("wrote reports", "plan", plan.ID, "files", strings.Join(paths, ", "))
			}
			return err
		}
	}
	return s, nil
}

// saveReports writes what the saw's operator needs of a plan.
func saveReports(plan *store.StoredPlan, dir string, options report.Options) ([]string, error) {
	formats := []report.Format{report.PDF}
	if plan.Parts > 0 {
		formats = append(formats, report.Labels)
	}
	return report.FromStored(plan).SaveTo(dir, options, formats...)
}
