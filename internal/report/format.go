package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// Format is a kind of file that a document can be written as.
type Format string

// The formats. JSON is the plan, and Job the job that the plan answers.
const (
	PDF    Format = "pdf"
	HTML   Format = "html"
	Labels Format = "labels"
	XLSX   Format = "xlsx"
	CSV    Format = "csv"
	JSON   Format = "json"
	Job    Format = "job"
	SVG    Format = "svg"
	DXF    Format = "dxf"
)

// Formats lists every format, the most used first.
var Formats = []Format{PDF, Labels, HTML, XLSX, CSV, JSON, Job, SVG, DXF}

var formats = map[Format]struct {
	title, ending, contentType string
	write                      func(*Document, io.Writer, Options) error
}{
	PDF:    {"PDF", ".pdf", "application/pdf", (*Document).writePDF},
	Labels: {"Labels", "-labels.pdf", "application/pdf", (*Document).writeLabels},
	HTML:   {"HTML", ".html", "text/html; charset=utf-8", (*Document).writeHTML},
	XLSX:   {"XLSX", ".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", (*Document).writeXLSX},
	CSV:    {"CSV", ".csv", "text/csv; charset=utf-8", (*Document).writeCSV},
	JSON:   {"Plan as JSON", ".json", "application/json", (*Document).writePlan},
	Job:    {"Job as JSON", "-job.json", "application/json", (*Document).writeJob},
	SVG:    {"SVG", ".svg", "image/svg+xml", (*Document).writeSVG},
	DXF:    {"DXF", ".dxf", "image/vnd.dxf", (*Document).writeDXF},
}

// ParseFormat reads the name of a format.
func ParseFormat(name string) (Format, error) { return oneOf("format", name, Formats) }

// oneOf finds a name among its choices, whatever its case.
func oneOf[Name ~string](what, name string, choices []Name) (Name, error) {
	if found := Name(strings.ToLower(name)); slices.Contains(choices, found) {
		return found, nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return "", cutting.BadInput("%s %q is not one of %s", what, name, strings.Join(names, ", "))
}

// FormatOf tells the format from a file's extension. A PDF named labels.pdf or
// like door-labels.pdf is labels, and likewise job.json is the job.
func FormatOf(path string) (Format, error) {
	name := "-" + strings.NewReplacer("_", "-", ".labels.", "-labels.", ".job.", "-job.").Replace(strings.ToLower(filepath.Base(path)))
	if strings.HasSuffix(name, ".htm") {
		return HTML, nil
	}
	for _, format := range slices.Concat([]Format{Labels, Job}, Formats) {
		if strings.HasSuffix(name, formats[format].ending) {
			return format, nil
		}
	}
	return "", cutting.BadInput("cannot tell a format from the name %q: end it in .pdf, -labels.pdf, .html, .xlsx, .csv, .json, .svg or .dxf", path)
}

// Title names the format on a button.
func (f Format) Title() string { return formats[f].title }

// ContentType is the format's media type.
func (f Format) ContentType() string { return formats[f].contentType }

// Paper is the size of a PDF's pages.
type Paper string

// The sizes of paper.
const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// ParsePaper reads the name of a size of paper.
func ParsePaper(name string) (Paper, error) { return oneOf("paper", name, []Paper{A4, Letter}) }

func (p Paper) size() (width, height float64) {
	if p == Letter {
		return 8.5 * figure.Inch, 11 * figure.Inch
	}
	return 210 * figure.Millimetre, 297 * figure.Millimetre
}

// Options adjust a format. The zero value suits every one.
type Options struct {
	// Paper is by default Letter for a material in inches, and else A4.
	Paper Paper
	// Step, if not zero, keeps the output to that step. JSON is always whole.
	Step int
	// LabelsPer is by default PerPart, or PerStack for a plan of very many parts.
	LabelsPer LabelsPer
	// LabelStock is by default a common sheet of the size of Paper.
	LabelStock LabelStock
	// Table is the one table of a CSV file; by default the parts.
	Table Table
}

// Write writes the document in a format.
func (d *Document) Write(w io.Writer, format Format, options Options) error {
	if _, known := formats[format]; !known {
		return cutting.BadInput("there is no format %q", format)
	}
	if options.Step < 0 || options.Step > d.Steps() {
		return cutting.BadInput("there is no step %d: the plan has %s", options.Step, counted(d.Steps(), "step"))
	}
	if options.Paper == "" && d.details.Material.Unit == inches {
		options.Paper = Letter
	}
	return formats[format].write(d, w, options)
}

// chosenSteps yields the steps that the options ask for.
func (d *Document) chosenSteps(options Options) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for number := 1; number <= d.Steps(); number++ {
			if (options.Step == 0 || options.Step == number) && !yield(d.Step(number)) {
				return
			}
		}
	}
}

func (d *Document) writePlan(w io.Writer, _ Options) error { return cutting.WritePlan(w, d.plan) }

func (d *Document) writeJob(w io.Writer, _ Options) error {
	compact, err := d.job.MarshalJSON()
	if err != nil {
		return fmt.Errorf("writing the job: %w", err)
	}
	var text bytes.Buffer
	if err := json.Indent(&text, bytes.TrimSpace(compact), "", "  "); err != nil {
		return fmt.Errorf("writing the job: %w", err)
	}
	text.WriteByte('\n')
	_, err = text.WriteTo(w)
	return err
}
