package importer

import (
	"strings"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

func (f field) isNumeric() bool {
	switch f {
	case fieldQuantity, fieldTolerance, fieldUnder, fieldOver, fieldTrim, "trim_left", "trim_right", "trim_bottom", "trim_top",
		"value", "cost", "kerf", "setup_sheets", "min_offcut_length", "min_offcut_width":
		return true
	}
	return f.isSize()
}

// findConventions settles the decimal mark and the order of dates: by the
// options, else by the column, else by the rest of the file. What stays open
// is refused cell by cell, and only in cells where it matters.
func (t *table) findConventions() {
	t.findMarks()
	t.findDateOrder()
	// Without a percent sign, 0.05 alone could be a spreadsheet's 5%.
	for _, f := range []field{fieldTolerance, fieldUnder, fieldOver} {
		if c := t.fields[f]; c != nil && !c.percent {
			c.percent = t.some(c, func(text string) bool {
				under, over, err := notation.ParseTolerance(text, notation.Point)
				return err == nil && !strings.Contains(text, "%") && max(under, over) >= notation.One
			})
		}
	}
}

func (t *table) findMarks() {
	var numeric []*column
	for _, c := range t.fields {
		if c.field.isNumeric() {
			if numeric = append(numeric, c); c.fallback != nil {
				numeric = append(numeric, c.fallback)
			}
		}
	}
	var inFile notation.Mark
	for _, c := range numeric {
		c.mark = t.marksIn(c)
		inFile |= c.mark
	}
	for _, c := range t.columns {
		if c.field == "" && inFile == 0 && t.holdsNumbers(c) && !t.some(c, func(text string) bool { return notation.DateOrders(text) != 0 }) {
			inFile = t.marksIn(c)
		}
	}
	given := decimalMarks[t.options.Decimal]
	if given == 0 && inFile == notation.Point|notation.Comma {
		t.warn(0, "the file has both decimal points and decimal commas: each number was read as it stands")
	}
	for _, c := range t.columns {
		if given != 0 {
			c.mark = given
		} else if c.mark == 0 {
			c.mark = inFile
		}
	}
}

// marksIn returns the decimal marks that a column gives evidence of.
func (t *table) marksIn(c *column) (marks notation.Mark) {
	var likely notation.Mark
	for _, row := range t.rows {
		cell := row.At(c.index)
		if cell.Type != grid.Text {
			continue
		}
		shown, open := notation.MarksShown(cell.Text)
		marks |= shown
		for _, number := range open {
			likely |= t.likelyMark(c, cell.Text, number)
		}
	}
	if marks == 0 {
		return likely
	}
	return marks
}

// likelyMark settles a number such as 1,200 or 12.375 by where it stands, or returns zero.
func (t *table) likelyMark(c *column, text, number string) notation.Mark {
	hasPoint := strings.Contains(number, ".")
	if c.field == fieldQuantity {
		switch {
		case strings.HasSuffix(number, "000"):
			return 0
		case hasPoint: // nobody orders 1.2 parts
			return notation.Comma
		}
		return notation.Point
	}
	if !hasPoint {
		return 0
	}
	unit := t.unit
	if c.unit != 0 {
		unit = c.unit
	}
	if m, err := notation.ParseMeasure(text, notation.Point); err == nil && m.Unit != 0 {
		unit = m.Unit
	}
	// Commas separate values where the point is the decimal mark. Even so, a size
	// of 1.200 is likelier to be typed by someone who means twelve hundred.
	typedThousand := c.field.isSize() && len(number) == len("1.200") && strings.HasSuffix(number, "0") && unit != notation.Metre
	if unit.Imperial() || t.sheet.Separator == ',' && !typedThousand {
		return notation.Point
	}
	return 0
}

const anyOrder = notation.DayFirst | notation.MonthFirst | notation.YearFirst

func (t *table) findDateOrder() {
	due := t.fields[fieldDue]
	if t.dates = dateOrders[t.options.DateOrder]; t.dates != 0 || due == nil {
		return
	}
	t.dates = t.narrow(anyOrder, due)
	for _, c := range t.columns {
		if settled := t.dates&(t.dates-1) == 0; !settled && c.field == "" && t.holdsDates(c) {
			t.dates = t.narrow(t.dates, c)
		}
	}
}

// narrow keeps the orders that fit the dates of a column. A date that fits none
// of them is left to be refused.
func (t *table) narrow(possible notation.DateOrder, c *column) notation.DateOrder {
	seen := map[string]bool{}
	for _, row := range t.rows {
		if text := row.At(c.index).Text; !seen[text] {
			seen[text] = true
			if fitting := possible & notation.DateOrders(text); fitting != 0 {
				possible = fitting
			}
		}
	}
	return possible
}

func (t *table) holdsDates(c *column) bool {
	return !t.some(c, func(text string) bool { return notation.DateOrders(text) == 0 })
}
