package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"
)

//go:embed report.html
var htmlSource string

var htmlTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Parse(htmlSource))
})

type htmlPage struct {
	summary
	Whole        bool
	Instructions []string
	Legend       template.HTML
	Linear       bool
	FenceTitle   string
	Steps        []htmlStep
	Closing      []table
}

type htmlStep struct {
	Number       int
	Title, Facts string
	Drawing      template.HTML
	Parts        table
	// Cuts are in columns, which stand side by side where there is room.
	Cuts [][]CutRow
}

func inColumns(rows []CutRow) [][]CutRow {
	const columns, leastDepth = 3, 4
	return slices.Collect(slices.Chunk(rows, max(leastDepth, (len(rows)+columns-1)/columns)))
}

// writeHTML writes what the PDF holds as one file, with no script and nothing
// to fetch.
func (d *Document) writeHTML(w io.Writer, options Options) error {
	drawn := SVGOptions{Cuts: true}
	page := htmlPage{
		summary: d.summary(), Whole: options.Step == 0, Instructions: d.instructions(), Linear: d.linear(), FenceTitle: d.headed("Fence"),
		Legend: inline(d.legend(drawn.look()), "What the marks in a drawing mean"),
	}
	for step := range d.chosenSteps(options) {
		page.Steps = append(page.Steps, htmlStep{
			Number: step.Number, Title: d.stepTitle(step), Facts: d.stepFacts(step),
			Drawing: d.stepSVG(step, drawn), Parts: d.partTable(step), Cuts: inColumns(step.CutList()),
		})
	}
	if page.Whole {
		page.Closing = []table{d.offcutTable(), d.orderTable()}
	}
	return htmlTemplate().Execute(w, page)
}
