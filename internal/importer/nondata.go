package importer

import (
	"slices"
	"strings"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

// dropNonData sets aside the rows that are not meant to be cut or stocked, and lists them.
func (t *table) dropNonData() {
	kept, hidden := t.rows[:0], 0
	for _, row := range t.rows {
		if reason := t.whyNotData(row, kept); reason != "" {
			t.Skipped = append(t.Skipped, Remark{SourceLine: row.Line, Message: reason})
			continue
		}
		if kept = append(kept, row); row.Hidden {
			hidden++
		}
	}
	if t.rows = kept; hidden > 0 {
		t.warn(0, "rows that are hidden or filtered out in the sheet were read too: %d", hidden)
	}
}

func (t *table) whyNotData(row grid.Row, before []grid.Row) string {
	filled, first, hasSize := 0, -1, false
	for i, cell := range row.Cells {
		if cell.Text == "" {
			continue
		}
		if filled++; first < 0 {
			first = i
		}
		hasSize = hasSize || i < len(t.columns) && t.columns[i].field.isSize() && strings.ContainsAny(cell.Text, "0123456789")
	}
	text := row.Cells[first].Text
	switch {
	case t.repeatsHeader(row):
		return "a repeated header"
	case t.isTotal(row, hasSize, before):
		return "a total: " + quote(rowText(row))
	case !hasSize && strings.Trim(rowText(row), "-=_*+|:` ") == "":
		return "a dividing line"
	case strings.HasPrefix(text, "# ") && !hasSize:
		return "a comment: " + quote(rowText(row))
	case t.kind == Materials:
		return ""
	case filled == 1 && !isNumeric(row.Cells[first]):
		return "a heading or a remark, with no size or quantity: " + quote(text)
	case filled == 1 && !hasSize && len(before) > 1 && sumsColumn(row, first, before):
		return "a total: " + quote(text)
	}
	return t.whyNotCut(row)
}

func (t *table) repeatsHeader(row grid.Row) bool {
	for i, cell := range t.header.Cells {
		if !strings.EqualFold(cell.Text, row.At(i).Text) {
			return false
		}
	}
	return len(t.header.Cells) > 0
}

// isTotal looks for a word such as "Total" at the start of a row's first text.
// A row with a size could be a part or a customer of that name, so its quantity
// must also add up.
func (t *table) isTotal(row grid.Row, hasSize bool, before []grid.Row) bool {
	at := slices.IndexFunc(row.Cells, func(cell grid.Cell) bool { return cell.Text != "" && (cell.Text[0] < '0' || cell.Text[0] > '9') })
	text := row.At(at).Text
	word, _, _ := strings.Cut(text, " ")
	if !totalWords[notation.Key(text)] {
		return !hasSize && t.kind != Materials && totalWords[notation.Key(word)]
	}
	quantity := slices.IndexFunc(t.columns, func(c *column) bool { return c.field == fieldQuantity })
	return !hasSize || row.At(quantity).Text == "" || sumsColumn(row, quantity, before)
}

// sumsColumn says whether a number is the sum of the column above it.
func sumsColumn(row grid.Row, column int, before []grid.Row) bool {
	count := func(row grid.Row) int64 {
		// The decimal mark is not known yet: read 1,000 and 1.000 alike.
		n, _ := notation.ParseCount(strings.ReplaceAll(row.At(column).Text, ".", ","), notation.Point)
		return n
	}
	rest := count(row)
	if rest <= 0 {
		return false
	}
	for _, above := range slices.Backward(before) {
		if rest -= count(above); rest <= 0 {
			break
		}
	}
	return rest == 0
}

func (t *table) whyNotCut(row grid.Row) string {
	for _, c := range t.columns {
		text := row.At(c.index).Text
		switch c.field {
		case fieldEnabled:
			if yes, ok := notation.YesNo(text); ok && !yes {
				return "not enabled: " + c.name() + " is " + quote(text)
			}
		case fieldType, fieldMaterialType:
			if uncutTypes[notation.Key(text)] {
				return "not cut from stock: " + c.name() + " is " + quote(text)
			}
		}
	}
	return ""
}
