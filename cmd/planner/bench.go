package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/thesis"
)

func init() { register(newBenchCommand) }

const mostInstances = 10_000

func newBenchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "bench",
		Short:   "Run experiments on the optimizer",
		Example: "  planner bench thesis",
	}
	cmd.AddCommand(newThesisCommand())
	return cmd
}

func newThesisCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "thesis",
		Short: "Repeat the experiments of Rangel's 1990 thesis",
		Long: `Repeat the experiments of "O Problema do Corte Bidimensional" (Rangel, 1990) on
this program's simplex and pricing, and print them beside the published figures.

PROG1 cuts in two stages, PROG2 in three with strips as wide as a part, and PROG3
in three with strips of any width. Sheets are those of the linear relaxation.
The thesis's instances are lost, so new ones are drawn from its classes: compare
the gains, not the sheets. All but the times depend on the seed alone.`,
		Example: `  planner bench thesis
  planner bench thesis --seed 7 --instances 5 --json`,
		Args: exactly(),
	}
	seed := cmd.Flags().Uint64("seed", 1, "seed of the random instances")
	instances := cmd.Flags().Int("instances", 50, "instances of each class")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *instances < 2 || *instances > mostInstances {
			return cutting.BadInput("--instances %d: must be from 2 to %d", *instances, mostInstances)
		}
		results, err := thesis.Run(cmd.Context(), *seed, *instances)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(cmd.OutOrStdout(), results)
		default:
			return printThesis(cmd.OutOrStdout(), results)
		}
	}
	return cmd
}

func printThesis(w io.Writer, r *thesis.Results) error {
	example := table{{"PROGRAM", "SHEETS", "1990"}}
	for _, e := range r.Example {
		example = append(example, []string{e.Program, decimals(e.Sheets, 3), decimals(e.Published, 3)})
	}
	factors := table{{"CLASS", "INVERSE", "CHOLESKY", "OPTIMA DIFFER BY"}}
	for _, f := range r.Factors {
		factors = append(factors, []string{f.Class.String(), decimals(1e6*f.Inverse, 1), decimals(1e6*f.Cholesky, 1), fmt.Sprintf("%.0e", f.Difference)})
	}
	sample := fmt.Sprintf("means of %d instances, seed %d", r.Instances, r.Seed)
	for _, section := range []struct {
		title string
		rows  table
	}{
		{"The 9 x 9 example (the thesis misprints 37/6 as 6.165)", example},
		{"\nWork as the parts grow in number: " + sample, comparisonTable(r.Growth)},
		{"\nTwo stages against three: " + sample, comparisonTable(r.Comparisons)},
		{"\nThe two forms of the basis, under PROG3: microseconds a pivot", factors},
	} {
		if _, err := fmt.Fprintln(w, section.title); err != nil {
			return err
		}
		if err := section.rows.print(w); err != nil {
			return err
		}
	}
	return nil
}

// comparisonTable follows each of our figures with the published one.
func comparisonTable(comparisons []thesis.Comparison) table {
	t := table{{"CLASS", "PROGRAM", "SHEETS", "1990", "GAIN %", "1990", "ITERATIONS", "1990", "MS", "1990 S"}}
	printed := func(f thesis.Figure, scale float64, places int) string {
		if f.Published == nil {
			return "-"
		}
		return decimals(*f.Published*scale, places)
	}
	for _, c := range comparisons {
		labels := []string{c.Class.String(), "", ""}
		if c.Remark != "" {
			labels[1] = "  1990: " + c.Remark
		}
		for k, m := range c.Programs {
			t = append(t, []string{
				labels[k], m.Program, decimals(m.Sheets.Mean, 2), printed(m.Sheets, 1, 2),
				decimals(max(0, 100*m.Gain.Mean), 2), printed(m.Gain, 100, 2),
				decimals(m.Iterations.Mean, 1), printed(m.Iterations, 1, 1),
				decimals(1000*m.Seconds.Mean, 2), printed(m.Seconds, 1, 2),
			})
		}
	}
	return t
}

func decimals(value float64, places int) string { return strconv.FormatFloat(value, 'f', places, 64) }
