package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

func init() { register(newPlansCommand) }

func newPlansCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plans",
		Short: "List, show, release, complete and cancel plans",
		Long: `A run makes a draft, which holds nothing and gives way to the next run's.
Release it to reserve its stock and cover its orders, and complete it when it
has been cut.

PLAN is an id or "latest", which needs --material if the last run made several.`,
		Example: `  planner plans list
  planner plans show latest --material MDF18
  planner plans release 12
  planner plans complete 12`,
	}
	db := databaseFlags(cmd)
	release := &cobra.Command{
		Use:   "release PLAN",
		Short: "Reserve a draft's stock and cover its orders",
		Long: `Reserve a draft's stock and cover its orders. It is refused, with the cause, if
orders or stock have changed so that the plan no longer holds.`,
		Example: "  planner plans release 12\n  planner plans release latest --material MDF18",
	}
	cancel := &cobra.Command{
		Use:     "cancel PLAN",
		Short:   "Cancel a draft or a released plan; what was cut stays booked",
		Example: "  planner plans cancel 12",
	}
	cmd.AddCommand(newPlansListCommand(db), newPlansShowCommand(db), changePlan(db, release, (*store.Store).Release),
		newPlansCompleteCommand(db), changePlan(db, cancel, (*store.Store).Cancel))
	return cmd
}

var planStatuses = []string{"draft", "released", "completed", "superseded", "cancelled"}

func newPlansListCommand(db *database) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List plans, the newest first",
		Example: "  planner plans list\n  planner plans list --status draft,released --material MDF18 --json",
		Args:    exactly(),
	}
	var filter store.PlanFilter
	cmd.Flags().StringVar(&filter.Material, "material", "", "list only this material's plans")
	cmd.Flags().IntVar(&filter.Limit, "limit", 100, "most plans to list; 0 for all")
	statuses := cmd.Flags().StringSlice("status", nil, "list only these: "+strings.Join(planStatuses, ", "))
	_ = cmd.RegisterFlagCompletionFunc("status", cobra.FixedCompletions(planStatuses, cobra.ShellCompDirectiveNoFileComp))
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if filter.Limit < 0 {
			return cutting.BadInput("--limit %d is negative", filter.Limit)
		}
		for _, status := range *statuses {
			if !slices.Contains(planStatuses, status) {
				return cutting.BadInput("--status %q is none of %s", status, strings.Join(planStatuses, ", "))
			}
			filter.Statuses = append(filter.Statuses, store.PlanStatus(status))
		}
		return db.use(cmd, func(st *store.Store) error {
			plans, err := st.Plans(cmd.Context(), filter)
			if err != nil {
				return err
			}
			if len(plans) == 0 && !*asJSON {
				_, err := fmt.Fprintln(cmd.ErrOrStderr(), `No plans. "planner run" plans the open orders.`)
				return err
			}
			if filter.Limit > 0 && len(plans) == filter.Limit && !cmd.Flags().Changed("limit") {
				defer fmt.Fprintf(cmd.ErrOrStderr(), "These are the newest %d. --limit 0 lists all.\n", len(plans))
			}
			headings := slices.Concat([]string{"plan", "material", "status"}, figureHeadings, []string{"created"})
			return printRows(cmd.OutOrStdout(), *asJSON, plans, headings, func(p store.PlanSummary) []string {
				return slices.Concat([]string{fmt.Sprint(p.ID), p.Material, string(p.Status)}, figureCells(p), []string{createdAt(p)})
			})
		})
	}
	return cmd
}

var figureHeadings = []string{"sheets", "patterns", "parts", "short", "waste", "bound"}

func figureCells(p store.PlanSummary) []string {
	bound := "-"
	if p.Bound != nil {
		if bound = figure(p.Objective, *p.Bound); p.Objective != cutting.RelativeWaste {
			bound += " (" + string(p.Objective) + ")"
		}
	}
	return []string{fmt.Sprint(p.Sheets), fmt.Sprint(p.Patterns), fmt.Sprint(p.Parts), fmt.Sprint(p.Short), percent(p.RelativeWaste), bound}
}

func createdAt(p store.PlanSummary) string { return p.CreatedAt.Local().Format("2006-01-02 15:04") }

func newPlansCompleteCommand(db *database) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "complete PLAN",
		Short: "Book a released plan, or one step of it, as cut",
		Long: `Book a released plan as cut: take its sheets from stock, and book its parts and
offcuts. --sheets is the total cut so far at the step, so repeating it changes
nothing.`,
		Example: "  planner plans complete 12\n  planner plans complete 12 --step 3 --sheets 8",
	}
	step := cmd.Flags().Int32("step", 0, "book only this step")
	sheets := cmd.Flags().Int32("sheets", 0, "sheets cut so far at --step (default all)")
	return changePlan(db, cmd, func(st *store.Store, ctx context.Context, id int64) error {
		hasStep, hasSheets := cmd.Flags().Changed("step"), cmd.Flags().Changed("sheets")
		switch {
		case hasStep && hasSheets:
			return st.CompleteStep(ctx, id, int(*step), new(int64(*sheets)))
		case hasStep:
			return st.CompleteStep(ctx, id, int(*step), nil)
		case hasSheets:
			return cutting.BadInput("--sheets needs --step")
		}
		return st.CompletePlan(ctx, id)
	})
}

// changePlan makes cmd apply a change to its PLAN, and say where that leaves it.
func changePlan(db *database, cmd *cobra.Command, change func(*store.Store, context.Context, int64) error) *cobra.Command {
	asJSON := cmd.Flags().Bool("json", false, "print the plan's figures as JSON")
	return onPlan(db, cmd, func(st *store.Store, id int64) error {
		if err := change(st, cmd.Context(), id); err != nil {
			return err
		}
		p, err := st.Summary(cmd.Context(), id)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), p)
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Plan %d of %s is %s, with %d of %s cut.\n",
			p.ID, printable(p.Material), p.Status, p.SheetsCut, counted(p.Sheets, sheetNoun(p.Kind)))
		return err
	})
}

// onPlan makes cmd take one PLAN, an id or "latest", and do work on it.
func onPlan(db *database, cmd *cobra.Command, work func(st *store.Store, id int64) error) *cobra.Command {
	cmd.Args = exactly("PLAN")
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"latest"}, cobra.ShellCompDirectiveNoFileComp)
	material := cmd.Flags().String("material", "", `the material whose plan "latest" means`)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		id, err := strconv.ParseInt(args[0], 10, 64)
		if err != nil && args[0] != "latest" {
			return cutting.BadInput(`plan %q is neither an id nor "latest"`, args[0])
		}
		return db.use(cmd, func(st *store.Store) (err error) {
			if args[0] == "latest" {
				if id, err = st.LatestPlan(cmd.Context(), *material); err != nil {
					return err
				}
			} else if *material != "" {
				if p, err := st.Summary(cmd.Context(), id); err != nil {
					return err
				} else if p.Material != *material {
					return cutting.BadInput("plan %d is for material %q, not %q", id, p.Material, *material)
				}
			}
			return work(st, id)
		})
	}
	return cmd
}
