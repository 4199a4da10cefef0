package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"cutplan/internal/report"
	"cutplan/internal/store"
)

func init() { register(newReportCommand) }

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report PLAN",
		Short: "Write a plan as a PDF, labels, a spreadsheet or a drawing",
		Long: `Write a stored plan for the shop floor, the office or another program.

PLAN is an id or "latest", which needs --material if the last run made several.

The report goes to --output, whole or not at all, or else to standard output.
On a terminal, a PDF or a workbook is saved in the current folder instead.`,
		Example: `  planner report latest --material MDF18 --output today.pdf
  planner report 12 --format labels --label-stock 100x50mm --output labels.pdf
  planner report 12 --format csv --table cuts
  planner report 12 --format dxf --step 3 --output step3.dxf
  planner report 12 --format job | planner solve - --time-limit 5m`,
	}
	var format report.Format
	options := reportOptionFlags(cmd)
	parsedFlag(cmd, "format", "pdf, html, labels, xlsx, csv, json, job, svg or dxf (default: by the name of --output, or else pdf)",
		&format, report.ParseFormat, "pdf", "html", "labels", "xlsx", "csv", "json", "job", "svg", "dxf")
	parsedFlag(cmd, "table", "the table of a CSV file: summary, stock, steps, parts, cuts, offcuts or orders (default: parts)",
		&options.Table, report.ParseTable, "summary", "stock", "steps", "parts", "cuts", "offcuts", "orders")
	output := cmd.Flags().StringP("output", "o", "", "the `file` to write, or a folder to write it in (default: standard output)")
	cmd.Flags().IntVar(&options.Step, "step", 0, "write only the step of this `number` (default: all)")
	return onPlan(databaseFlags(cmd), cmd, func(st *store.Store, id int64) error {
		stored, err := st.LoadPlan(cmd.Context(), id)
		if err != nil {
			return err
		}
		return writeReport(cmd, report.FromStored(stored), *output, format, *options)
	})
}

func writeReport(cmd *cobra.Command, doc *report.Document, output string, format report.Format, options report.Options) (err error) {
	toFile := output != "" && output != "-" && !isFolder(output)
	switch {
	case format != "":
	case toFile:
		if format, err = report.FormatOf(output); err != nil {
			return fmt.Errorf("%w, or give --format", err)
		}
	default:
		format = report.PDF
	}
	if toFile {
		return doc.Save(output, format, options)
	}
	binary := format == report.PDF || format == report.Labels || format == report.XLSX
	if output == "-" || output == "" && (!binary || !isTerminal(cmd.OutOrStdout())) {
		return doc.Write(cmd.OutOrStdout(), format, options)
	}
	paths, err := doc.SaveTo(filepath.Clean(output), options, format)
	for _, path := range paths {
		fmt.Fprintln(cmd.ErrOrStderr(), "Wrote", path)
	}
	return err
}

// isFolder reports whether a path is a folder, or is spelled as one.
func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || os.IsPathSeparator(path[len(path)-1])
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
