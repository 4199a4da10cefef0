package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"cutplan/internal/cutting"
	"cutplan/internal/importer"
	"cutplan/internal/report"
)

// ruleFlags stand for the columns of the same name in a file of materials, and
// take the same values. One marked as a switch may be given without a value.
var ruleFlags = []struct {
	name, usage string
	isSwitch    bool
}{
	{name: "kerf", usage: "`width` of the blade's cut (required without --materials)"},
	{name: "objective", usage: "`name`: relative_waste (the default), waste, sheets, cost or value"},
	{name: "stages", usage: "most `stages` of cuts, 0 for no limit (default 3)"},
	{name: "first-cut", usage: "`direction` of the first cuts: length, width or any (the default)"},
	{name: "trim-cut", usage: "a last cut that parts one part from waste is no stage (default true)", isSwitch: true},
	{name: "has-grain", usage: "parts do not turn unless their line says so", isSwitch: true},
	{name: "max-parts", usage: "most `parts` in a pattern"},
	{name: "max-part-types", usage: "most different `parts` in a pattern"},
	{name: "max-strips", usage: "most first-stage `strips`; needs --stages 2"},
	{name: "uniform-strips", usage: "each strip holds one kind of part; needs --stages 2", isSwitch: true},
	{name: "max-open-stacks", usage: "most `parts` begun and not finished at any step"},
	{name: "setup-sheets", usage: "what setting up a pattern costs, in `sheets`"},
	{name: "under-pct", usage: "`percent` that a line may be short, unless it has its own"},
	{name: "over-pct", usage: "`percent` that a line may be over, unless it has its own"},
	{name: "book-height", usage: "`sheets` cut at once (default 1)"},
	{name: "min-offcut-length", usage: "least `length` of a leftover worth keeping"},
	{name: "min-offcut-width", usage: "least `width` of a leftover worth keeping"},
	{name: "offcuts-first", usage: "use offcuts before other stock", isSwitch: true},
}

// fileJob is the flags with which solve takes lists of orders and stock in place of a job.
type fileJob struct {
	flags                    *pflag.FlagSet
	orders, stock, materials string
	material, trim, saveJob  string
	reading                  importer.Options
	stockSheet               string
	stockMap                 []string
}

func fileJobFlags(cmd *cobra.Command) *fileJob {
	own := &cobra.Command{}
	f := &fileJob{flags: own.Flags()}
	f.flags.StringVar(&f.orders, "orders", "", "CSV or XLSX `file` of order lines, in place of a job")
	f.flags.StringVar(&f.stock, "stock", "", "CSV or XLSX `file` of stock, with --orders")
	f.flags.StringVar(&f.materials, "materials", "", "CSV or XLSX `file` of materials, for the rules; a rule's flag overrides it")
	f.flags.StringVar(&f.material, "material", "", "the material to plan, if the orders have several")
	f.flags.StringVar(&f.trim, "trim", "", "`length` lost at each edge of all stock, in place of the file's")
	f.flags.StringVar(&f.saveJob, "save-job", "", "write the job that the files make to this JSON `file`, for planner verify")
	f.flags.Int64Var(&f.reading.Quantity, "quantity", 0, "quantity of order lines that give none")
	f.flags.StringVar(&f.stockSheet, "stock-sheet", "", "like --sheet, for the stock file")
	f.flags.StringArrayVar(&f.stockMap, "stock-map", nil, "like --map, for the stock file: `COLUMN=FIELD`")
	for _, rule := range ruleFlags {
		if rule.isSwitch {
			f.flags.Bool(rule.name, false, rule.usage)
		} else {
			f.flags.String(rule.name, "", rule.usage)
		}
	}
	readingFlags(own, &f.reading)
	f.flags.SortFlags = false
	cmd.Flags().AddFlagSet(f.flags)
	return f
}

// checkArgs accepts either one job, or files with their flags.
func (f *fileJob) checkArgs(cmd *cobra.Command, args []string) error {
	given := ""
	f.flags.VisitAll(func(flag *pflag.Flag) {
		// Beside a job, the unit is for its reports.
		if flag.Changed && (flag.Name != "unit" || len(args) == 0) {
			given = cmp.Or(given, flag.Name)
		}
	})
	switch {
	case given == "":
		return exactly("JOB.json")(cmd, args)
	case len(args) > 0:
		return fmt.Errorf("--%s cannot be used with the job %q, which has its own parts, stock and rules", given, args[0])
	case f.orders == "" || f.stock == "":
		return errors.New("--orders and --stock are both needed in place of a job")
	case f.materials == "" && !f.flags.Lookup("kerf").Changed:
		return errors.New("--kerf is required without --materials: give the width of the blade's cut, or --kerf 0")
	case f.orders == "-" && f.stock == "-" || f.materials == "-" && (f.orders == "-" || f.stock == "-"):
		return errors.New("only one file can come from standard input")
	}
	return nil
}

// readJob reads the job that checkArgs accepted, and what its reports say beyond it.
func (f *fileJob) readJob(cmd *cobra.Command, args []string) (*cutting.Job, report.Details, error) {
	if len(args) > 0 {
		job, err := readInput(cmd, args[0], cutting.ReadJob)
		return job, report.Details{Material: report.Material{Unit: f.reading.Unit}}, err
	}
	job, err := f.readFiles(cmd)
	if err != nil {
		return nil, report.Details{}, err
	}
	return job.Job, detailsOf(job), nil
}

func (f *fileJob) readFiles(cmd *cobra.Command) (*importer.Job, error) {
	for _, input := range f.paths() {
		if sameFile(f.saveJob, input) {
			return nil, cutting.BadInput("--save-job %s would replace the input %s", f.saveJob, input)
		}
	}
	files := importer.JobFiles{Material: f.material, Trim: f.trim, Rules: map[string]string{}, Today: time.Now()}
	for _, input := range []struct {
		path string
		file *importer.File
	}{{f.orders, &files.Orders}, {f.stock, &files.Stock}, {f.materials, &files.Materials}} {
		if input.path == "" {
			continue
		}
		var err error
		if *input.file, err = readTableFile(cmd, input.path); err != nil {
			return nil, err
		}
		input.file.Options = importer.Options{Unit: f.reading.Unit, Decimal: f.reading.Decimal, Encoding: f.reading.Encoding}
	}
	files.Orders.Options = f.reading
	files.Stock.Options.Sheet, files.Stock.Options.Map = f.stockSheet, f.stockMap
	for _, rule := range ruleFlags {
		if flag := f.flags.Lookup(rule.name); flag.Changed {
			files.Rules[strings.ReplaceAll(rule.name, "-", "_")] = flag.Value.String()
		}
	}
	job, remarks, err := importer.ReadJob(files)
	for _, remark := range remarks {
		fmt.Fprintln(cmd.ErrOrStderr(), printable(remark))
	}
	if err != nil || f.saveJob == "" {
		return job, err
	}
	var text bytes.Buffer
	if err := printJSON(&text, job.Job); err != nil {
		return nil, err
	}
	return job, os.WriteFile(f.saveJob, text.Bytes(), 0o666)
}

// paths lists the input files, which nothing may overwrite.
func (f *fileJob) paths() []string { return []string{f.orders, f.stock, f.materials} }
