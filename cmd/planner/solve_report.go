package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/importer"
	"cutplan/internal/report"
)

// solveReports are the reports that solve writes beside the plan's JSON.
type solveReports struct {
	paths   []string
	formats []report.Format
	options *report.Options
}

func solveReportFlags(cmd *cobra.Command) *solveReports {
	r := &solveReports{options: reportOptionFlags(cmd)}
	cmd.Flags().StringArrayVar(&r.paths, "report", nil,
		"also write a report to this `file`, in the format that its name ends in: .pdf, -labels.pdf, .html, .xlsx, .csv, .json, .svg or .dxf (repeatable)")
	return r
}

// check finds what is wrong with the paths before a long solve, not after it.
// No report may replace one of the inputs.
func (r *solveReports) check(inputs ...string) error {
	for _, path := range r.paths {
		format, err := report.FormatOf(path)
		if err != nil {
			return fmt.Errorf("--report: %w", err)
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return cutting.BadInput("--report %s: there is no folder %s", path, filepath.Dir(path))
		}
		for _, input := range inputs {
			if sameFile(path, input) {
				return cutting.BadInput("--report %s would replace the input %s", path, input)
			}
		}
		r.formats = append(r.formats, format)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

func (r *solveReports) write(job *cutting.Job, plan *cutting.Plan, details report.Details) (failures error) {
	if len(r.paths) == 0 {
		return nil
	}
	details.Created = time.Now()
	doc := report.New(job, plan, details)
	for i, path := range r.paths {
		failures = errors.Join(failures, doc.Save(path, r.formats[i], *r.options))
	}
	return failures
}

// detailsOf is what the rows of users' files tell a report.
func detailsOf(job *importer.Job) report.Details {
	m := job.Material
	details := report.Details{
		Material: report.Material{Code: m.Code, Description: orZero(m.Description), Unit: m.Unit, Thickness: orZero(m.Thickness), HasGrain: m.HasGrain},
		Orders:   map[string]report.Order{}, Stock: map[string]report.Shelf{},
	}
	if m.Kerf == nil {
		details.Warnings = []string{"no kerf is set, so the plan allows nothing for the blade"}
	}
	for i, row := range job.OrderRows {
		order := report.Order{Customer: orZero(row.Customer), Notes: orZero(row.Notes)}
		order.Due, _ = time.Parse(time.DateOnly, orZero(row.DueDate)) // the zero time stands for no date
		if job.Numbered {
			order.Number, order.Line, order.Label = row.OrderNo, int(row.Line), orZero(row.Label)
		}
		details.Orders[job.Parts[i].ID] = order
	}
	for _, row := range job.StockRows {
		details.Stock[row.Code] = report.Shelf{Location: orZero(row.Location), IsOffcut: row.IsOffcut}
	}
	return details
}

func orZero[T any](optional *T) (value T) {
	if optional != nil {
		value = *optional
	}
	return value
}
