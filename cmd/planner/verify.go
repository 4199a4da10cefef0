package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
)

func init() { register(newVerifyCommand) }

// verdict is what verify prints as JSON.
type verdict struct {
	Valid bool   `json:"valid"`
	Fault string `json:"fault,omitempty"`
}

func newVerifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify JOB.json PLAN.json",
		Short: "Check any plan against its job",
		Long: `Check a plan against its job, from its geometry and in exact arithmetic: that
every pattern can be cut within the rules, that stock and quantities hold, and
that the plan's figures are true. The plan may come from any program.

Either file may be - for standard input. The exit status is 0 for a valid plan,
1 for an invalid one, and 2 if a file cannot be read.`,
		Example: `  planner verify job.json plan.json
  planner solve job.json | planner verify job.json -`,
		Args:              exactly("JOB.json", "PLAN.json"),
		ValidArgsFunction: completeJSON,
	}
	asJSON := cmd.Flags().Bool("json", false, "print the verdict as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		job, err := readInput(cmd, args[0], cutting.ReadJob)
		if err != nil {
			return err
		}
		plan, err := readInput(cmd, args[1], cutting.ReadPlan)
		if err != nil {
			return err
		}
		fault := cutting.Verify(job, plan)
		switch {
		case fault != nil && *asJSON:
			if err = printJSON(cmd.OutOrStdout(), verdict{Fault: fault.Error()}); err == nil {
				err = exitStatus(exitFailure)
			}
		case fault != nil:
			err = fmt.Errorf("the plan is invalid: %w", fault)
		case *asJSON:
			err = printJSON(cmd.OutOrStdout(), verdict{Valid: true})
		default:
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "valid: %s\n", describePlan(job, plan, nil))
		}
		return err
	}
	return cmd
}

// describePlan puts a plan's figures, and a bound if one is given, on one line.
func describePlan(job *cutting.Job, plan *cutting.Plan, bound *float64) string {
	text := fmt.Sprintf("%s in %s, %s", counted(plan.Sheets, sheetNoun(job.Kind)), counted(len(plan.Patterns), "pattern"),
		standing(job.Objective, plan.Value, plan.RelativeWaste, bound))
	if short := plan.ShortParts(); short > 0 {
		text += fmt.Sprintf(", %s short", counted(short, "part"))
	}
	return text
}
