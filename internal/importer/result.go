package importer

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"cutplan/internal/store"
)

// Remark is something to say about a file, a line or a cell.
type Remark struct {
	// SourceLine is zero for a remark on the whole file.
	SourceLine int `json:"source_line"`
	// Column and Value are set for a remark on one cell. Message repeats them.
	Column  string `json:"column,omitempty"`
	Value   string `json:"value,omitempty"`
	Message string `json:"message"`
}

func (r Remark) String() string {
	if r.SourceLine == 0 {
		return r.Message
	}
	return fmt.Sprintf("line %d: %s", r.SourceLine, r.Message)
}

// In is the remark with the name of its file in front.
func (r Remark) In(file string) string {
	if r.SourceLine == 0 {
		return file + ": " + r.Message
	}
	return file + " " + r.String()
}

func remarkf(line int, format string, args ...any) Remark {
	return Remark{SourceLine: line, Message: fmt.Sprintf(format, args...)}
}

// quote shows a value as it was typed, inch marks included, unless it is long
// or has characters that a terminal would act on.
func quote(value string) string {
	const longest = 80
	if runes := []rune(value); len(runes) > longest {
		value = string(runes[:longest]) + "…"
	}
	if slices.ContainsFunc([]rune(value), func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(value)
	}
	return `"` + value + `"`
}

type findings struct {
	// Skipped are rows that are not data, or not to be cut.
	Skipped []Remark `json:"skipped"`
	// Errors, if there are any, kept the whole file from being written.
	Errors   []Remark `json:"errors"`
	Warnings []Remark `json:"warnings"`
}

func (f *findings) fail(line int, format string, args ...any) {
	f.Errors = append(f.Errors, remarkf(line, format, args...))
}

func (f *findings) warn(line int, format string, args ...any) {
	f.Warnings = append(f.Warnings, remarkf(line, format, args...))
}

// Column is a column of the file and the field that it was read as.
type Column struct {
	Header string `json:"header"`
	Field  string `json:"field"`
}

// Result is what was read from a file, and what importing it does.
type Result struct {
	// Kind says which of the three lists has the rows.
	Kind      Kind                `json:"kind"`
	Orders    []store.OrderRow    `json:"-"`
	Stock     []store.StockRow    `json:"-"`
	Materials []store.MaterialRow `json:"-"`
	findings

	Columns      []Column `json:"columns"`
	Unused       []string `json:"unused_columns"`
	NewMaterials []string `json:"new_materials"`

	Added     int `json:"added"`
	Changed   int `json:"changed"`
	Unchanged int `json:"unchanged"`
	// Missing describes stored lines of the file's orders, or stock of its
	// materials, that the file does not have. They are left as they are.
	Missing []string `json:"missing"`
	// Written is false after a dry run or an error.
	Written bool `json:"written"`

	// created are the materials that the rows bring with them.
	created []store.MaterialRow
	// namedByFile is the order, if any, that has its number from the name of the file.
	namedByFile string
	// given are the table's columns that the file has a say in.
	given []string
}

func (t *table) newResult() *Result {
	result := &Result{Kind: t.kind, Columns: []Column{}, Unused: []string{}, NewMaterials: []string{}, Missing: []string{}}
	result.Skipped = append([]Remark{}, t.Skipped...)
	result.Errors = append(append([]Remark{}, t.Errors...), t.misshapen...)
	result.Warnings = append([]Remark{}, t.Warnings...)
	for _, c := range t.columns {
		if c.field != "" {
			result.Columns = append(result.Columns, Column{c.name(), string(c.field)})
		} else if c.header != "" || !t.isBlank(c) {
			result.Unused = append(result.Unused, c.name())
		}
	}
	return result
}

// Count is the number of rows that were read without error.
func (r *Result) Count() int { return len(r.Orders) + len(r.Stock) + len(r.Materials) }

// WriteJSON writes the result with its rows, of whichever kind, under "rows".
// It goes a row at a time: the text of a long file outweighs its rows.
func (r *Result) WriteJSON(w io.Writer) error {
	rest, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "{\n  \"rows\": [")
	if err := errors.Join(writeRows(out, r.Orders), writeRows(out, r.Stock), writeRows(out, r.Materials)); err != nil {
		return err
	}
	fmt.Fprintf(out, "],%s\n", rest[len("{"):])
	return out.Flush()
}

func writeRows[Row store.Row](w io.Writer, rows []Row) error {
	for i := range rows {
		encoded, err := json.Marshal(&rows[i])
		if err != nil {
			return err
		}
		end := ","
		if i == len(rows)-1 {
			end = "\n  "
		}
		fmt.Fprintf(w, "\n    %s%s", encoded, end)
	}
	return nil
}

// Preview returns up to limit rows as text, in the columns that the file gives.
func (r *Result) Preview(limit int) (header []string, rows [][]string) {
	switch r.Kind {
	case Stock:
		return preview(r.Stock, limit, r.given)
	case Materials:
		return preview(r.Materials, limit, r.given)
	}
	return preview(r.Orders, limit, r.given)
}

func preview[Row store.Row](all []Row, limit int, given []string) (header []string, rows [][]string) {
	header = append([]string{"source_line"}, given...)
	for i := range all[:min(limit, len(all))] {
		cells := make([]string, len(header))
		for j, name := range header {
			encoded, _ := json.Marshal(store.Field(&all[i], name).Interface())
			if json.Unmarshal(encoded, &cells[j]) != nil {
				cells[j] = string(encoded)
			}
		}
		rows = append(rows, cells)
	}
	return header, rows
}
