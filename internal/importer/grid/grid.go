// Package grid turns the bytes of a CSV, TSV or XLSX file into rows of cells.
// It knows encodings and containers, and nothing of what the cells mean.
package grid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The limits of one file. They keep a mistaken or hostile file from taking
// the machine's memory.
const (
	MaxFileSize = 64 << 20
	MaxUnpacked = 256 << 20
	MaxRows     = 250_000
	MaxColumns  = 1_000
	MaxCells    = 10_000_000
)

// CellType says how far a cell's text can be trusted.
type CellType uint8

const (
	// Text is what someone typed, in whatever convention they use.
	Text CellType = iota
	// Number is a workbook's own number, written with a decimal point.
	Number
	// Broken is a formula that failed or was never calculated.
	Broken
)

// Cell is one value, without the space around it.
type Cell struct {
	Text string
	Type CellType
}

// Row is a row that is not empty.
type Row struct {
	// Line is where the row starts in a text file, or its number in a sheet.
	Line   int
	Cells  []Cell
	Hidden bool
}

// At returns the cell in a column. Cells past the row's end are empty.
func (r Row) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Sheet is a text file's rows, or one sheet of a workbook.
type Sheet struct {
	// Name is empty for a text file.
	Name string
	Rows []Row
	// Separator is zero for a workbook.
	Separator byte
	// Date1904 says that day numbers count from 1904 and not from 1900.
	Date1904 bool
	// AssumedEncoding names the code page taken for a file that declares none.
	AssumedEncoding string
}

// Options settle what a file does not say about itself.
type Options struct {
	// Encoding names the code page of a text file without a byte-order mark.
	Encoding string
	// Sheet limits a workbook to the sheet of this name or number.
	Sheet string
	// HeaderScore rates a row as a header. The separator that gives the best
	// header is the file's separator.
	HeaderScore func(Row) int
}

// LineError is a fault at one line of a text file.
type LineError struct {
	Line    int
	Message string
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// Read returns the sheets of a file, whose format it tells from the content.
func Read(r io.Reader, options Options) ([]Sheet, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if err != nil {
		return nil, fmt.Errorf("the file cannot be read: %w", err)
	}
	switch {
	case len(data) > MaxFileSize:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB: split it", MaxFileSize>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data, options.Sheet)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old .xls workbook, or one with a password: save it as .xlsx without a password, or as CSV")
	case bytes.HasPrefix(data, []byte("%PDF")):
		return nil, errors.New("this is a PDF: export the table as CSV or .xlsx")
	case options.Sheet != "":
		return nil, fmt.Errorf("--sheet %q was given, but this is a text file and has no sheets", options.Sheet)
	}
	text, assumed, err := decode(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	sheet, err := readText(text, options.HeaderScore)
	sheet.AssumedEncoding = assumed
	return []Sheet{sheet}, err
}

var errUnpacked = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB: split it", MaxUnpacked>>20)

// budget counts what a file has used of the limits.
type budget struct{ rows, cells, bytes int }

func (b *budget) spendRow(row Row) error {
	// A workbook stores a repeated text once, so its size says nothing of this sum.
	size := 0
	for _, cell := range row.Cells {
		size += len(cell.Text)
	}
	return b.spend(1, len(row.Cells), size)
}

func (b *budget) spend(rows, cells, size int) error {
	b.rows, b.cells, b.bytes = b.rows+rows, b.cells+cells, b.bytes+size
	switch {
	case b.bytes > MaxUnpacked:
		return errUnpacked
	case b.rows > MaxRows:
		return fmt.Errorf("the file has more than the limit of %d rows: split it", MaxRows)
	case b.cells > MaxCells:
		return fmt.Errorf("the file has more than the limit of %d cells: split it", MaxCells)
	}
	return nil
}

func tooWide(line int) error {
	return &LineError{line, fmt.Sprintf("the row has more than the limit of %d columns", MaxColumns)}
}

// tidy trims a cell and composes its accents, so that text which looks equal is equal.
func tidy(text string) string {
	return norm.NFC.String(strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b'
	}))
}

func isEmpty(cells []Cell) bool {
	for _, cell := range cells {
		if cell.Text != "" {
			return false
		}
	}
	return true
}
