package store

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Table is a table whose rows are added and edited one at a time, by a form.
type Table string

// The tables that have a form.
const (
	MaterialsTable Table = "materials"
	StockTable     Table = "stock"
	DefectsTable   Table = "stock_defects"
	OrdersTable    Table = "orders"
)

func (t Table) name() string { return pgx.Identifier{"cutplan", string(t)}.Sanitize() }

func (t Table) key() string {
	if t == MaterialsTable {
		return "code"
	}
	return "id"
}

func (t Table) missing(key string) error { return notFound("%s has no row %q", t, key) }

// Cell is a column's value as PostgreSQL reads it. The empty text is null.
type Cell struct{ Column, Text string }

// CellError is a refusal that one column is to blame for.
type CellError struct{ Column, Message string }

func (e *CellError) Error() string { return e.Column + ": " + e.Message }

// Cells reads some columns of a row as text: dates as 2027-03-31, and a
// material's time limit in seconds.
func (s *Store) Cells(ctx context.Context, table Table, key string, columns []string) ([]string, error) {
	row := "to_jsonb(t)"
	if table == MaterialsTable {
		row += " || jsonb_build_object('time_limit', extract(epoch FROM time_limit))"
	}
	texts, err := column[string](ctx, s.pool, fmt.Sprintf(`
		SELECT coalesce(CASE jsonb_typeof(v) WHEN 'number' THEN trim_scale(v::numeric)::text ELSE v #>> '{}' END, '')
		FROM %s t, unnest($2::text[]) WITH ORDINALITY c (name, place), LATERAL (SELECT (%s) -> c.name AS v) cell
		WHERE t.%s = $1 ORDER BY c.place`, table.name(), row, table.key()), key, columns)
	if err == nil && len(texts) == 0 {
		return nil, table.missing(key)
	}
	return texts, err
}

// AddRow inserts a row.
func (s *Store) AddRow(ctx context.Context, table Table, cells []Cell) error {
	columns, places, args := cellLists(cells)
	return blameCell(table, s.Exec(ctx, fmt.Sprintf(`INSERT INTO %s (%s) VALUES (%s)`, table.name(), columns, places), args...))
}

// ChangeRow writes the given cells of a row, and leaves the others as they
// now are: a count taken down by the saw survives an edit of the location.
func (s *Store) ChangeRow(ctx context.Context, table Table, key string, cells []Cell) error {
	if len(cells) == 0 {
		return nil
	}
	columns, places, args := cellLists(cells)
	return blameCell(table, s.transact(ctx, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, fmt.Sprintf(`UPDATE %s SET (%s) = ROW(%s) WHERE %s = $%d`,
			table.name(), columns, places, table.key(), len(args)+1), append(args, key)...)
		if err == nil && tag.RowsAffected() == 0 {
			return table.missing(key)
		}
		return err
	}))
}

// RemoveDefect deletes a defect of a stock line, if it is still there.
func (s *Store) RemoveDefect(ctx context.Context, stockID, defectID int64) error {
	return s.Exec(ctx, `DELETE FROM cutplan.stock_defects WHERE stock_id = $1 AND id = $2`, stockID, defectID)
}

func cellLists(cells []Cell) (columns, places string, args []any) {
	var names, marks []string
	for i, cell := range cells {
		names, marks = append(names, pgx.Identifier{cell.Column}.Sanitize()), append(marks, fmt.Sprintf("$%d", i+1))
		if cell.Text == "" {
			args = append(args, nil)
		} else {
			args = append(args, cell.Text)
		}
	}
	return strings.Join(names, ", "), strings.Join(marks, ", "), args
}

// cellErrors words the constraints that span several columns or rows.
var cellErrors = map[string]CellError{
	"materials_pkey":                  {"code", "Another material has this code."},
	"stock_material_code_key":         {"code", "The material already has stock with this code."},
	"orders_order_no_line_key":        {"line", "The order already has a line with this number."},
	"trim_leaves_some_length":         {"trim_left", "The left and right trims leave nothing of the length."},
	"trim_leaves_some_width":          {"trim_bottom", "The bottom and top trims leave nothing of the width."},
	"max_strips_needs_two_stages":     {"max_strips", "This needs sheets that are cut in two stages."},
	"uniform_strips_needs_two_stages": {"uniform_strips", "This needs sheets that are cut in two stages."},
}

// blameCell turns a broken constraint into a CellError.
func blameCell(table Table, err error) error {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return err
	}
	if known, ok := cellErrors[failure.ConstraintName]; ok {
		return &known
	}
	// PostgreSQL names a column's own check table_column_check.
	name, ofTable := strings.CutPrefix(failure.ConstraintName, string(table)+"_")
	if name, isCheck := strings.CutSuffix(name, "_check"); ofTable && isCheck {
		return &CellError{name, "This is outside what the field allows."}
	}
	return err
}
