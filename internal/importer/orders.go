package importer

import (
	"cmp"
	"encoding/json"
	"errors"
	"path"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

type lineKey struct {
	order string
	line  int64
}

// unnumbered stands for a line number that the file does not give.
const unnumbered = -1

// fileOrder is the order number of rows that have none: --order, or else the file's name.
func (t *table) fileOrder() string {
	name := path.Base(strings.ReplaceAll(t.name, `\`, "/"))
	if t.name == "" || t.name == "-" {
		name = ""
	}
	return cmp.Or(strings.TrimSpace(t.options.Order), strings.TrimSuffix(name, path.Ext(name)), name)
}

func (t *table) readOrders(result *Result, known *catalog) {
	pieces := newPieceReader(t, known)
	fileOrder, firstAt, nameless := t.fileOrder(), map[lineKey]int{}, 0
	result.Orders = eachRow(t, result, func(r *cells) store.OrderRow {
		order := r.order(pieces.read(r))
		if order.OrderNo == "" {
			order.OrderNo = fileOrder
			if nameless++; t.options.Order == "" {
				result.namedByFile = fileOrder
			}
		}
		if key := (lineKey{order.OrderNo, order.Line}); firstAt[key] != 0 {
			r.reject(fieldLine, "of order %s is already on line %d of the file", quote(order.OrderNo), firstAt[key])
		} else if order.Line != unnumbered {
			firstAt[key] = r.row.Line
		}
		return order
	})
	switch {
	case nameless > 0 && fileOrder == "":
		result.fail(0, "rows have no order number, and standard input has no name to give them: give --order")
	case nameless > 0 && tooLong(fileOrder):
		result.fail(0, "the order number %s is longer than %d characters: give a shorter --order", quote(fileOrder), maxName)
	case nameless > 0 && nameless < len(t.rows):
		result.warn(0, "rows with no order number go to order %s: %d", quote(fileOrder), nameless)
	}
	if c := t.fields[fieldGrain]; c != nil && t.some(c, func(text string) bool { return grainWords[notation.Key(text)] == onDrawing }) {
		result.warn(0, "%s gives directions on a drawing: those parts do not turn, and keep their length along the sheet's length", quote(c.name()))
	}
	result.given = givenColumns[store.OrderRow](t, map[field]bool{
		fieldOrderNo: true, fieldLine: true, fieldMaterial: true, fieldLength: true, fieldWidth: true, fieldQuantity: true,
		fieldUnder: t.has(fieldTolerance), fieldOver: t.has(fieldTolerance), fieldRotate: t.has(fieldGrain, fieldFixed), fieldNotes: len(t.notes) > 0,
	})
}

// givenColumns lists the table's columns that the file has, or implies.
func givenColumns[Row store.Row](t *table, implied map[field]bool) []string {
	var given []string
	for _, name := range store.Columns[Row]() {
		if t.has(field(name)) || implied[field(name)] {
			given = append(given, name)
		}
	}
	return given
}

func (r *cells) order(p piece) store.OrderRow {
	order := store.OrderRow{
		SourceLine: r.row.Line,
		OrderNo:    r.identifier(fieldOrderNo),
		Line:       valueOr(r.count(fieldLine, 0, maxInteger), unnumbered),
		Length:     p.length,
		Width:      p.width,
		Quantity:   valueOr(r.count(fieldQuantity, 1, maxQuantity), r.options.Quantity),
	}
	if order.Quantity == 0 {
		r.rejectEmpty(fieldQuantity)
	}
	order.UnderPct, order.OverPct = r.band()
	order.DueDate, order.Priority, order.Value = r.date(fieldDue), r.priority(), r.amount("value")
	order.Customer, order.Label, order.Notes = r.text("customer"), r.text(fieldLabel), r.remarks()
	order.Status = valueOr(r.choice(fieldStatus, statusWords, "open, on_hold, cancelled or closed"), "open")
	if p.material != nil {
		order.Material = p.material.Code
		order.Outline = r.outline(p)
	}
	r.orient(&order)
	return order
}

func (r *cells) priority() int64 {
	if text := r.cell(r.row, "priority").Text; text != "" {
		if level, ok := priorityWords[notation.Key(text)]; ok {
			return level
		}
	}
	return valueOr(r.count("priority", -maxInteger, maxInteger), 0)
}

// remarks joins the notes. Those from columns such as edging keep their header.
func (r *cells) remarks() *string {
	var notes []string
	for _, c := range r.notes {
		text := r.row.At(c.index).Text
		if text == "" {
			continue
		}
		if c.tier == 0 || c.tier == mappedTier && len(r.notes) == 1 {
			notes = append(notes, text)
		} else if yes, ok := notation.YesNo(text); (yes || !ok) && !notation.IsNone(text) && !strings.EqualFold(text, "none") {
			notes = append(notes, c.name()+": "+text)
		}
	}
	if notes == nil {
		return nil
	}
	return new(strings.Join(notes, "; "))
}

// grain is the way that the grain must run on a part.
type grain int

const (
	noGrain grain = iota + 1
	alongLength
	alongWidth
	// onDrawing is horizontal or vertical, which does not say along which side.
	onDrawing
)

var grainWords = choices(map[grain]string{
	noGrain:     "none any nenhum sem ninguna sin aucun sans keine ohne",
	alongLength: "l length long lengthwise along alonglength c comprimento longitudinal largo longueur lange langs",
	alongWidth:  "w width widthwise across cross crosswise alongwidth largura transversal ancho largeur travers b breite quer",
	onDrawing:   "h v horizontal vertical",
})

func readGrain(v value) (grain, error) {
	if way, ok := grainWords[notation.Key(v.Text)]; ok {
		return way, nil
	}
	switch yes, ok := notation.YesNo(v.Text); {
	case yes:
		return alongLength, nil
	case ok:
		return noGrain, nil
	}
	return 0, errors.New("is not yes, no, length or width")
}

// orient sets whether a part may turn. The grain runs along a part's length, so
// a part with grain along its width has the two exchanged.
func (r *cells) orient(order *store.OrderRow) {
	if way := parse(r, fieldGrain, readGrain); way != nil {
		order.CanRotate = new(*way == noGrain)
		if *way == alongWidth && order.Width != nil {
			order.Length, *order.Width = *order.Width, order.Length
			for i, point := range order.Outline {
				order.Outline[i] = cutting.Point{order.Length - point[1], point[0]}
			}
		}
	}
	if fixed := r.flag(fieldFixed); fixed != nil {
		order.CanRotate = new(!*fixed)
	}
	// MaxCut writes 2 for "same as material".
	if text := r.cell(r.row, fieldRotate).Text; text != "" && text != "2" && notation.Key(text) != "sameasmaterial" {
		order.CanRotate = cmp.Or(r.flag(fieldRotate), order.CanRotate)
	}
}

func (r *cells) outline(p piece) cutting.Polygon {
	return valueOr(parse(r, "outline", func(v value) (cutting.Polygon, error) {
		var points [][]json.Number
		malformed := errors.New("is not a list of points such as [[0,0],[600,0],[0,300]]")
		if json.Unmarshal([]byte(v.Text), &points) != nil || len(points) < 3 {
			return nil, malformed
		}
		outline := make(cutting.Polygon, len(points))
		for i, point := range points {
			if len(point) != 2 {
				return nil, malformed
			}
			for axis, number := range point {
				m, err := notation.ParseMeasure(number.String(), notation.Point)
				if err == nil {
					outline[i][axis], err = convert(r.withUnit(m, r.source(fieldLength)), unitOf(p.material), 0)
				}
				if err != nil {
					return nil, errors.New("has a coordinate that " + err.Error())
				}
			}
		}
		if r.bad {
			return outline, nil
		}
		return outline.Corners(), outline.Check(p.length, valueOr(p.width, 0))
	}), nil)
}
