package main

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
	"cutplan/internal/planner"
	"cutplan/internal/store"
)

func init() { register(newRunCommand) }

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Plan the open orders now, and wait",
		Long: `Make a draft plan for each material that has open demand, one after another, in
this process. A service may be running or not.

An interrupt saves the best plan so far for the material in hand, and leaves
the rest unplanned. The exit status is 1 if a material failed, and otherwise 3
if a plan leaves something short.`,
		Example: `  planner run
  planner run --material MDF18 --time-limit 5m
  planner run --json`,
		Args: exactly(),
	}
	db, asJSON := databaseFlags(cmd), jsonFlag(cmd)
	var p planner.Planner
	material := cmd.Flags().String("material", "", "plan only this material")
	cmd.Flags().DurationVar(&p.TimeLimit, "time-limit", 0, "time for each material (default the material's time_limit)")
	cmd.Flags().IntVar(&p.Threads, "threads", 0, "threads of a solve (default all cores)")
	zone := cmd.Flags().String("timezone", "", "the plant's time `zone`, whose date horizon_days counts from (default the machine's)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if p.TimeLimit <= 0 && cmd.Flags().Changed("time-limit") {
			return cutting.BadInput("--time-limit %s is not positive", p.TimeLimit)
		}
		if err := checkCount("threads", p.Threads); err != nil {
			return err
		}
		if p.Zone, err = loadZone(*zone); err != nil {
			return err
		}
		return db.use(cmd, func(st *store.Store) error {
			p.Store = st
			outcome, err := runWatched(cmd, &p, *material)
			if err != nil {
				return err
			}
			if *asJSON {
				err = printJSON(cmd.OutOrStdout(), outcome)
			} else {
				err = printOutcome(cmd.OutOrStdout(), outcome)
			}
			return cmp.Or(err, statusOf(outcome))
		})
	}
	return cmd
}

// checkCount refuses what can only be a slip of the finger.
func checkCount(flag string, n int) error {
	const most = 1024
	if n < 0 || n > most {
		return cutting.BadInput("--%s %d is not between 0 and %d", flag, n, most)
	}
	return nil
}

func loadZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(cmp.Or(name, "Local"))
	if err != nil {
		return nil, cutting.BadInput("--timezone %q is not a time zone, such as Europe/Lisbon or UTC", name)
	}
	return zone, nil
}

// runWatched makes a run with a progress line on the terminal.
func runWatched(cmd *cobra.Command, p *planner.Planner, material string) (planner.Outcome, error) {
	p.Log = slog.New(notes{cmd.ErrOrStderr(), slog.LevelWarn})
	p.Watch = func(material string, job *cutting.Job, limit time.Duration) (func(optimizer.Status), func()) {
		line := startProgress(cmd.ErrOrStderr(), limit)
		line.set(material)
		return func(s optimizer.Status) {
			line.set(material + ": " + standing(job.Objective, s.Value, s.RelativeWaste, s.Bound))
		}, line.stop
	}
	return p.Run(cmd.Context(), material)
}

func statusOf(outcome planner.Outcome) error {
	if outcome.Status == store.RunFailed {
		return exitStatus(exitFailure)
	} else if outcome.Short > 0 {
		return errShort
	}
	return nil
}

func printOutcome(w io.Writer, outcome planner.Outcome) error {
	if len(outcome.Materials) == 0 {
		_, err := fmt.Fprintln(w, "Nothing to plan: no material has open demand.")
		return err
	}
	rows := table{slices.Concat([]string{"material", "plan", "status"}, figureHeadings)}
	messages := ""
	for _, result := range outcome.Materials {
		switch plan := result.Plan; {
		case plan != nil:
			rows = append(rows, slices.Concat([]string{result.Material, fmt.Sprint(plan.ID), string(plan.Status)}, figureCells(*plan)))
		case result.Status == store.RunFailed:
			rows = append(rows, []string{result.Material, "-", "failed"})
		default:
			rows = append(rows, []string{result.Material, "-", "no plan"})
		}
		if result.Message != "" {
			messages += "\n" + printable(result.Material+": "+result.Message)
		}
	}
	if err := rows.print(w); err != nil || messages == "" {
		return err
	}
	_, err := fmt.Fprintln(w, messages)
	return err
}
