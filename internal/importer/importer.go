// Package importer turns users' files of orders, stock and materials into rows,
// and those into changes to the database or into a job.
//
// A file goes through four steps. Package grid makes cells of it. openTable
// finds the header, gives each column its field, and settles the conventions.
// The read methods make rows, in their material's unit. Last, the rows are
// matched with what is stored. Each step reports all that it finds wrong, and
// nothing is written unless all of them find nothing.
package importer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

// Kind is what a file holds.
type Kind string

// The kinds of file.
const (
	Orders    Kind = "orders"
	Stock     Kind = "stock"
	Materials Kind = "materials"
)

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = grid.MaxFileSize

// Options say what a file does not. The zero value asks for nothing.
type Options struct {
	// DryRun reports what would change, and writes nothing.
	DryRun bool
	// Material, Order and Quantity are for rows that give none.
	Material, Order string
	Quantity        int64
	// CreateMaterials adds unknown materials, where they would be refused.
	CreateMaterials bool
	// Unit is that of bare numbers and of created materials: mm, cm, m or in.
	Unit string
	// Map names columns, each as HEADER=FIELD or NUMBER=FIELD.
	Map []string
	// Sheet is the name or number of a workbook's sheet.
	Sheet string
	// Decimal is point or comma, and DateOrder dmy, mdy or ymd.
	Decimal, DateOrder string
	// Encoding is that of a text file with no byte-order mark.
	Encoding string
}

var (
	decimalMarks = map[string]notation.Mark{"point": notation.Point, ".": notation.Point, "comma": notation.Comma, ",": notation.Comma}
	dateOrders   = map[string]notation.DateOrder{"dmy": notation.DayFirst, "mdy": notation.MonthFirst, "ymd": notation.YearFirst}
)

func (o Options) check() error {
	switch unit := notation.UnitNamed(o.Unit); {
	case o.Unit != "" && (unit == 0 || unit == notation.Foot):
		return fmt.Errorf("--unit %q is not mm, cm, m or in", o.Unit)
	case o.Decimal != "" && decimalMarks[o.Decimal] == 0:
		return fmt.Errorf("--decimal %q is not point or comma", o.Decimal)
	case o.DateOrder != "" && dateOrders[o.DateOrder] == 0:
		return fmt.Errorf("--date-order %q is not dmy, mdy or ymd", o.DateOrder)
	case o.Quantity < 0 || o.Quantity > maxQuantity:
		return fmt.Errorf("--quantity %d is not from 1 to %d", o.Quantity, maxQuantity)
	}
	return nil
}

// Import reads a file and, unless it has errors or this is a dry run, writes
// all of it in one transaction. name is the file's, or "-" if it has none.
//
// Whatever is wrong with the file or the options is in the result's Errors.
// The error is for a database that fails.
func Import(ctx context.Context, db *store.Store, kind Kind, name string, r io.Reader, options Options) (*Result, error) {
	if vocabularies[kind] == nil {
		return nil, fmt.Errorf("%q is not orders, stock or materials", kind)
	}
	t := openTable(kind, name, r, options)
	result := t.newResult()
	if len(t.Errors) > 0 {
		return result, nil
	}
	err := db.Import(ctx, !options.DryRun, func(tx store.ImportTx) error {
		known, err := tx.Materials(ctx)
		if err != nil {
			return err
		}
		result = t.read(newCatalog(known))
		write := !options.DryRun
		switch kind {
		case Orders:
			return result.mergeOrders(ctx, tx, write)
		case Stock:
			return result.mergeStock(ctx, tx, write)
		}
		return result.mergeMaterials(ctx, tx, known, write)
	})
	if refusal, ok := errors.AsType[*store.Refusal](err); ok && !refusal.Conflict {
		result.fail(0, "%s", refusal.Message)
	} else if err != nil {
		return nil, err
	}
	slices.SortStableFunc(result.Errors, func(a, b Remark) int { return a.SourceLine - b.SourceLine })
	if len(result.Errors) > 0 {
		result.Added, result.Changed, result.Unchanged, result.Missing = 0, 0, 0, []string{}
	}
	result.Written = len(result.Errors) == 0 && !options.DryRun
	return result, nil
}

// read makes the rows. Materials that they create are added to the catalog.
func (t *table) read(known *catalog) *Result {
	result := t.newResult()
	switch {
	case len(t.Errors) > 0:
	case t.kind != Materials && !t.has(fieldMaterial) && t.options.Material == "":
		result.fail(0, "no column is recognised as the material: give --material, or --map COLUMN=material")
	case t.kind == Orders:
		t.readOrders(result, known)
	case t.kind == Stock:
		t.readStock(result, known)
	default:
		t.readMaterials(result, known)
	}
	return result
}
