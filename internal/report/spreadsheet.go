package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// writeCSV writes one table. The file starts with a byte-order mark only if it
// goes beyond ASCII: Excel needs one there, and other programs dislike it.
func (d *Document) writeCSV(w io.Writer, options Options) error {
	data := datasets[cmp.Or(options.Table, "parts")]
	records := [][]string{data.columns}
	data.fill(d, options, func(cells ...cell) {
		record := make([]string, len(cells))
		for i, c := range cells {
			record[i] = when(c.kind == textCell && looksLikeFormula(c.text), "'") + c.text
		}
		records = append(records, record)
	})
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	mark := when(utf8.RuneCount(text.Bytes()) != text.Len(), "\ufeff")
	_, err := io.Copy(w, io.MultiReader(strings.NewReader(mark), &text))
	return err
}

// looksLikeFormula reports whether a spreadsheet that opens a CSV file might
// evaluate the text.
func looksLikeFormula(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text, unicode.IsSpace))
	return strings.ContainsRune("=+-@＝＋－＠", first) || strings.HasPrefix(text, "\t") || strings.HasPrefix(text, "\r")
}

// workbook is an XLSX file and the styles of its cells.
type workbook struct {
	file *excelize.File
	head int
	// styles are by the kind of cell. Text has the format "@", so that it
	// stays text even when it is edited.
	styles map[cellKind]int
}

// writeXLSX writes every table as a sheet.
func (d *Document) writeXLSX(w io.Writer, options Options) (err error) {
	book := workbook{file: excelize.NewFile(), styles: map[cellKind]int{}}
	defer func() { err = errors.Join(err, book.file.Close()) }()
	if err := book.addStyles(); err != nil {
		return err
	}
	for i, name := range allTables {
		title := capitalised(string(name))
		if i == 0 {
			err = book.file.SetSheetName(book.file.GetSheetName(0), title)
		} else {
			_, err = book.file.NewSheet(title)
		}
		if err != nil {
			return err
		}
		var rows [][]cell
		datasets[name].fill(d, options, func(cells ...cell) { rows = append(rows, cells) })
		if err := book.addSheet(title, datasets[name].columns, rows); err != nil {
			return fmt.Errorf("sheet %s: %w", title, err)
		}
	}
	return book.file.Write(w)
}

func (b *workbook) addStyles() (err error) {
	for _, style := range []struct {
		kind   cellKind
		format string
	}{{textCell, "@"}, {fractionCell, "0.00%"}, {dateCell, "yyyy-mm-dd"}} {
		if b.styles[style.kind], err = b.file.NewStyle(&excelize.Style{CustomNumFmt: &style.format}); err != nil {
			return err
		}
	}
	b.head, err = b.file.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E6E6E6"}},
	})
	return err
}

func (b *workbook) addSheet(title string, columns []string, rows [][]cell) error {
	const widestColumn = 40
	sheet, err := b.file.NewStreamWriter(title)
	if err != nil {
		return err
	}
	values := make([]any, len(columns))
	for i, name := range columns {
		values[i] = excelize.Cell{StyleID: b.head, Value: name}
		width := len(name)
		for _, row := range rows {
			width = max(width, utf8.RuneCountInString(row[i].text))
		}
		if err := sheet.SetColWidth(i+1, i+1, float64(min(width, widestColumn)+3)); err != nil {
			return err
		}
	}
	if err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	if err := sheet.SetRow("A1", values); err != nil {
		return err
	}
	for n, row := range rows {
		for i, c := range row {
			if values[i], err = b.value(c); err != nil {
				return err
			}
		}
		if err := sheet.SetRow("A"+whole(n+2), values); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

func (b *workbook) value(c cell) (value excelize.Cell, err error) {
	value.StyleID = b.styles[c.kind]
	switch c.kind {
	case emptyCell:
	case textCell:
		value.Value = c.text
	case numberCell, fractionCell:
		value.Value, err = strconv.ParseFloat(c.text, 64)
	case boolCell:
		value.Value, err = strconv.ParseBool(c.text)
	case dateCell:
		value.Value, err = time.Parse(time.DateOnly, c.text)
	}
	return value, err
}
