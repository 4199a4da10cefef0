package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

func init() { register(newSQLCommand) }

func newSQLCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sql [QUERY]",
		Short: "Run a query, or open psql, on the database in use",
		Long: `Run SQL on the database in use, with the schema cutplan on the search path.
Several statements run as one transaction. Without QUERY, they are read from
standard input, or, on a terminal, psql is opened.

With --json, each statement that has columns prints an array of objects.`,
		Example: `  planner sql "SELECT * FROM open_demand"
  planner sql --json "SELECT material, relative_waste FROM plan_summary"
  planner sql < orders.sql
  planner sql --demo`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	db, asJSON := databaseFlags(cmd), jsonFlag(cmd)
	showURL := cmd.Flags().Bool("url", false, "print the database's URL, less its password, for pg_dump and other clients; a private one answers only while another command holds it open")
	cmd.MarkFlagsMutuallyExclusive("url", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		input, isFile := cmd.InOrStdin().(*os.File)
		interactive := len(args) == 0 && isFile && term.IsTerminal(int(input.Fd()))
		var query string
		switch {
		case *showURL && len(args) > 0:
			return cutting.BadInput("--url takes no query")
		case len(args) > 0 && args[0] != "-":
			query = args[0]
		case !interactive && !*showURL:
			var err error
			if query, err = readInput(cmd, "-", readText); err != nil {
				return err
			}
		}
		if !interactive && !*showURL && strings.TrimSpace(query) == "" {
			return cutting.BadInput("there is no SQL to run: give a query, or a script on standard input")
		}
		return db.connect(cmd, func(c connection) error {
			if *showURL {
				address, _ := splitPassword(c.url)
				_, err := fmt.Fprintln(cmd.OutOrStdout(), address)
				return err
			}
			// A database that is behind may still be looked at.
			if err := c.prepare(cmd.Context()); errors.Is(err, store.ErrOlderSchema) {
				fmt.Fprintln(cmd.ErrOrStderr(), "planner:", err)
			} else if err != nil {
				return err
			}
			if interactive || hasPsqlCommand(query) && len(args) == 0 && !*asJSON {
				return psql(cmd, c, query)
			}
			results, err := c.Query(cmd.Context(), query)
			if err != nil {
				return err
			}
			return printResults(cmd.OutOrStdout(), results, *asJSON)
		})
	}
	return cmd
}

// readText reads UTF-8, or the UTF-16 with a mark that Windows tools write.
func readText(r io.Reader) (string, error) {
	text, err := io.ReadAll(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	if err == nil && (!utf8.Valid(text) || bytes.ContainsRune(text, 0)) {
		return "", cutting.BadInput("the text is not UTF-8: save it as that")
	}
	return string(text), err
}

// hasPsqlCommand is true of a script with a line such as \d or \copy, or a dump.
func hasPsqlCommand(script string) bool { return strings.Contains("\n"+script, "\n\\") }

func printResults(w io.Writer, results []store.Result, asJSON bool) error {
	printed := false
	for _, result := range results {
		var err error
		switch {
		case asJSON && len(result.Columns) == 0:
			continue
		case asJSON:
			err = printJSON(w, resultObjects(result))
		case len(result.Columns) == 0:
			_, err = fmt.Fprintln(w, result.Tag)
		default:
			if printed {
				fmt.Fprintln(w)
			}
			err = resultTable(result).print(w)
		}
		if printed = true; err != nil {
			return err
		}
	}
	if asJSON && !printed {
		return printJSON(w, []json.RawMessage{})
	}
	return nil
}

func resultTable(result store.Result) table {
	rows := make(table, 1, 1+len(result.Rows))
	for _, column := range result.Columns {
		rows[0] = append(rows[0], column.Name)
	}
	for _, values := range result.Rows {
		cells := make([]string, len(values))
		for i, value := range values {
			if value != nil {
				cells[i] = *value
			}
		}
		rows = append(rows, cells)
	}
	return rows
}

// resultObjects keeps the columns in order, and numbers to their last digit.
func resultObjects(result store.Result) []json.RawMessage {
	objects := make([]json.RawMessage, len(result.Rows))
	for r, values := range result.Rows {
		fields := make([]string, len(values))
		for i, column := range result.Columns {
			fields[i] = jsonString(column.Name) + ":" + jsonValue(column.Type, values[i])
		}
		objects[r] = json.RawMessage("{" + strings.Join(fields, ",") + "}")
	}
	return objects
}

func jsonValue(kind store.ColumnType, value *string) string {
	switch {
	case value == nil:
		return "null"
	case kind == store.BooleanColumn:
		return fmt.Sprint(*value == "t")
	case kind != store.TextColumn && json.Valid([]byte(*value)):
		return *value
	}
	return jsonString(*value)
}

func jsonString(text string) string {
	var quoted bytes.Buffer
	_ = printJSON(&quoted, text) // A string always encodes.
	return quoted.String()
}
