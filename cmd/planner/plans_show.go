package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

func newPlansShowCommand(db *database) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "show PLAN",
		Short:   "Show a plan's figures, steps and order lines",
		Long:    `Show a plan's figures, steps and order lines. For drawings, see "planner report".`,
		Example: "  planner plans show 12\n  planner plans show latest --material MDF18 --json",
	}
	asJSON := jsonFlag(cmd)
	return onPlan(db, cmd, func(st *store.Store, id int64) error {
		stored, err := st.LoadPlan(cmd.Context(), id)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), showPlan(stored))
		}
		return showPlan(stored).print(cmd.OutOrStdout())
	})
}

// shownPlan has the names of the views plan_summary, plan_steps and plan_orders.
type shownPlan struct {
	store.PlanSummary
	Steps  []shownStep `json:"steps"`
	Orders []shownLine `json:"orders"`
}

type shownStep struct {
	Step          int            `json:"step"`
	StockCode     string         `json:"stock_code"`
	Length        cutting.Length `json:"length"`
	Width         cutting.Length `json:"width,omitempty"`
	Sheets        int64          `json:"sheets"`
	SheetsCut     int64          `json:"sheets_cut"`
	Books         int64          `json:"books"`
	PartsPerSheet int            `json:"parts_per_sheet"`
	RelativeWaste float64        `json:"relative_waste"`
}

type shownLine struct {
	OrderNo     string         `json:"order_no"`
	Line        int            `json:"line"`
	Label       string         `json:"label"`
	Length      cutting.Length `json:"length"`
	Width       cutting.Length `json:"width,omitempty"`
	Ordered     int64          `json:"ordered"`
	MinQuantity int64          `json:"min_quantity"`
	MaxQuantity int64          `json:"max_quantity"`
	Planned     int64          `json:"planned"`
	Short       int64          `json:"short"`
	Reason      cutting.Reason `json:"reason,omitempty"`
}

func showPlan(stored *store.StoredPlan) shownPlan {
	shown := shownPlan{PlanSummary: stored.PlanSummary, Steps: []shownStep{}}
	partAt := make(map[string]int)
	for i, part := range stored.Job.Parts {
		partAt[part.ID] = i
		line := stored.Lines[part.ID]
		shown.Orders = append(shown.Orders, shownLine{
			OrderNo: line.OrderNo, Line: line.Line, Label: line.Label, Length: part.Length, Width: part.Width,
			Ordered: line.Ordered, MinQuantity: part.Min, MaxQuantity: part.Max,
		})
	}
	for _, short := range stored.Plan.Short {
		line := &shown.Orders[partAt[short.ID]]
		line.Short, line.Reason = short.Quantity, short.Reason
	}
	stock := make(map[string]cutting.Stock)
	for _, line := range stored.Job.Stock {
		stock[line.ID] = line
	}
	for i, pattern := range stored.Plan.Patterns {
		sheet, used := stock[pattern.Stock], 0.0
		for _, placed := range pattern.Parts {
			shown.Orders[partAt[placed.ID]].Planned += pattern.Count
			used += stored.Job.Parts[partAt[placed.ID]].Area()
		}
		shown.Steps = append(shown.Steps, shownStep{
			Step: i + 1, StockCode: sheet.ID, Length: sheet.Length, Width: sheet.Width,
			Sheets: pattern.Count, SheetsCut: stored.Steps[i].SheetsCut, Books: stored.Steps[i].Books,
			PartsPerSheet: len(pattern.Parts), RelativeWaste: max(0, 1-used/sheet.Area()),
		})
	}
	return shown
}

func (p shownPlan) print(w io.Writer) error {
	proven := ""
	if p.Optimal {
		proven = ", proven best"
	}
	fmt.Fprintf(w, "Plan %d of %s is %s. Run %d made it on %s.\n%s from %s in %s: %s%s.\n",
		p.ID, printable(p.Material), p.Status, p.RunID, createdAt(p.PlanSummary),
		counted(p.Parts, "part"), counted(p.Sheets, sheetNoun(p.Kind)), counted(p.Patterns, "pattern"),
		standing(p.Objective, p.Value, p.RelativeWaste, p.Bound), proven)
	for _, warning := range p.Warnings {
		fmt.Fprintf(w, "Warning: %s.\n", printable(warning))
	}
	steps := table{{"step", "stock", "size", sheetNoun(p.Kind) + "s", "cut", "books", "parts each", "waste"}}
	for _, s := range p.Steps {
		steps = append(steps, []string{
			fmt.Sprint(s.Step), s.StockCode, report.FormatSize(s.Length, s.Width, p.Unit), fmt.Sprint(s.Sheets),
			fmt.Sprint(s.SheetsCut), fmt.Sprint(s.Books), fmt.Sprint(s.PartsPerSheet), percent(s.RelativeWaste),
		})
	}
	lines := table{{"order", "line", "label", "size", "min", "max", "planned", "short"}}
	for _, l := range p.Orders {
		short := ""
		if l.Short > 0 {
			short = fmt.Sprintf("%d (%s)", l.Short, strings.ReplaceAll(string(l.Reason), "_", " "))
		}
		lines = append(lines, []string{
			l.OrderNo, fmt.Sprint(l.Line), l.Label, report.FormatSize(l.Length, l.Width, p.Unit),
			fmt.Sprint(l.MinQuantity), fmt.Sprint(l.MaxQuantity), fmt.Sprint(l.Planned), short,
		})
	}
	fmt.Fprintln(w)
	if err := steps.print(w); err != nil {
		return err
	}
	fmt.Fprintln(w)
	return lines.print(w)
}
