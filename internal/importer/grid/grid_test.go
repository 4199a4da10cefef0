package grid

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"pgregory.net/rapid"
)

// show reads a file and writes its rows as "line:cell|cell", or its error.
func show(data string, options Options) string {
	options.HeaderScore = func(Row) int { return 0 }
	sheets, err := Read(strings.NewReader(data), options)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, sheet := range sheets {
		for _, row := range sheet.Rows {
			rows = append(rows, fmt.Sprintf("%d:%s", row.Line, strings.Join(texts(row), "|")))
		}
	}
	return strings.Join(rows, " ")
}

func texts(row Row) []string {
	var all []string
	for _, cell := range row.Cells {
		all = append(all, cell.Text)
	}
	return all
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestText(t *testing.T) {
	for data, want := range map[string]string{
		"a,b\r1,2\r\n\n,\n3,4":            "1:a|b 2:1|2 5:3|4",
		"a;b\n1,5;2,5\n":                  "1:a|b 2:1,5|2,5",
		"sep=|\r\na|b;c\n":                "2:a|b;c",
		"a\tb\n\t2\n":                     "1:a|b 2:|2",
		"a, \"b, c\" \n\"x\r\ny\",1\nz,2": "1:a|b, c 2:x\ny|1 4:z|2",
		`3/4",12 3/8","6' 2""",="007"`:    `1:3/4"|12 3/8"|6' 2"|007`,
		`"Big" door,"12 3/8"",1`:          `1:"Big" door|12 3/8"|1`,
		"e\u0301,\u00a0b\u200b\n\x1a":     "1:é|b",
		"a,b\n\"Side,1\nTop,2\n":          `line 2: a quote opens and is not closed: "Side`,
		"a,b\n\"Side,1\n\"Top\",2\n":      `line 2: a quote opens and is not closed: "Side`,
	} {
		if got := show(data, Options{}); got != want {
			t.Errorf("%q:\n got %q\nwant %q", data, got, want)
		}
	}
}

func TestTextAgreesWithTheStandardWriter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[a"é,;]([a"é,; \t\n]{0,5}[a"é,;])?`)
		want := rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 4).Draw(t, "rows")
		text := bytes.NewBufferString("sep=;\n")
		w := csv.NewWriter(text)
		w.Comma, w.UseCRLF = ';', rapid.Bool().Draw(t, "crlf")
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		sheets, err := Read(text, Options{})
		if err != nil || !slices.EqualFunc(sheets[0].Rows, want, func(row Row, cells []string) bool { return slices.Equal(texts(row), cells) }) {
			t.Fatalf("got %v, %v", sheets, err)
		}
	})
}

func TestEncodings(t *testing.T) {
	const text, want = "Função,Größe\nCôté,1\n", "1:Função|Größe 2:Côté|1"
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		must(t, err)
		return encoded
	}
	files := []string{text, encode(charmap.Windows1252, text), encode(utf16Little, text), encode(utf16Big, text)}
	for _, m := range marks {
		files = append(files, m.mark+encode(m.encoding, text))
	}
	for _, data := range files {
		if got := show(data, Options{}); got != want {
			t.Errorf("%q is read as %q", data, got)
		}
	}
	cyrillic := encode(charmap.Windows1251, "a,b\nПолка,1\n")
	if got := show(cyrillic, Options{Encoding: "windows-1251"}); got != "1:a|b 2:Полка|1" {
		t.Errorf("with --encoding: %q", got)
	}
	for _, data := range []string{cyrillic, "Côté,b\nx\xe9,1\n"} {
		if got := show(data, Options{}); !strings.HasPrefix(got, "line 2:") || !strings.Contains(got, "--encoding") {
			t.Errorf("%q is read as %q", data, got)
		}
	}
}

func TestWorkbookCells(t *testing.T) {
	book := excelize.NewFile()
	set := func(cell string, value any, format string) {
		must(t, book.SetCellValue("Sheet1", cell, value))
		if format != "" {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			must(t, err)
			must(t, book.SetCellStyle("Sheet1", cell, cell, style))
		}
	}
	must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	set("A2", 417, "00000")
	set("B2", 0.07, "0.0%")
	set("C2", time.Date(2027, 2, 3, 18, 0, 0, 0, time.UTC), `[$-409]mm/dd/yy;@`)
	set("D2", 716.1000000000001, "0")
	set("E2", 56, `0.0 "cm"`)
	set("F2", true, "")
	set("G2", 3, `0 "days"`)
	set("H2", 90.0/86400, "mm:ss")
	set("C3", "1.200", "")
	must(t, book.SetCellRichText("Sheet1", "D3", []excelize.RichTextRun{{Text: "A & "}, {Text: "B", Font: &excelize.Font{Bold: true}}}))
	must(t, book.MergeCell("Sheet1", "A2", "A3"))
	data, err := book.WriteToBuffer()
	must(t, err)
	if got, want := show(data.String(), Options{}), "2:00417|7%|2027-02-03|716.1|56 cm|true|3|0:01:30 3:00417||1.200|A & B"; got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if got := show(data.String(), Options{Sheet: "Other"}); !strings.Contains(got, `has "Sheet1"`) {
		t.Errorf("with an unknown sheet: %q", got)
	}
}

// workbookOf makes a workbook whose one sheet has this XML.
func workbookOf(t testing.TB, sheet string, more func(*zip.Writer)) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml":                   sheet,
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		must(t, err)
		_, err = io.WriteString(w, content)
		must(t, err)
	}
	if more != nil {
		more(archive)
	}
	must(t, archive.Close())
	return data.String()
}

const formulas = `<x:sheetData><x:row><x:c><x:f>A9*2</x:f><x:v>1.44E3</x:v></x:c><c t="str"><f>B9</f><v>Side</v></c>` +
	`<c><f>C9</f></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c><c t="inlineStr"><is><t>東</t><rPh><t>ヒ</t></rPh></is></c></x:row></x:sheetData>`

func TestFormulasGiveTheirStoredValues(t *testing.T) {
	sheets, err := Read(strings.NewReader(workbookOf(t, formulas, nil)), Options{})
	must(t, err)
	want := []Cell{{"1440", Number}, {"Side", Text}, {"=", Broken}, {"#DIV/0!", Broken}, {"東", Text}}
	if got := sheets[0].Rows[0].Cells; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	bomb := workbookOf(t, "", func(archive *zip.Writer) {
		_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/big.xml", Method: zip.Deflate, UncompressedSize64: MaxUnpacked + 1})
		must(t, err)
	})
	for want, data := range map[string]string{
		"limit of 64 MiB":       strings.Repeat("a", MaxFileSize+1),
		"limit of 250000 rows":  strings.Repeat("a,b\n", MaxRows+1),
		"limit of 1000 columns": "a,b\n" + strings.Repeat("a,", MaxColumns+1),
		"line 7: the row has":   workbookOf(t, `<row r="7"><c r="XFD7"><v>1</v></c></row>`, nil),
		"unpacks to more":       bomb,
		"damaged: zip":          bomb[:100],
		"damaged: row 1":        workbookOf(t, `<row><c t="s"><v>4</v></c></row>`, nil),
		"damaged: it ends":      workbookOf(t, `<sheetData><row><c><v>4</v></c></row>`, nil),
		"old .xls":              "\xd0\xcf\x11\xe0\xa1\xb1",
		"NUL":                   "a,b\n1,\x002\n",
	} {
		if got := show(data, Options{}); !strings.Contains(got, want) {
			t.Errorf("want %q, got %.100q", want, got)
		}
	}
}

func checkCells(t *testing.T, data string) {
	sheets, err := Read(strings.NewReader(data), Options{HeaderScore: func(row Row) int { return len(row.Cells) }})
	if err != nil {
		return
	}
	for _, sheet := range sheets {
		for _, row := range sheet.Rows {
			if text := strings.Join(texts(row), ""); text == "" || !utf8.ValidString(text) || strings.Contains(text, "\x00") {
				t.Errorf("line %d is %q, which the database would not take", row.Line, text)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add("sep=;\na;\"b\"\"\"\r\n1\";=\"2\"")
	f.Add("\xff\xfea\x00,\x00\xe9\x00")
	f.Fuzz(checkCells)
}

func FuzzWorksheet(f *testing.F) {
	f.Add(formulas)
	f.Add(`<row r="1"><c r="B1" t="str"><v>a_x000D_</v></c></row><row><c s="1"><v>2</v></c></row><mergeCell ref="B1:B2"/>`)
	f.Fuzz(func(t *testing.T, sheet string) { checkCells(t, workbookOf(t, sheet, nil)) })
}
