package grid

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// workbook is an open XLSX file. It is read here and not by excelize, whose
// streaming reader does not tell a number from text, a date or a percentage,
// and whose other reader holds a whole sheet's XML tree in memory.
type workbook struct {
	parts    map[string]*zip.File
	strings  []string
	formats  []numberFormat
	date1904 bool
	used     budget
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

type workbookPart struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

// maxIndexPart bounds the parts that are decoded whole: relations, the list of sheets, styles.
const maxIndexPart = 16 << 20

func readWorkbook(data []byte, only string) ([]Sheet, error) {
	book, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	var index workbookPart
	if err := book.decode("xl/workbook.xml", &index); err != nil {
		return nil, err
	}
	book.date1904 = index.Properties.Date1904
	worksheets, err := book.loadRelated()
	if err != nil {
		return nil, err
	}

	chosen, _ := strconv.Atoi(only)
	var names []string
	for i, entry := range index.Sheets {
		names = append(names, strconv.Quote(entry.Name))
		if strings.EqualFold(tidy(entry.Name), tidy(only)) {
			chosen = i + 1
		}
	}
	if only != "" && (chosen < 1 || chosen > len(names)) {
		return nil, fmt.Errorf("there is no sheet %q: the workbook has %s", only, strings.Join(names, ", "))
	}

	var sheets []Sheet
	for i, entry := range index.Sheets {
		part, isWorksheet := worksheets[entry.Relation]
		hidden := entry.State == "hidden" || entry.State == "veryHidden"
		if !isWorksheet || only == "" && hidden || only != "" && chosen != i+1 {
			continue
		}
		delete(worksheets, entry.Relation) // a part is unpacked once, however often it is listed
		rows, err := book.readRows(part)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, Sheet{Name: entry.Name, Rows: rows, Date1904: book.date1904})
	}
	return sheets, nil
}

func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	book := &workbook{parts: map[string]*zip.File{}}
	// The declared sizes can be trusted: archive/zip fails on a part that outgrows its own.
	var unpacked uint64
	for _, file := range archive.File {
		if unpacked += min(file.UncompressedSize64, MaxUnpacked+1); unpacked > MaxUnpacked {
			return nil, errUnpacked
		}
		book.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	if book.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("this archive is not an .xlsx workbook: save the table as .xlsx or CSV")
	}
	return book, nil
}

// loadRelated reads the shared strings and the styles, and returns the
// worksheets' parts by their relation.
func (b *workbook) loadRelated() (map[string]string, error) {
	var related struct {
		List []relationship `xml:"Relationship"`
	}
	if err := b.decode("xl/_rels/workbook.xml.rels", &related); err != nil {
		return nil, err
	}
	worksheets, seen := map[string]string{}, map[string]bool{}
	for _, relation := range related.List {
		part, absolute := strings.CutPrefix(strings.ToLower(relation.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		if seen[part] || b.parts[part] == nil && path.Base(relation.Type) != "worksheet" {
			continue
		}
		seen[part] = true
		var err error
		switch path.Base(relation.Type) {
		case "worksheet":
			worksheets[relation.ID] = part
		case "sharedStrings":
			err = b.readStrings(part)
		case "styles":
			var styles stylesPart
			err = b.decode(part, &styles)
			b.formats = styles.formats()
		}
		if err != nil {
			return nil, err
		}
	}
	return worksheets, nil
}

func (b *workbook) open(part string) (io.ReadCloser, error) {
	file := b.parts[part]
	if file == nil {
		return nil, damaged(fmt.Errorf("%s is missing", part))
	}
	r, err := file.Open()
	return r, damaged(err)
}

func (b *workbook) decode(part string, into any) error {
	r, err := b.open(part)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	return damaged(xml.NewDecoder(io.LimitReader(r, maxIndexPart)).Decode(into))
}

func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the workbook is damaged: %w", err)
}
