package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/planner"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

func init() { register(newDemoCommand) }

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Plan a sample plant, in a database of its own",
		Long: `Load an invented joinery into a private database of its own, plan it, and write
the reports. Your own database is not touched, whatever DATABASE_URL says.

Other commands use the sample plant when given --demo. Each demo starts it afresh.`,
		Example: `  planner demo
  planner demo --serve
  planner plans list --demo`,
		Args: exactly(),
	}
	db, pages, asJSON := dataDirFlag(cmd), siteFlags(cmd), jsonFlag(cmd)
	db.demo = true
	serve := cmd.Flags().Bool("serve", false, "then serve the sample plant's pages, until interrupted")
	reportDir := cmd.Flags().String("report-dir", "", "`folder` for the reports (default beside the sample plant's database)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		if *serve {
			if pages.listen == off {
				return cutting.BadInput("--serve needs an address, not --listen off")
			}
			if err := pages.open(cmd); err != nil {
				return err
			}
			defer pages.close()
		}
		dir, err := db.folder()
		if err != nil {
			return err
		}
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return fmt.Errorf("%w. Give a --data-dir that you can write to", err)
		}
		return db.connect(cmd, func(c connection) error {
			if err := c.ResetToSample(ctx); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "Planning a sample joinery: two boards, glass and a bar.")
			outcome, err := runWatched(cmd, &planner.Planner{Store: c.Store}, "")
			if err = cmp.Or(ctx.Err(), err); err != nil {
				return err
			}
			reports := cmp.Or(*reportDir, filepath.Join(dir, "reports"))
			if err := saveDemoReports(ctx, c.Store, outcome, reports); err != nil {
				return err
			}
			if *asJSON {
				err = printJSON(cmd.OutOrStdout(), outcome)
			} else if err = printOutcome(cmd.OutOrStdout(), outcome); err == nil {
				err = printNextSteps(cmd.OutOrStdout(), reports, db.dataDir)
			}
			if err != nil || !*serve {
				return cmp.Or(err, statusOf(outcome))
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "\nThe pages are at %s until you press Ctrl-C.\n", pages.url())
			service := &planner.Service{Workers: 1}
			service.Log = planner.NewLog(cmd.ErrOrStderr(), false, slog.LevelWarn)
			return pages.serve(ctx, service, c)
		})
	}
	return cmd
}

func saveDemoReports(ctx context.Context, st *store.Store, outcome planner.Outcome, dir string) error {
	for _, result := range outcome.Materials {
		if result.Plan == nil {
			continue
		}
		plan, err := st.LoadPlan(ctx, result.Plan.ID)
		if err != nil {
			return err
		}
		if _, err := saveReports(plan, dir, report.Options{}); err != nil {
			return err
		}
	}
	return nil
}

func printNextSteps(w io.Writer, reports, dataDir string) error {
	folder := ""
	if strings.ContainsAny(dataDir, " \t\"$&()*;<>?[]`|#") {
		folder = " --data-dir '" + dataDir + "'"
	} else if dataDir != "" {
		folder = " --data-dir " + dataDir
	}
	// After "go run" there is no planner on the PATH.
	program := os.Args[0]
	if strings.Contains(program, "go-build") {
		program = "go run ./cmd/planner"
	}
	_, err := fmt.Fprintf(w, `
No plan for these orders can waste less than its bound.
Cutting diagrams and labels are in %[1]s

Try next:
  %[2]s sql --demo%[3]s "SELECT step, stock_code, sheets, books FROM plan_steps WHERE plan_id = 3"
  %[2]s plans show 3 --demo%[3]s
  %[2]s plans release 3 --demo%[3]s
  %[2]s demo --serve%[3]s
`, reports, program, folder)
	return err
}
