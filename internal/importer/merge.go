package importer

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"cutplan/internal/store"
)

// overlay returns a stored row with the columns that a file gives.
func overlay[Row store.Row](stored Row, row *Row, given []string) Row {
	for _, name := range given {
		store.Field(&stored, name).Set(store.Field(row, name))
	}
	return stored
}

// changes sorts a file's rows by what they do to the table.
type changes[Row store.Row] struct {
	result         *Result
	added, changed []*Row
}

// note counts a row, whose stored counterpart is nil if it is new, and says
// whether it changes anything.
func (c *changes[Row]) note(row, stored *Row) bool {
	if stored == nil {
		c.added = append(c.added, row)
		c.result.Added++
		return true
	}
	if !differ(row, stored, c.result.given...) {
		c.result.Unchanged++
		return false
	}
	c.changed = append(c.changed, row)
	c.result.Changed++
	return true
}

func differ[Row store.Row](a, b *Row, columns ...string) bool {
	return slices.ContainsFunc(columns, func(name string) bool {
		return !reflect.DeepEqual(store.Field(a, name).Addr().Interface(), store.Field(b, name).Addr().Interface())
	})
}

func (c *changes[Row]) save(ctx context.Context, tx store.ImportTx, write bool) error {
	if !write || len(c.result.Errors) > 0 {
		return nil
	}
	created := make([]*store.MaterialRow, len(c.result.created))
	for i := range created {
		created[i] = &c.result.created[i]
	}
	if err := store.Insert(ctx, tx, created); err != nil {
		return err
	}
	if err := store.Update(ctx, tx, c.changed, c.result.given); err != nil {
		return err
	}
	return store.Insert(ctx, tx, c.added)
}

func (r *Result) mergeOrders(ctx context.Context, tx store.ImportTx, write bool) error {
	numbers := map[string]bool{}
	for _, row := range r.Orders {
		numbers[row.OrderNo] = true
	}
	stored, err := tx.Orders(ctx, slices.Collect(maps.Keys(numbers)))
	if err != nil {
		return err
	}
	numberLines(r.Orders, stored, slices.Contains(r.given, string(fieldLabel)))

	unmatched, begun := make(map[lineKey]*store.StoredOrder, len(stored)), false
	for i, line := range stored {
		unmatched[lineKey{line.OrderNo, line.Line}] = &stored[i]
		begun = begun || line.OrderNo == r.namedByFile && (line.Begun || line.Status == "closed")
	}
	c, differs := changes[store.OrderRow]{result: r}, false
	for i := range r.Orders {
		row, key := &r.Orders[i], lineKey{r.Orders[i].OrderNo, r.Orders[i].Line}
		var before *store.OrderRow
		if line := unmatched[key]; line != nil {
			before = &line.OrderRow
			r.checkCorrection(row, line)
			delete(unmatched, key)
		}
		differs = c.note(row, before) && row.OrderNo == r.namedByFile || differs
	}
	for _, line := range stored {
		if unmatched[lineKey{line.OrderNo, line.Line}] != nil && line.Status != "cancelled" {
			r.Missing = append(r.Missing, fmt.Sprintf("order %s line %d: %d of %s %s", line.OrderNo, line.Line, line.Quantity,
				line.Material, sizeText(line.Length, line.Width))+labelText(line.Label))
		}
	}
	// With fewer rows and none changed, it could still be next week's shorter list.
	for key, line := range unmatched {
		differs = differs || key.order == r.namedByFile && line.Status != "cancelled"
	}
	if begun && differs {
		r.fail(0, "the file's name makes this order %s, which is already released or cut and had other lines: "+
			"give --order with a new number for new work, or --order %[1]s to correct that order", quote(r.namedByFile))
	} else if begun {
		r.warn(0, "the file is the same as order %s, which is already released or cut: to order it again, give --order with a new number", quote(r.namedByFile))
	}
	return c.save(ctx, tx, write)
}

func labelText(label *string) string {
	if label == nil {
		return ""
	}
	return " " + quote(*label)
}

// checkCorrection holds a row to what the line that it corrects allows.
func (r *Result) checkCorrection(row *store.OrderRow, line *store.StoredOrder) {
	// A file that still says "open" does not undo the cutting.
	if line.Status == "closed" && row.Status != "cancelled" || !slices.Contains(r.given, string(fieldStatus)) {
		row.Status = line.Status
	}
	if line.Status == "cancelled" && !slices.Contains(r.given, string(fieldStatus)) {
		r.warn(row.SourceLine, "order %s line %d is cancelled, and stays so", quote(row.OrderNo), row.Line)
	}
	if !line.Covered {
		return
	}
	if differ(row, &line.OrderRow, "material", "length", "width") || slices.Contains(r.given, "outline") && differ(row, &line.OrderRow, "outline") {
		r.fail(row.SourceLine, "order %s line %d is released or cut as %s %s, so it cannot become %s %s: enter the new part as another line or --order",
			quote(row.OrderNo), row.Line, line.Material, sizeText(line.Length, line.Width), row.Material, sizeText(row.Length, row.Width))
	}
}

func (r *Result) mergeStock(ctx context.Context, tx store.ImportTx, write bool) error {
	materials := map[string]bool{}
	for _, row := range r.Stock {
		materials[row.Material] = true
	}
	stored, err := tx.Stock(ctx, slices.Collect(maps.Keys(materials)))
	if err != nil {
		return err
	}
	codeStock(r.Stock, stored)

	unmatched := make(map[stockKey]*store.StockRow, len(stored))
	for i, line := range stored {
		unmatched[stockKey{line.Material, line.Code}] = &stored[i]
	}
	c := changes[store.StockRow]{result: r}
	for i := range r.Stock {
		row, key := &r.Stock[i], stockKey{r.Stock[i].Material, r.Stock[i].Code}
		if line := unmatched[key]; line != nil {
			if fault := trimFault(overlay(*line, row, r.given)); fault != "" {
				r.fail(row.SourceLine, "%s", fault)
			}
		}
		c.note(row, unmatched[key])
		delete(unmatched, key)
	}
	for _, line := range stored {
		if unmatched[stockKey{line.Material, line.Code}] != nil && valueOr(line.Quantity, 1) > 0 {
			r.Missing = append(r.Missing, fmt.Sprintf("stock %s/%s: %s", line.Material, line.Code, sizeText(line.Length, line.Width)))
		}
	}
	return c.save(ctx, tx, write)
}

func (r *Result) mergeMaterials(ctx context.Context, tx store.ImportTx, known []store.MaterialRow, write bool) error {
	stored := make(map[string]*store.MaterialRow, len(known))
	for i := range known {
		stored[known[i].Code] = &known[i]
	}
	c := changes[store.MaterialRow]{result: r}
	for i := range r.Materials {
		row := &r.Materials[i]
		before := stored[row.Code]
		if before != nil && before.Kind != row.Kind {
			used, err := tx.InUse(ctx, row.Code)
			if err != nil {
				return err
			} else if used {
				r.fail(row.SourceLine, "material %s has stock or orders, so its kind cannot change from %s to %s", quote(row.Code), before.Kind, row.Kind)
			}
		}
		c.note(row, before)
	}
	return c.save(ctx, tx, write)
}
