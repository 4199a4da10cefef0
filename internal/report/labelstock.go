package report

import (
	"regexp"
	"strconv"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// LabelStock is what labels are printed on: a sheet of them, or a roll, which
// has one to a page.
type LabelStock struct {
	pageWidth, pageHeight float64
	// first is the upper left label, and pitch the step to the next each way.
	first         figure.Box
	pitch         figure.Point
	columns, rows int
}

// labelSheet centres a grid of labels on a page. Labels touch above and below,
// and have a gap at their sides.
func labelSheet(paper Paper, columns, rows int, width, height, gap float64) LabelStock {
	s := LabelStock{pitch: figure.Point{X: width + gap, Y: height}, columns: columns, rows: rows}
	s.pageWidth, s.pageHeight = paper.size()
	s.first = figure.Box{
		X: (s.pageWidth - float64(columns)*s.pitch.X + gap) / 2, Y: (s.pageHeight - float64(rows)*height) / 2, W: width, H: height,
	}
	return s
}

// labelSheets are by Avery's numbers, which other makers quote too.
var labelSheets = map[string]LabelStock{
	"l7160": labelSheet(A4, 3, 7, 63.5*figure.Millimetre, 38.1*figure.Millimetre, 2.54*figure.Millimetre),
	"l7163": labelSheet(A4, 2, 7, 99.1*figure.Millimetre, 38.1*figure.Millimetre, 2.54*figure.Millimetre),
	"5160":  labelSheet(Letter, 3, 10, 2.625*figure.Inch, figure.Inch, 0.125*figure.Inch),
	"5163":  labelSheet(Letter, 2, 5, 4*figure.Inch, 2*figure.Inch, 0.1875*figure.Inch),
}

func defaultLabelStock(paper Paper) LabelStock {
	if paper == Letter {
		return labelSheets["5163"]
	}
	return labelSheets["l7160"]
}

var rollSize = regexp.MustCompile(`^(\d+(?:\.\d+)?)x(\d+(?:\.\d+)?)(mm|in)$`)

// ParseLabelStock reads the number of a sheet of labels, such as l7160, or the
// width and height of a roll's labels, such as 100x50mm or 4x2in.
func ParseLabelStock(name string) (LabelStock, error) {
	plain := strings.ToLower(strings.NewReplacer(" ", "", "×", "x").Replace(name))
	if sheet, found := labelSheets[plain]; found {
		return sheet, nil
	}
	match := rollSize.FindStringSubmatch(plain)
	if match == nil {
		return LabelStock{}, cutting.BadInput("label stock %q is not l7160, l7163, 5160, 5163, or a roll's size such as 100x50mm or 4x2in", name)
	}
	unit := figure.Millimetre
	if match[3] == inches {
		unit = figure.Inch
	}
	// The pattern admits only numbers, and one too large reads as infinity.
	width, _ := strconv.ParseFloat(match[1], 64)
	height, _ := strconv.ParseFloat(match[2], 64)
	width, height = width*unit, height*unit
	if width < 50*figure.Millimetre || height < 25*figure.Millimetre || max(width, height) > 300*figure.Millimetre {
		return LabelStock{}, cutting.BadInput("label stock %q: a label must measure from 50x25mm to 300x300mm", name)
	}
	return LabelStock{pageWidth: width, pageHeight: height, first: figure.Box{W: width, H: height}, columns: 1, rows: 1}, nil
}

// place is where the label of a number, from zero, lies on its page.
func (s LabelStock) place(number int) figure.Point {
	column, row := number%s.columns, number/s.columns%s.rows
	return figure.Point{X: s.first.X + float64(column)*s.pitch.X, Y: s.first.Y + float64(row)*s.pitch.Y}
}
