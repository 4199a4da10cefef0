package store

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// ImportTx is the transaction in which one file is compared with the tables and written.
type ImportTx struct {
	tx pgx.Tx
	// lock ends each query. It is empty in a dry run, which holds nobody up.
	lock string
}

// Import runs work in one transaction, and again after a deadlock. Imports that
// write take turns, so that two of the same file cannot both find it new.
func (s *Store) Import(ctx context.Context, write bool, work func(ImportTx) error) error {
	if !write {
		return s.read(ctx, func(tx pgx.Tx) error { return work(ImportTx{tx: tx}) })
	}
	return s.transact(ctx, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtextextended('cutplan import', 0))`); err != nil {
			return err
		}
		return work(ImportTx{tx: tx, lock: " FOR NO KEY UPDATE"})
	})
}

// Materials returns every material.
func (t ImportTx) Materials(ctx context.Context) ([]MaterialRow, error) {
	return column[MaterialRow](ctx, t.tx, `
		SELECT to_jsonb(m) || jsonb_build_object('time_limit', trim_scale(extract(epoch FROM time_limit)) || 's')
		FROM cutplan.materials m ORDER BY code`)
}

// StoredOrder is an order line, and how far it has come.
type StoredOrder struct {
	OrderRow
	// Begun is true if any part was ever released or cut, and Covered if not all of those were rejected.
	Begun, Covered bool
}

// Orders returns the lines of some orders, by order and line.
func (t ImportTx) Orders(ctx context.Context, numbers []string) ([]StoredOrder, error) {
	lines, err := gather(ctx, t.tx, func(row pgx.CollectableRow) (o StoredOrder, err error) {
		var outline []byte
		err = row.Scan(&o.OrderNo, &o.Line, &o.Material, &o.Label, &o.Length, &o.Width, &o.Quantity, &o.UnderPct, &o.OverPct,
			&o.CanRotate, &o.DueDate, &o.Priority, &o.Value, &o.Customer, &o.Notes, &outline, &o.Status, &o.Begun, &o.Covered)
		if err == nil && outline != nil {
			err = json.Unmarshal(outline, &o.Outline)
		}
		return o, err
	}, `
		SELECT order_no, line, material, label, length, width, quantity, under_pct::float8, over_pct::float8,
		       can_rotate, to_char(due_date, 'YYYY-MM-DD'), priority, value::float8, customer, notes, outline, status,
		       released + produced > 0, released + produced > rejected
		FROM cutplan.orders WHERE order_no = ANY($1) ORDER BY id`+t.lock, []any{numbers})
	// They were locked by id, as the plan functions lock them.
	slices.SortFunc(lines, func(a, b StoredOrder) int {
		return cmp.Or(strings.Compare(a.OrderNo, b.OrderNo), cmp.Compare(a.Line, b.Line))
	})
	return lines, err
}

// Stock returns the stock lines of some materials, oldest first.
func (t ImportTx) Stock(ctx context.Context, materials []string) ([]StockRow, error) {
	return column[StockRow](ctx, t.tx, `SELECT to_json(s) FROM cutplan.stock s WHERE material = ANY($1) ORDER BY id`+t.lock, materials)
}

// InUse says whether a material has any stock or orders.
func (t ImportTx) InUse(ctx context.Context, material string) (used bool, err error) {
	err = t.tx.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM cutplan.stock WHERE material = $1)
		    OR EXISTS (SELECT FROM cutplan.orders WHERE material = $1)`, material).Scan(&used)
	return used, err
}

// Insert adds rows to their table.
func Insert[R Row](ctx context.Context, t ImportTx, rows []*R) error {
	columns := strings.Join(Columns[R](), ", ")
	return sendRows(ctx, t, rows, fmt.Sprintf(
		`INSERT INTO %[1]s (%[2]s) SELECT %[2]s FROM json_populate_recordset(NULL::%[1]s, $1)`, layoutOf[R]().table, columns))
}

// Update sets some columns of stored rows, which it finds by their keys.
func Update[R Row](ctx context.Context, t ImportTx, rows []*R, columns []string) error {
	layout := layoutOf[R]()
	var set, same []string
	for _, name := range Columns[R]() {
		if slices.Contains(layout.key, name) {
			same = append(same, "t."+name+" = r."+name)
		} else if slices.Contains(columns, name) {
			set = append(set, name+" = r."+name)
		}
	}
	return sendRows(ctx, t, rows, fmt.Sprintf(`UPDATE %[1]s t SET %[2]s FROM json_populate_recordset(NULL::%[1]s, $1) r WHERE %[3]s`,
		layout.table, strings.Join(set, ", "), strings.Join(same, " AND ")))
}

// sendRows runs a statement on rows as JSON, a batch at a time to bound the
// memory of both sides. Unlike a temporary table, that needs no privilege.
func sendRows[R Row](ctx context.Context, t ImportTx, rows []*R, statement string) error {
	const batchSize = 5000
	// Each batch is encoded while the database writes the one before.
	written := make(chan error, 1)
	written <- nil
	for batch := range slices.Chunk(rows, batchSize) {
		encoded, err := json.Marshal(batch)
		if err = cmp.Or(<-written, err); err != nil {
			return err
		}
		go func() {
			_, err := t.tx.Exec(ctx, statement, encoded)
			written <- err
		}()
	}
	return <-written
}
