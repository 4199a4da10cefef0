package importer

import (
	"slices"
	"strconv"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

// likeness is what a row and a stored line must share to be the same line.
type likeness struct {
	order, label, material string
	length, width          cutting.Length
	quantity               int64
}

// likenesses go from the surest sign that two lines are the same to the least.
// A line with neither its label nor its size in common is another line.
var likenesses = []func(likeness) (likeness, bool){
	func(l likeness) (likeness, bool) { return l, true },
	func(l likeness) (likeness, bool) { l.quantity = 0; return l, true },
	func(l likeness) (likeness, bool) {
		return likeness{order: l.order, label: l.label, material: l.material}, l.label != ""
	},
	func(l likeness) (likeness, bool) { return likeness{order: l.order, label: l.label}, l.label != "" },
	func(l likeness) (likeness, bool) { l.label, l.quantity = "", 0; return l, true },
	func(l likeness) (likeness, bool) { return likeness{order: l.order}, l.label == "" },
}

// numberLines gives a line number to each row that has none: that of the stored
// line which it corrects, or else the next free one. Numbering by position would
// turn one row deleted from a file into a change to every line after it.
func numberLines(rows []store.OrderRow, stored []store.StoredOrder, labelled bool) {
	if !slices.ContainsFunc(rows, func(row store.OrderRow) bool { return row.Line == unnumbered }) {
		return
	}
	taken, last := map[lineKey]bool{}, map[string]int64{}
	for _, row := range rows {
		taken[lineKey{row.OrderNo, row.Line}] = true
		last[row.OrderNo] = max(last[row.OrderNo], row.Line)
	}
	of := func(row *store.OrderRow) likeness {
		l := likeness{row.OrderNo, "", row.Material, row.Length, valueOr(row.Width, 0), row.Quantity}
		if labelled {
			l.label = valueOr(row.Label, "")
		}
		return l
	}
	for _, reduce := range likenesses {
		free := map[likeness][]int64{}
		for i := range stored {
			line := &stored[i].OrderRow
			last[line.OrderNo] = max(last[line.OrderNo], line.Line)
			if key, ok := reduce(of(line)); ok && !taken[lineKey{line.OrderNo, line.Line}] {
				free[key] = append(free[key], line.Line)
			}
		}
		for i := range rows {
			if key, ok := reduce(of(&rows[i])); ok && rows[i].Line == unnumbered && len(free[key]) > 0 {
				rows[i].Line, free[key] = free[key][0], free[key][1:]
				taken[lineKey{rows[i].OrderNo, rows[i].Line}] = true
			}
		}
	}
	for i := range rows {
		if row := &rows[i]; row.Line == unnumbered {
			last[row.OrderNo]++
			row.Line = last[row.OrderNo]
		}
	}
}

func sizeText(length cutting.Length, width *cutting.Length) string {
	if width == nil {
		return length.String()
	}
	return length.String() + "x" + width.String()
}

// codeStock gives a code to each row that has none: that of a stored line of
// its size, in the same place if there is one, or else its size.
func codeStock(rows, stored []store.StockRow) {
	type shelf struct{ material, size, location string }
	taken := map[stockKey]bool{}
	for _, row := range rows {
		taken[stockKey{row.Material, row.Code}] = true
	}
	for _, byLocation := range []bool{true, false} {
		of := func(s store.StockRow) shelf {
			if !byLocation {
				s.Location = nil
			}
			return shelf{s.Material, sizeText(s.Length, s.Width), valueOr(s.Location, "")}
		}
		free := map[shelf][]string{}
		for _, line := range stored {
			if !taken[stockKey{line.Material, line.Code}] {
				free[of(line)] = append(free[of(line)], line.Code)
			}
		}
		for i, row := range rows {
			if key := of(row); row.Code == "" && len(free[key]) > 0 {
				rows[i].Code, free[key] = free[key][0], free[key][1:]
				taken[stockKey{row.Material, rows[i].Code}] = true
			}
		}
	}
	for _, line := range stored {
		taken[stockKey{line.Material, line.Code}] = true
	}
	copies := map[stockKey]int{}
	for i := range rows {
		row := &rows[i]
		if row.Code != "" {
			continue
		}
		size := stockKey{row.Material, sizeText(row.Length, row.Width)}
		for row.Code = size.code; taken[stockKey{row.Material, row.Code}]; {
			copies[size]++
			row.Code = size.code + "-" + strconv.Itoa(copies[size]+1)
		}
		taken[stockKey{row.Material, row.Code}] = true
	}
}
