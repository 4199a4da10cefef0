package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cutplan/internal/report/figure"
)

// run gives another program's output. A test that needs one that is not
// installed is skipped, except in continuous integration.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		missing(t, program)
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &complaints)
	}
	return string(output)
}

func missing(t *testing.T, tool string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", tool)
	}
	t.Skipf("%s is not installed", tool)
}

func saved(t *testing.T, d *Document, format Format, options Options) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), d.FileName(format))
	if err := d.Save(path, format, options); err != nil {
		t.Fatal(err)
	}
	return path
}

// pageTexts is the text of each page of a PDF, with its white space evened.
func pageTexts(t *testing.T, path string) []string {
	t.Helper()
	texts := strings.Split(strings.TrimSuffix(run(t, "pdftotext", "-layout", path, "-"), "\f"), "\f")
	for i, text := range texts {
		texts[i] = strings.Join(strings.Fields(text), " ")
	}
	return texts
}

func TestPDFSaysWhatTheShopNeeds(t *testing.T) {
	t.Parallel()
	d := kitchen(t)
	d.details.Warnings = []string{"material CHÊNE 19 has no kerf set"}
	texts := pageTexts(t, saved(t, d, PDF, Options{}))
	for page, wanted := range map[int][]string{
		1: {
			"Cutting plan 12: CHÊNE 19", "7 full 2800 × 2070 Rack 4", "within 2.78 points of the best possible",
			"2 parts short", "2 SO-1009/1 Worktop 3100 × 600 2027-03-12 fits no stock", "Material CHÊNE 19 has no kerf set.",
		},
		2: {
			"Step 1", "7 sheets of 2800 × 2070 mm (full)", "2 books of 3 and 1 book of 1", "Done", "grain", "Offcut 1 (P12-S1-1)",
			"16–17 strip 2 300 pieces 1–2", "20–26 strip 3 like strip 2", "Müller & Søn 716 × 396 6 42 opens 42 of 44", "Полка верхняя", "Έπιπλα Αθηνών", "Nguyen",
		},
		3:          {"Step 2", "trim (fence at right)", "closes 44 of 44"},
		len(texts): {"Order lines", "2027-03-12 60 42–46 44 1–2", "earlier plans cover the rest", fmt.Sprintf("Page %d of %[1]d", len(texts))},
	} {
		for _, words := range wanted {
			if !strings.Contains(texts[page-1], words) {
				t.Errorf("page %d lacks %q:\n%s", page, words, texts[page-1])
			}
		}
	}
}

func TestBarsShareAPageOfLetterPaper(t *testing.T) {
	t.Parallel()
	path := saved(t, bars(t), PDF, Options{})
	if page := pageTexts(t, path)[1]; !strings.Contains(page, "Step 1") || !strings.Contains(page, "Step 3") || !strings.Contains(page, "35 15/16") {
		t.Errorf("page 2 reads %s", page)
	}
	if info := run(t, "pdfinfo", path); !strings.Contains(info, "612 x 792") {
		t.Errorf("a plan in inches is not on Letter:\n%s", info)
	}
}

func TestNoTextOverlapsOrLeavesThePage(t *testing.T) {
	t.Parallel()
	documents := samples(t)
	documents["crowded"] = mixed(t, 5, 2)
	long := kitchen(t)
	long.details.Material.Code = strings.Repeat("VERY LONG CODE ", 20)
	long.stock[0].Code, long.stock[0].Location = strings.Repeat("W", 300), strings.Repeat("far away ", 50)
	documents["long"] = long
	for name, d := range documents {
		for _, paper := range []Paper{A4, Letter} {
			width, height := paper.size()
			for number, page := range d.layOut(Options{Paper: paper}).list {
				var all figure.Figure
				for _, item := range page.blocks {
					all.Include(item.block, item.at)
				}
				checkApart(t, fmt.Sprint(name, " page ", number+1), &all, figure.Box{W: width, H: height}.Inset(pageMargin))
			}
		}
	}
}

// The layout's own boxes prove nothing if the font's widths are wrong, so
// another program measures the words of the file too.
func TestNoWordsOverlapInAnotherReader(t *testing.T) {
	t.Parallel()
	for name, d := range map[string]*Document{"kitchen": kitchen(t), "mixed": mixed(t, 2, 1)} {
		var found struct {
			Pages []struct {
				Words []struct {
					Left   float64 `xml:"xMin,attr"`
					Top    float64 `xml:"yMin,attr"`
					Right  float64 `xml:"xMax,attr"`
					Bottom float64 `xml:"yMax,attr"`
					Text   string  `xml:",chardata"`
				} `xml:"word"`
			} `xml:"body>doc>page"`
		}
		if err := xml.Unmarshal([]byte(run(t, "pdftotext", "-bbox", saved(t, d, PDF, Options{}), "-")), &found); err != nil || len(found.Pages) < 2 {
			t.Fatalf("%s: %d pages, %v", name, len(found.Pages), err)
		}
		for _, page := range found.Pages {
			const slack = 0.8 // the reader's boxes reach further above a line than its letters do
			for i, a := range page.Words {
				for _, b := range page.Words[:i] {
					if min(a.Right, b.Right)-max(a.Left, b.Left) > slack && min(a.Bottom, b.Bottom)-max(a.Top, b.Top) > slack {
						t.Errorf("%s: %v overlaps %v", name, a, b)
					}
				}
			}
		}
	}
}

func TestTheSamePlanGivesTheSamePDF(t *testing.T) {
	t.Parallel()
	if !bytes.Equal(written(t, kitchen(t), PDF, Options{}), written(t, kitchen(t), PDF, Options{})) {
		t.Error("two PDFs of one plan differ")
	}
}

func BenchmarkPDFOf300Patterns(b *testing.B) {
	d := mixed(b, 4, 300)
	parts := 0
	for _, pattern := range d.plan.Patterns {
		parts += len(pattern.Parts)
	}
	for b.Loop() {
		if err := New(d.job, d.plan, d.details).Write(io.Discard, PDF, Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(parts), "parts")
	b.ReportMetric(float64(len(d.layOut(Options{}).list)), "pages")
}
