package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

// Result is the answer to one of a user's statements.
type Result struct {
	// Columns is empty for a statement that returns no rows.
	Columns []Column
	// Rows hold each value as psql shows it, and nil for null.
	Rows [][]*string
	// Tag is the server's summary, such as "UPDATE 3".
	Tag string
}

// Column is a column of a Result.
type Column struct {
	Name string
	Type ColumnType
}

// ColumnType tells apart the values that are aligned or encoded differently.
type ColumnType int

// The types of column. A boolean is "t" or "f"; a number may be NaN or infinite.
const (
	TextColumn ColumnType = iota
	NumberColumn
	BooleanColumn
	JSONColumn
)

// Query runs a user's statements, in one transaction unless they say otherwise,
// with the schema cutplan first on the search path.
func (s *Store) Query(ctx context.Context, sql string) ([]Result, error) {
	// The statements may change their session, so it is not one of the pool's.
	conn, err := pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close(context.WithoutCancel(ctx)) }()
	_, err = conn.Exec(ctx, `SELECT set_config('search_path', concat_ws(', ', 'cutplan', nullif(current_setting('search_path'), '')), false)`)
	if err != nil {
		return nil, err
	}
	var results []Result
	answers := conn.PgConn().Exec(ctx, sql)
	for answers.NextResult() {
		results = append(results, readResult(answers.ResultReader()))
	}
	if err := answers.Close(); err != nil {
		return nil, explain(err)
	}
	return results, nil
}

func readResult(reader *pgconn.ResultReader) Result {
	var result Result
	for _, field := range reader.FieldDescriptions() {
		result.Columns = append(result.Columns, Column{Name: field.Name, Type: columnType(field.DataTypeOID)})
	}
	for reader.NextRow() {
		values := make([]*string, len(result.Columns))
		for i, value := range reader.Values() {
			if value != nil {
				values[i] = new(string(value))
			}
		}
		result.Rows = append(result.Rows, values)
	}
	// An error here is also the error of all the statements.
	tag, _ := reader.Close()
	result.Tag = tag.String()
	return result
}

func columnType(oid uint32) ColumnType {
	switch oid {
	case pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.Float4OID, pgtype.Float8OID, pgtype.NumericOID:
		return NumberColumn
	case pgtype.BoolOID:
		return BooleanColumn
	case pgtype.JSONOID, pgtype.JSONBOID:
		return JSONColumn
	}
	return TextColumn
}
