package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
)

// jsonFlag adds --json to a command that prints a table.
func jsonFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print JSON instead of a table")
}

// printJSON writes a result as indented JSON.
func printJSON[T any](w io.Writer, result T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// printRows writes a list as a table with the given headings, or as JSON.
func printRows[T any](w io.Writer, asJSON bool, rows []T, headings []string, cells func(T) []string) error {
	if asJSON {
		return printJSON(w, append([]T{}, rows...))
	}
	t := table{headings}
	for _, row := range rows {
		t = append(t, cells(row))
	}
	return t.print(w)
}

// A table is a row of headings, then rows of cells.
type table [][]string

// print lines the columns up: to the right where they hold only figures.
func (t table) print(w io.Writer) error {
	var widths []int
	var isText []bool
	for r, row := range t {
		for c, cell := range row {
			if c == len(widths) {
				widths, isText = append(widths, 0), append(isText, false)
			}
			widths[c] = max(widths[c], uniseg.StringWidth(printable(cell)))
			isText[c] = isText[c] || r > 0 && strings.Trim(cell, "0123456789.,%+-") != ""
		}
	}
	var text strings.Builder
	for _, row := range t {
		line := make([]string, len(row))
		for c, cell := range row {
			cell = printable(cell)
			padding := strings.Repeat(" ", widths[c]-uniseg.StringWidth(cell))
			if line[c] = padding + cell; isText[c] {
				line[c] = cell + padding
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// printable keeps a user's text on its line, and from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// percent shows a fraction as a percentage.
func percent(fraction float64) string { return fmt.Sprintf("%.2f%%", 100*fraction) }

// figure shows a value or a bound of an objective.
func figure(objective cutting.Objective, value float64) string {
	if objective == cutting.RelativeWaste {
		return percent(value)
	}
	return strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64)
}

// counted is a number and its noun: "1 sheet", "2 sheets".
func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// sheetNoun is what one piece of a job's stock is called.
func sheetNoun(kind cutting.Kind) string {
	if kind == cutting.Linear {
		return "bar"
	}
	return "sheet"
}
