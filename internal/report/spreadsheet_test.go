package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func readCSV(t *testing.T, d *Document, name Table) []string {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(written(t, d, CSV, Options{Table: name}))).ReadAll()
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	lines := make([]string, len(records))
	for i, record := range records {
		lines[i] = strings.Join(record, "|")
	}
	return lines
}

func TestCSVHasNumbersAndNoFormulas(t *testing.T) {
	for name, want := range map[Table]string{
		"":        `2|P3-S2-1|1|F|'=1+1|1|<script>alert("x")</script>|'@SUM(A1)|1442|0|200|120|false||mm|' -2+3`,
		"stock":   "full|2800|2070|7|Rack 4|false",
		"steps":   "1|full|2800|2070|7|3|20|34|0.260522",
		"cuts":    "1|5|1|560|10|570|2790|570|false|sheet|strip 1",
		"offcuts": "1|1|P12-S1-1|10|1762|2780|298|7",
		"orders":  "|SO-1009|1|Worktop||3100|600|2027-03-12|2|2|2|0|2|too_large|",
	} {
		if got := readCSV(t, kitchen(t), name); !slices.Contains(got, want) {
			t.Errorf("table %q lacks %s:\n%s", name, want, strings.Join(got, "\n"))
		}
	}
	if got := readCSV(t, bars(t), "parts"); got[1] != "1|20 ft|12|A|jamb||||0.5||79.625||false||in|" || !strings.HasPrefix(got[0], "step|") {
		t.Errorf("bars begin %q", got[:2])
	}
	if got := readCSV(t, kitchen(t), "parts")[0]; !strings.HasPrefix(got, "\ufeffstep|") {
		t.Errorf("a file with Cyrillic in it begins %q", got)
	}
}

func TestXLSXHasTypedCells(t *testing.T) {
	book, err := excelize.OpenReader(bytes.NewReader(written(t, kitchen(t), XLSX, Options{})))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := book.GetSheetList(), []string{"Summary", "Stock", "Steps", "Parts", "Cuts", "Offcuts", "Orders"}; !slices.Equal(got, want) {
		t.Errorf("the sheets are %v", got)
	}
	for _, want := range []struct {
		sheet, at, shows string
		isText           bool
	}{
		{"Orders", "F4", "564.5", false}, {"Orders", "H2", "2027-03-12", false}, {"Steps", "I2", "26.05%", false},
		{"Orders", "B5", "007", true}, {"Orders", "B7", "=1+1", true}, {"Orders", "E7", "@SUM(A1)", true}, {"Orders", "D4", "Полка верхняя", true},
	} {
		shows, _ := book.GetCellValue(want.sheet, want.at)
		kind, _ := book.GetCellType(want.sheet, want.at)
		formula, err := book.GetCellFormula(want.sheet, want.at)
		if err != nil || shows != want.shows || formula != "" || (kind == excelize.CellTypeInlineString) != want.isText {
			t.Errorf("%+v: shows %q, type %v, formula %q, %v", want, shows, kind, formula, err)
		}
	}
}
