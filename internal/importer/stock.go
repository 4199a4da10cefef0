package importer

import (
	"cmp"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

type stockKey struct{ material, code string }

func (t *table) readStock(result *Result, known *catalog) {
	pieces := newPieceReader(t, known)
	firstAt := map[stockKey]int{}
	// A name or a description may well repeat. A code may not.
	isCode := t.has(fieldCode) && t.fields[fieldCode].tier <= 0
	result.Stock = eachRow(t, result, func(r *cells) store.StockRow {
		stock := r.stock(pieces.read(r))
		key := stockKey{stock.Material, stock.Code}
		switch {
		case stock.Code == "" || r.bad:
		case firstAt[key] == 0:
			firstAt[key] = r.row.Line
		case isCode:
			r.reject(fieldCode, "of material %s is already on line %d", quote(stock.Material), firstAt[key])
		default:
			stock.Code = ""
		}
		return stock
	})
	trim := t.has(fieldTrim)
	result.given = givenColumns[store.StockRow](t, map[field]bool{
		fieldMaterial: true, fieldCode: true, fieldLength: true, fieldWidth: true, fieldQuantity: t.options.Quantity > 0,
		"trim_left": trim, "trim_right": trim, "trim_bottom": trim, "trim_top": trim,
	})
}

func (r *cells) stock(p piece) store.StockRow {
	stock := store.StockRow{
		SourceLine: r.row.Line,
		Code:       r.identifier(fieldCode),
		Length:     p.length,
		Width:      p.width,
		Quantity:   r.onHand(),
		Cost:       r.amount("cost"),
		IsOffcut:   valueOr(r.flag("is_offcut"), false),
		Location:   r.text("location"),
	}
	if p.material == nil {
		return stock
	}
	stock.Material = p.material.Code
	trim := func(f field) *cutting.Length { return r.length(f, r.measure(f), unitOf(p.material), 0) }
	all := trim(fieldTrim)
	stock.TrimLeft, stock.TrimRight = valueOr(cmp.Or(trim("trim_left"), all), 0), valueOr(cmp.Or(trim("trim_right"), all), 0)
	if p.width != nil {
		stock.TrimBottom, stock.TrimTop = valueOr(cmp.Or(trim("trim_bottom"), all), 0), valueOr(cmp.Or(trim("trim_top"), all), 0)
	}
	if fault := trimFault(stock); fault != "" && !r.bad {
		r.bad = true
		r.result.fail(r.row.Line, "%s", fault)
	}
	return stock
}

// onHand is nil for unlimited stock.
func (r *cells) onHand() *int64 {
	text := r.cell(r.row, fieldQuantity).Text
	switch {
	case text == "" && r.options.Quantity > 0:
		return new(r.options.Quantity)
	case unlimitedWords[notation.Plain(text)], text == "-1" && r.isPackingSolver():
		return nil
	case text != "" && notation.IsNone(text):
		r.reject(fieldQuantity, "could mean none or no limit: write 0 or unlimited")
	}
	return r.count(fieldQuantity, 0, maxQuantity)
}

func trimFault(s store.StockRow) string {
	switch {
	case s.TrimLeft+s.TrimRight >= s.Length:
		return "the trims of " + s.TrimLeft.String() + " and " + s.TrimRight.String() + " leave nothing of the length " + s.Length.String()
	case s.Width != nil && s.TrimBottom+s.TrimTop >= *s.Width:
		return "the trims of " + s.TrimBottom.String() + " and " + s.TrimTop.String() + " leave nothing of the width " + s.Width.String()
	}
	return ""
}
