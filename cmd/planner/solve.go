package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
)

func init() { register(newSolveCommand) }

// mostThreads is far above any machine's cores, and below what its memory holds.
const mostThreads = 1024

func newSolveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve {JOB.json | --orders FILE --stock FILE}",
		Short: "Plan one job, with no database",
		Long: `Plan one job and print the plan's JSON. JOB.json may be - for standard input.
In place of a job, give lists of orders and stock as "planner import" reads
them, with the rules from --materials or from flags.

The search stops when the plan meets its bound or time is up. An interrupt ends
it early with the best plan so far. Every plan is verified before it is printed.
The exit status is 3 if the plan leaves something short.`,
		Example: `  planner solve job.json > plan.json
  planner solve job.json --report plan.pdf --report labels.pdf > plan.json
  planner solve --orders parts.xlsx --stock boards.csv --kerf 4 > plan.json
  planner solve job.json --time-limit 1m --threads 4
  planner solve job.json --work-limit 2000000 --seed 7 --threads 2`,
		ValidArgsFunction: completeJSON,
	}
	var options optimizer.Options
	flags := cmd.Flags()
	flags.DurationVar(&options.TimeLimit, "time-limit", 10*time.Second, "time for the whole command, such as 30s or 2m")
	flags.IntVar(&options.Threads, "threads", 0, "threads to search on (default: every core)")
	flags.Uint64Var(&options.Seed, "seed", 0, "seed of the search's random choices")
	flags.Int64Var(&options.WorkLimit, "work-limit", 0,
		"work for each thread, in units of about a microsecond: the plan repeats exactly, and the default time limit is lifted")
	reports := solveReportFlags(cmd)
	files := fileJobFlags(cmd)
	cmd.Args = files.checkArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		began := time.Now()
		if err := settleLimits(cmd, &options); err != nil {
			return err
		}
		if err := reports.check(append(files.paths(), args...)...); err != nil {
			return err
		}
		job, details, err := files.readJob(cmd, args)
		if err != nil {
			return err
		}
		plan, err := solveJob(cmd.Context(), job, options, began, cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		if err := cutting.WritePlan(cmd.OutOrStdout(), plan); err != nil {
			return err
		}
		if err := reports.write(job, plan, details); err != nil {
			return err
		}
		return sumUp(cmd.ErrOrStderr(), job, plan)
	}
	return cmd
}

func settleLimits(cmd *cobra.Command, options *optimizer.Options) error {
	const mostWork int64 = 1e15 // Thirty years.
	switch given := cmd.Flags().Changed; {
	case options.TimeLimit <= 0:
		return cutting.BadInput("--time-limit %s must be more than 0", options.TimeLimit)
	case options.Threads < 0 || options.Threads > mostThreads:
		return cutting.BadInput("--threads %d must be from 1 to %d, or 0 for every core", options.Threads, mostThreads)
	case given("work-limit") && (options.WorkLimit <= 0 || options.WorkLimit > mostWork):
		return cutting.BadInput("--work-limit %d must be from 1 to %d", options.WorkLimit, mostWork)
	case given("work-limit") && !given("time-limit"):
		options.TimeLimit = 0
	}
	return nil
}

// solveJob gives a verified plan in what is left of the time limit.
func solveJob(ctx context.Context, job *cutting.Job, options optimizer.Options, began time.Time, stderr io.Writer) (*cutting.Plan, error) {
	progress := startProgress(stderr, options.TimeLimit)
	defer progress.stop()
	options.Progress = func(s optimizer.Status) {
		news := counted(s.Sheets, sheetNoun(job.Kind)) + ", " + standing(job.Objective, s.Value, s.RelativeWaste, s.Bound)
		if s.Short > 0 {
			news += fmt.Sprintf(", %d short", s.Short)
		}
		progress.set(news)
	}
	if options.TimeLimit > 0 {
		// Verifying and printing take time in step with the plan, and that with the job.
		const perLine = 30 * time.Microsecond
		afterwards := 5*time.Millisecond + time.Duration(len(job.Parts))*perLine
		options.TimeLimit = max(time.Nanosecond, options.TimeLimit-time.Since(began)-afterwards)
	}
	plan, err := optimizer.Solve(ctx, job, options)
	if err == nil {
		err = cutting.Verify(job, plan)
	}
	if err != nil {
		return nil, fmt.Errorf("no valid plan was made. This is a fault in planner: please report it with the job: %w", err)
	}
	return plan, nil
}

// sumUp tells a person what the JSON says, and returns errShort if parts are short.
func sumUp(w io.Writer, job *cutting.Job, plan *cutting.Plan) error {
	proof := ""
	if plan.Optimal {
		proof = ", optimal"
	}
	fmt.Fprintf(w, "%s%s (%.1fs)\n", describePlan(job, plan, plan.Bound), proof, plan.Seconds)
	if len(plan.Short) == 0 {
		return nil
	}
	const mostListed = 10
	reasons := map[cutting.Reason]string{
		cutting.TooLarge: "it fits no stock",
		cutting.NoStock:  "the stock ran out",
		cutting.ByRules:  "the rules leave no way to cut it",
	}
	for _, s := range plan.Short[:min(len(plan.Short), mostListed)] {
		fmt.Fprintf(w, "short: %d of %q: %s\n", s.Quantity, s.ID, reasons[s.Reason])
	}
	if more := len(plan.Short) - mostListed; more > 0 {
		fmt.Fprintf(w, "short: %s\n", counted(more, "more line"))
	}
	for _, lack := range plan.MoreSheets {
		fmt.Fprintf(w, "needed: %s of %q\n", counted(lack.Sheets, "more "+sheetNoun(job.Kind)), lack.Stock)
	}
	return errShort
}
