package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

var labelStocks = []string{"l7160", "l7163", "5160", "5163", "100x50mm", "4x6in", "50x25mm"}

func labelStock(t *testing.T, name string) LabelStock {
	t.Helper()
	stock, err := ParseLabelStock(name)
	if err != nil {
		t.Fatal(err)
	}
	return stock
}

func TestBarcodesDecodeFromARenderedPage(t *testing.T) {
	t.Parallel()
	want := []string{
		"%D0%97%D0%B0%D0%BA%D0%B0%D0%B7-7/1", "007/12", "=1+1/1", "P12-S1-1", "P12-S2-1", "P12-S2-2", "SO-1001/1", "SO-1001/2", "WHOLESALE-2027-000123-REPEAT/4",
	}
	for _, name := range []string{"l7160", "5160", "100x50mm", "50x25mm"} {
		path := saved(t, kitchen(t), Labels, Options{LabelsPer: PerStack, LabelStock: labelStock(t, name)})
		run(t, "pdftoppm", "-r", "203", "-gray", path, path)
		pictures, err := filepath.Glob(path + "-*.pgm")
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Fields(run(t, "zbarimg", append([]string{"--quiet", "--raw"}, pictures...)...))
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s scans as %q, want %q", name, got, want)
		}
	}
}

func TestLabelsFollowTheSaw(t *testing.T) {
	d := kitchen(t)
	var keys []string
	for next := range d.labels(Options{}) {
		keys = append(keys, next.key[:1])
	}
	// The offcut falls first. A book of three gives three of each piece at once.
	const sheet = "OAAABBBCCBBBCCDDDDCEE"
	var book strings.Builder
	for _, key := range sheet {
		book.WriteString(strings.Repeat(string(key), 3))
	}
	if got, want := strings.Join(keys, ""), book.String()+book.String()+sheet+"OBBFFDDO"; got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
	if got := slices.Collect(onePart(t).labels(Options{})); len(got) != 1 || got[0].code != "top" {
		t.Errorf("a sheet with no cut has labels %v", got)
	}
}

func TestLabelSaysWhoseThePartIs(t *testing.T) {
	t.Parallel()
	texts := pageTexts(t, saved(t, kitchen(t), Labels, Options{LabelsPer: PerStack, LabelStock: labelStock(t, "100x50mm")}))
	if want := "SO-1001/1 B 716 × 396 mm 44 pieces · Door Müller & Søn · due 2027-03-12 Edge all round, 2 mm CHÊNE 19 · plan 12 · steps 1–2"; !slices.Contains(texts, want) {
		t.Errorf("no label reads %q among %q", want, texts)
	}
}

func TestTextKeepsToItsLabel(t *testing.T) {
	for _, name := range labelStocks {
		stock := labelStock(t, name)
		for _, d := range []*Document{kitchen(t), bars(t)} {
			for next := range d.labels(Options{LabelsPer: PerStack}) {
				size := figure.Box{W: stock.first.W, H: stock.first.H}
				checkApart(t, name, next.face(size.W, size.H), size.Inset(labelMargin))
			}
		}
	}
}

func TestLabelSheetsHaveTheirMakersMargins(t *testing.T) {
	for name, want := range map[string]string{"l7160": "7.2 15.2", "l7163": "4.6 15.2", "5160": "4.8 12.7", "5163": "4.0 12.7"} {
		corner := labelStock(t, name).place(0)
		if got := fmt.Sprintf("%.1f %.1f", corner.X/figure.Millimetre, corner.Y/figure.Millimetre+1e-9); got != want {
			t.Errorf("%s starts at %s mm, want %s", name, got, want)
		}
	}
	for _, name := range []string{"", "avery", "100x50", "10x5mm", "1000x50in"} {
		if _, err := ParseLabelStock(name); !cutting.IsBadInput(err) {
			t.Errorf("%q: got %v", name, err)
		}
	}
}

func TestMillionsOfPartsAreLabelledByTheStack(t *testing.T) {
	t.Parallel()
	job := readJob(t, `{"stock": [{"id": "s", "length": 100, "width": 100}], "parts": [{"id": "tile", "length": 50, "width": 100, "min": 1000000000}]}`)
	d := documentOf(t, job, Details{}, inStrips(job, 0, 500_000_000, 0, 0))
	if err := d.Write(io.Discard, Labels, Options{LabelsPer: PerPart}); !cutting.IsBadInput(err) {
		t.Errorf("a label for each part: got %v", err)
	}
	if texts := pageTexts(t, saved(t, d, Labels, Options{})); len(texts) != 1 || !strings.Contains(texts[0], "1000000000 pieces") {
		t.Errorf("got %q", texts)
	}
}
