package grid

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// walk streams a part, calling start and end for each element. end is also
// given the text gathered from <v> and <t> since it last returned true.
func (b *workbook) walk(part string, start func(xml.StartElement) error, end func(name string, text []byte) (bool, error)) error {
	r, err := b.open(part)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	decoder := xml.NewDecoder(r)
	var text []byte
	inValue, inPhonetic, depth := false, false, 0
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && depth > 0:
			return damaged(errors.New("it ends in the middle of " + part))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			inPhonetic = inPhonetic || t.Name.Local == "rPh"
			inValue = !inPhonetic && (t.Name.Local == "v" || t.Name.Local == "t")
			depth++
			err = start(t)
		case xml.CharData:
			if inValue {
				text = append(text, t...)
			}
		case xml.EndElement:
			inValue, inPhonetic = false, inPhonetic && t.Name.Local != "rPh"
			depth--
			var taken bool
			if taken, err = end(t.Name.Local, text); taken {
				text = text[:0]
			}
		}
		if err != nil {
			return err
		}
	}
}

func (b *workbook) readStrings(part string) error {
	return b.walk(part, func(xml.StartElement) error { return nil }, func(name string, text []byte) (bool, error) {
		if name != "si" {
			return false, nil
		}
		if len(b.strings) == MaxCells {
			return false, fmt.Errorf("the workbook has more than the limit of %d cells: split it", MaxCells)
		}
		b.strings = append(b.strings, unescape(string(text)))
		return true, nil
	})
}

// sheetReader is the state of a pass through one worksheet.
type sheetReader struct {
	book *workbook
	rows []Row
	row  Row
	// Of the cell in hand:
	column, style int
	valueType     string
	formula       bool
}

func (b *workbook) readRows(part string) ([]Row, error) {
	s := sheetReader{book: b}
	err := b.walk(part, s.start, s.end)
	return s.rows, err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetReader) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		line, _ := strconv.Atoi(attribute(element, "r"))
		hidden := attribute(element, "hidden")
		s.row = Row{Line: max(line, s.row.Line+1), Cells: s.row.Cells[:0], Hidden: hidden == "1" || hidden == "true"}
		s.column = -1
	case "c":
		s.column++
		if column, _ := reference(attribute(element, "r")); column >= 0 {
			s.column = column
		}
		s.style, s.valueType, s.formula = 0, attribute(element, "t"), false
		if style := attribute(element, "s"); style != "" {
			s.style, _ = strconv.Atoi(style)
		}
	case "f":
		s.formula = true
	case "mergeCell":
		return s.merge(attribute(element, "ref"))
	}
	return nil
}

func (s *sheetReader) end(name string, text []byte) (bool, error) {
	switch name {
	case "c":
		cell, err := s.cell(string(text))
		if err != nil || cell.Text == "" || s.column < 0 {
			return true, err
		}
		if s.column >= MaxColumns {
			return true, tooWide(s.row.Line)
		}
		s.row.set(s.column, cell)
		return true, nil
	case "row":
		if len(s.row.Cells) > 0 {
			row := s.row
			row.Cells = slices.Clone(row.Cells)
			s.rows = append(s.rows, row)
			return true, s.book.used.spendRow(row)
		}
	}
	return false, nil
}

func (r *Row) set(column int, cell Cell) {
	for len(r.Cells) <= column {
		r.Cells = append(r.Cells, Cell{})
	}
	r.Cells[column] = cell
}

func (s *sheetReader) cell(value string) (Cell, error) {
	switch {
	case s.valueType == "str" || s.valueType == "inlineStr" || s.valueType == "d":
		return Cell{Text: unescape(value)}, nil
	case value == "" && s.formula:
		return Cell{Text: "=", Type: Broken}, nil
	case value == "":
		return Cell{}, nil
	case s.valueType == "e":
		return Cell{Text: value, Type: Broken}, nil
	case s.valueType == "b":
		return Cell{Text: strconv.FormatBool(value == "1" || value == "true")}, nil
	case s.valueType == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(s.book.strings) {
			return Cell{}, damaged(fmt.Errorf("row %d refers to string %q, which is missing", s.row.Line, value))
		}
		return Cell{Text: s.book.strings[index]}, nil
	}
	var format numberFormat
	if s.style >= 0 && s.style < len(s.book.formats) {
		format = s.book.formats[s.style]
	}
	return format.cell(value, s.book.date1904), nil
}

// merge repeats the value of a merged range down its first column, as an order
// number that spans its lines is meant for each of them.
func (s *sheetReader) merge(span string) error {
	from, to, _ := strings.Cut(span, ":")
	column, top := reference(from)
	_, bottom := reference(to)
	first := sort.Search(len(s.rows), func(i int) bool { return s.rows[i].Line >= top })
	if first == len(s.rows) || s.rows[first].Line != top || s.rows[first].At(column).Text == "" {
		return nil
	}
	for i := first + 1; i < len(s.rows) && s.rows[i].Line <= bottom; i++ {
		cell := s.rows[first].At(column)
		if err := s.book.used.spend(0, 1+max(0, column-len(s.rows[i].Cells)), len(cell.Text)); err != nil {
			return err
		}
		s.rows[i].set(column, cell)
	}
	return nil
}

// reference splits "C7" into column 2 and row 7. The column is -1 if it has no letters.
func reference(name string) (column, row int) {
	letters := 0
	for ; letters < min(len(name), 3) && name[letters] >= 'A' && name[letters] <= 'Z'; letters++ {
		column = column*26 + int(name[letters]-'A') + 1
	}
	row, _ = strconv.Atoi(name[letters:])
	return column - 1, row
}

// XLSX writes the characters that XML forbids as _x000D_.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if strings.Contains(text, "_x") {
		text = escaped.ReplaceAllStringFunc(text, func(code string) string {
			r, _ := strconv.ParseUint(code[2:6], 16, 16)
			if r == 0 || r == '\r' {
				return ""
			}
			return string(rune(r))
		})
	}
	return tidy(text)
}
