package importer

import (
	"slices"
	"strings"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

// chooseColumns gives each field its one column, by the headers and, where a
// header has several meanings, by the values under it.
func (t *table) chooseColumns() {
	t.tellLengthFromLargura()
	t.pickBest()
	if t.kind != Materials {
		t.settleSizes()
		t.settleByValues()
	}
	for _, c := range t.columns {
		switch {
		case c.field == fieldNotes:
			t.notes = append(t.notes, c)
		case c.field == fieldType || c.field == fieldMaterialType || t.fields[c.field] == c:
		default:
			c.field = ""
		}
	}
	t.requireColumns()
	t.checkRowLengths()
}

// tellLengthFromLargura reads L as the width beside a C for comprimento.
func (t *table) tellLengthFromLargura() {
	letter := func(tier int) func(*column) bool {
		return func(c *column) bool { return c.field == fieldLength && c.tier == tier }
	}
	l := slices.IndexFunc(t.columns, letter(2*tierStep))
	if l >= 0 && slices.ContainsFunc(t.columns, letter(tierStep)) {
		t.columns[l].meaning = meaning{field: fieldWidth, tier: tierStep}
	}
}

func (t *table) pickBest() {
	ranked := slices.Clone(t.columns)
	slices.SortStableFunc(ranked, func(a, b *column) int {
		if a.tier != b.tier {
			return a.tier - b.tier
		}
		return a.place - b.place
	})
	for _, c := range ranked {
		best := t.fields[c.field]
		switch {
		case c.field == "" || c.field == fieldNotes || c.field == fieldType:
		case best == nil || t.isBlank(best) && best.tier != mappedTier && best.tier != rawTier:
			t.fields[c.field] = c
		case c.field == fieldIgnore || t.isBlank(c):
		case c.field == fieldLabel:
			if c.tier == 0 {
				c.meaning = meaning{field: fieldNotes, tier: tierStep}
			}
		case c.tier == best.tier && (c.place == best.place || c.field.isSize() || c.field == fieldQuantity || c.field == fieldDue):
			t.fail(t.header.Line, "the columns %s and %s (numbers %d and %d) could each be the %s: choose with --map NUMBER=%s",
				quote(best.name()), quote(c.name()), best.index+1, c.index+1, c.field, c.field)
		case best.tier == rawTier && best.fallback == nil:
			best.fallback = c
		}
	}
	delete(t.fields, fieldIgnore)
}

// recast makes the column of one field that of another, if that has none.
func (t *table) recast(from, to field) {
	if c := t.fields[from]; c != nil && t.fields[to] == nil {
		c.field, t.fields[to] = to, c
		delete(t.fields, from)
	}
}

// settleSizes reduces width, height and depth to a length and a width. Width
// beside height is the first dimension, along x.
func (t *table) settleSizes() {
	if t.fields[fieldLength] == nil && t.fields[fieldSize] != nil {
		delete(t.fields, fieldWidth)
	} else {
		t.recast(fieldWidth, fieldLength)
		t.recast(fieldHeight, fieldLength)
		t.recast(fieldHeight, fieldWidth)
		t.recast(fieldDepth, fieldWidth)
		t.recast(fieldHeight, fieldThickness)
		t.recast(fieldDepth, fieldThickness)
		delete(t.fields, fieldSize)
	}
	delete(t.fields, fieldHeight)
	delete(t.fields, fieldDepth)
}

func (t *table) settleByValues() {
	if c := t.fields[fieldPosition]; c != nil {
		if t.numbersLines(c) {
			t.recast(fieldPosition, fieldLine)
		} else {
			t.recast(fieldPosition, fieldLabel)
		}
		delete(t.fields, fieldPosition)
	}
	// "Material type" is a category in design programs, and the material itself elsewhere.
	if c := t.fields[fieldMaterialType]; c != nil && t.some(c, func(text string) bool {
		return !cutTypes[notation.Key(text)] && !barTypes[notation.Key(text)]
	}) {
		t.recast(fieldMaterialType, fieldMaterial)
	}
	// Other programs have a unit and a status too, which mean something else.
	if c := t.fields[fieldUnit]; c != nil && c.tier != mappedTier && !t.some(c, func(text string) bool { return notation.UnitNamed(text) != 0 }) {
		delete(t.fields, fieldUnit)
	}
	if c := t.fields[fieldStatus]; c != nil && c.tier != mappedTier && !t.some(c, func(text string) bool { return statusWords[notation.Key(text)] != "" }) {
		delete(t.fields, fieldStatus)
	}
	// "Nombre" is a name in Spanish and a count in French.
	if t.fields[fieldQuantity] == nil {
		for _, c := range t.columns {
			if key := notation.Key(c.header); (key == "nombre" || key == "number" || key == "units") && c.tier != mappedTier && t.holdsNumbers(c) {
				t.replace(c, fieldQuantity)
				break
			}
		}
	}
}

// replace gives a column a new field, and its old field to the next best column.
func (t *table) replace(c *column, to field) {
	if t.fields[c.field] == c {
		delete(t.fields, c.field)
		if next := slices.IndexFunc(t.columns, func(other *column) bool { return other != c && other.field == c.field }); next >= 0 {
			t.fields[c.field] = t.columns[next]
		}
	}
	c.field, t.fields[to] = to, c
}

// some says whether any value in a column passes a test.
func (t *table) some(c *column, test func(string) bool) bool {
	return slices.ContainsFunc(t.rows, func(row grid.Row) bool {
		text := row.At(c.index).Text
		return text != "" && test(text)
	})
}

func (t *table) isBlank(c *column) bool { return !t.some(c, func(string) bool { return true }) }

func (t *table) holdsNumbers(c *column) bool {
	return !t.isBlank(c) && !t.some(c, func(text string) bool { return !isNumeric(grid.Cell{Text: text}) })
}

// numbersLines says whether a column gives each row of an order a whole number of its own.
func (t *table) numbersLines(c *column) bool {
	seen := map[lineKey]bool{}
	for _, row := range t.rows {
		line, err := notation.ParseCount(row.At(c.index).Text, 0)
		key := lineKey{t.cell(row, fieldOrderNo).Text, line}
		if err != nil || line < 0 || line > maxInteger || seen[key] {
			return false
		}
		seen[key] = true
	}
	return true
}

func (t *table) cell(row grid.Row, f field) grid.Cell {
	if c := t.fields[f]; c != nil {
		return row.At(c.index)
	}
	return grid.Cell{}
}

func (t *table) has(fields ...field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return t.fields[f] != nil })
}

// isPackingSolver recognises that program's files, in which copies default to
// one, -1 is unlimited, and an item turns unless it is oriented.
func (t *table) isPackingSolver() bool {
	headers := []string{}
	for _, c := range t.columns {
		headers = append(headers, c.header)
	}
	return slices.Contains(headers, "ID") && slices.Contains(headers, "WIDTH") && slices.Contains(headers, "HEIGHT")
}

func (t *table) requireColumns() {
	missing := func(f field, otherwise string) {
		t.fail(t.header.Line, "no column is recognised as the %s among %s: name it with --map COLUMN=%s%s", f, listColumns(t.columns), f, otherwise)
	}
	if t.kind == Materials {
		if !t.has(fieldCode) {
			missing(fieldCode, "")
		}
		return
	}
	// A file may do without a width or a quantity, but not while a column of numbers goes unread.
	unread := slices.ContainsFunc(t.columns, func(c *column) bool { return c.field == "" && c.tier != mappedTier && t.holdsNumbers(c) })
	const orIgnore = ", or set the unread numbers aside with --map COLUMN=ignore"
	if !t.has(fieldLength, fieldSize) {
		missing(fieldLength, "")
	}
	if !t.has(fieldWidth, fieldSize) && unread && t.options.CreateMaterials {
		missing(fieldWidth, orIgnore)
	}
	switch {
	case t.has(fieldQuantity) || t.options.Quantity > 0:
	case t.isPackingSolver():
		t.options.Quantity = 1
	case t.kind == Orders:
		missing(fieldQuantity, ", or give --quantity 1 if each row is one part")
	case unread:
		missing(fieldQuantity, orIgnore)
	default:
		t.warn(0, "there is no quantity column, so new stock lines are unlimited")
	}
}

// checkRowLengths refuses rows with more cells than the header. A separator
// inside a value, such as a decimal comma, would shift the rest of the row.
func (t *table) checkRowLengths() {
	fitting := 0
	for _, row := range t.rows {
		if len(row.Cells) == len(t.columns) {
			fitting++
		}
	}
	t.rows = slices.DeleteFunc(t.rows, func(row grid.Row) bool {
		if len(row.Cells) <= len(t.columns) {
			return false
		}
		extra := rowText(grid.Row{Cells: row.Cells[len(t.columns):]})
		if extra == "" && (t.sheet.Separator != ',' || fitting == 0) {
			return false
		}
		t.misshapen = append(t.misshapen, remarkf(row.Line, "the row has %d cells and the header %d: put quotes around any value with a %q in it: %s",
			len(row.Cells), len(t.columns), string(t.sheet.Separator), quote(rowText(row))))
		return true
	})
}

func listColumns(columns []*column) string {
	var names []string
	for _, c := range columns[:min(len(columns), 50)] {
		if c.header != "" {
			names = append(names, quote(c.header))
		}
	}
	if names == nil {
		return "its unnamed columns"
	}
	return strings.Join(names, ", ")
}
