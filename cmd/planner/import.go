package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/importer"
	"cutplan/internal/store"
)

func init() { register(newImportCommand) }

func newImportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import",
		Short: "Load orders, stock or materials from a spreadsheet or a CSV file",
		Long: `Load orders, stock or materials from CSV, TSV or XLSX, or from standard input (-).

A file is written whole or not at all, and every bad row is reported at once.
The same file twice changes nothing, and a corrected file updates its lines.`,
		Example: `  planner import template orders > orders.csv
  planner import orders orders.xlsx --dry-run
  planner import orders cutlist.csv --material MDF18 --order 1042
  planner import stock stock.csv --create-materials
  planner import orders erp.csv --map "Art. size A=length" --date-order dmy`,
	}
	db := databaseFlags(cmd)
	cmd.AddCommand(
		newImportKindCommand(importer.Orders, "Add or correct order lines", db),
		newImportKindCommand(importer.Stock, "Add stock lines, or set their counts", db),
		newImportKindCommand(importer.Materials, "Add materials, or change their rules", db),
		newTemplateCommand(),
	)
	return cmd
}

func newTemplateCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "template orders|stock|materials",
		Short:     "Print a CSV file to start from",
		Example:   "  planner import template stock > stock.csv",
		ValidArgs: []cobra.Completion{string(importer.Orders), string(importer.Stock), string(importer.Materials)},
		Args:      cobra.MatchAll(exactly("orders, stock or materials"), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), importer.Template(importer.Kind(args[0])))
			return err
		},
	}
}

func newImportKindCommand(kind importer.Kind, short string, db *database) *cobra.Command {
	var options importer.Options
	cmd := &cobra.Command{
		Use:               string(kind) + " FILE",
		Short:             short,
		Long:              short + ", from CSV, TSV or XLSX. FILE may be - for standard input.\n\n" + wrapList("Fields for --map:", importer.Fields(kind)),
		Example:           fmt.Sprintf("  planner import %[1]s %[1]s.xlsx --dry-run\n  planner import %[1]s %[1]s.csv", kind),
		Args:              exactly("FILE"),
		ValidArgsFunction: completeTables,
	}
	flags := cmd.Flags()
	flags.BoolVar(&options.DryRun, "dry-run", false, "show what was read and what would change, and write nothing")
	flags.StringVar(&options.Material, "material", "", "material of rows that name none")
	flags.BoolVar(&options.CreateMaterials, "create-materials", false, "add materials that are not known, instead of refusing them")
	flags.StringVar(&options.Order, "order", "", "order number of rows that have none (default: the file's name)")
	flags.Int64Var(&options.Quantity, "quantity", 0, "quantity of rows that give none")
	readingFlags(cmd, &options)
	// Every kind takes every flag, so that one script can serve all three.
	for _, name := range map[importer.Kind][]string{
		importer.Stock:     {"order", "date-order"},
		importer.Materials: {"order", "date-order", "material", "create-materials", "quantity"},
	}[kind] {
		flags.Lookup(name).Hidden = true
	}
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := readTableFile(cmd, args[0])
		if err != nil {
			return err
		}
		var result *importer.Result
		if err := db.use(cmd, func(st *store.Store) (err error) {
			result, err = importer.Import(cmd.Context(), st, kind, args[0], file.Content, options)
			return err
		}); err != nil {
			return err
		}
		printRemarks(cmd.ErrOrStderr(), file.Name, result, *asJSON)
		if *asJSON {
			err = result.WriteJSON(cmd.OutOrStdout())
		} else if len(result.Errors) == 0 {
			err = printImport(cmd.OutOrStdout(), result)
		}
		if err == nil && len(result.Errors) > 0 {
			err = cutting.BadInput("%s in %s: nothing was imported", counted(len(result.Errors), "error"), printable(file.Name))
		}
		return err
	}
	return cmd
}

// readingFlags adds the flags that settle how a file is read.
func readingFlags(cmd *cobra.Command, options *importer.Options) {
	flags := cmd.Flags()
	flags.StringArrayVar(&options.Map, "map", nil, "read a column, by header or number, as a field: `COLUMN=FIELD` (may be repeated)")
	flags.StringVar(&options.Sheet, "sheet", "", "name or number of the workbook's sheet (default: the one with the table)")
	flags.StringVar(&options.Encoding, "encoding", "", "encoding of a text file that is not Unicode or Windows-1252, such as windows-1250")
	choice := func(into *string, name, usage string, choices ...string) {
		flags.StringVar(into, name, "", usage+": "+strings.Join(choices, ", "))
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
	}
	choice(&options.Unit, "unit", "unit of bare numbers, and of materials created", "mm", "cm", "m", "in")
	choice(&options.Decimal, "decimal", "decimal mark, if the file leaves it open", "point", "comma")
	choice(&options.DateOrder, "date-order", "order of day, month and year, if the file leaves it open", "dmy", "mdy", "ymd")
}

func completeTables(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return []cobra.Completion{"csv", "tsv", "txt", "xlsx"}, cobra.ShellCompDirectiveFilterFileExt
}

// readTableFile reads no more of a file than it takes to see that it is too large.
func readTableFile(cmd *cobra.Command, path string) (importer.File, error) {
	data, err := readInput(cmd, path, func(r io.Reader) ([]byte, error) {
		data, err := io.ReadAll(io.LimitReader(r, importer.MaxFileSize+1))
		if err != nil {
			return nil, cutting.BadInput("%w", err)
		}
		return data, nil
	})
	if path == "-" {
		path = "standard input"
	}
	return importer.File{Name: path, Content: bytes.NewReader(data)}, err
}

// printRemarks writes to standard error. With JSON, which holds them all, it repeats only the errors and warnings.
func printRemarks(w io.Writer, name string, result *importer.Result, asJSON bool) {
	var text strings.Builder
	say := func(prefix string, remarks []importer.Remark) {
		for _, remark := range remarks {
			remark.Message = prefix + remark.Message
			text.WriteString(printable(remark.In(name)) + "\n")
		}
	}
	if !asJSON {
		say("skipped: ", result.Skipped)
	}
	if len(result.Unused) > 0 {
		say("columns not used: ", []importer.Remark{{Message: strings.Join(result.Unused, ", ")}})
	}
	say("warning: ", result.Warnings)
	say("", result.Errors)
	fmt.Fprint(w, text.String())
}

func printImport(w io.Writer, result *importer.Result) error {
	const previewRows = 20
	var text strings.Builder
	if !result.Written {
		var columns []string
		for _, c := range result.Columns {
			if c.Header != c.Field {
				columns = append(columns, printable(c.Header)+" = "+c.Field)
			}
		}
		if columns != nil {
			text.WriteString(wrapList("Columns:", columns) + "\n\n")
		}
		header, rows := result.Preview(previewRows)
		if err := table(slices.Insert(rows, 0, header)).print(&text); err != nil {
			return err
		}
		if more := result.Count() - len(rows); more > 0 {
			fmt.Fprintf(&text, "and %d more (--json prints all)\n", more)
		}
		text.WriteString("\n")
	}
	fmt.Fprintf(&text, "%s: %d added, %d changed, %d unchanged", counted(result.Count(), "row"), result.Added, result.Changed, result.Unchanged)
	if len(result.Skipped) > 0 {
		fmt.Fprintf(&text, "; %d more skipped", len(result.Skipped))
	}
	text.WriteString("\n")
	if len(result.NewMaterials) > 0 {
		fmt.Fprintf(&text, "New materials, with no kerf yet: %s\n", printable(strings.Join(result.NewMaterials, ", ")))
	}
	if len(result.Missing) > 0 {
		text.WriteString("Stored, missing from the file, and kept:\n")
	}
	for _, line := range result.Missing {
		text.WriteString("  " + printable(line) + "\n")
	}
	if !result.Written {
		text.WriteString("This was a dry run: nothing was written.\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// wrapList sets a list after its title, in lines that fit a terminal.
func wrapList(title string, items []string) string {
	const width = 80
	lines := []string{title}
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		if len(lines[len(lines)-1])+1+len(item) > width {
			lines = append(lines, " ")
		}
		lines[len(lines)-1] += " " + item
	}
	return strings.Join(lines, "\n")
}
