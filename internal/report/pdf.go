package report

import (
	"fmt"
	"io"

	"cutplan/internal/report/figure"
)

func (d *Document) writePDF(w io.Writer, options Options) error {
	width, height := options.Paper.size()
	pdf := figure.NewPDF(width, height, d.title(), d.details.Created)
	for _, page := range d.layOut(options).list {
		pdf.AddPage()
		for _, mark := range page.bookmarks {
			pdf.Bookmark(mark.title, mark.y)
		}
		for _, item := range page.blocks {
			pdf.Paint(item.block, item.at)
		}
	}
	return pdf.Write(w)
}

// layOut makes the pages of the PDF: the summary, the steps, the order lines.
func (d *Document) layOut(options Options) *pages {
	width, height := options.Paper.size()
	p := &pages{width: width - 2*pageMargin, height: height - 2*pageMargin - footerRoom}
	p.turn()
	if options.Step == 0 {
		d.layOutSummary(p)
		if d.Steps() > 0 {
			p.turn()
		}
	}
	for step := range d.chosenSteps(options) {
		d.layOutStep(p, step)
	}
	if options.Step == 0 {
		const together = 25
		p.table(d.offcutTable(), together)
		p.table(d.orderTable(), together)
	}
	for i, page := range p.list {
		page.blocks = append(page.blocks, placed{
			d.footer(p.width, i+1, len(p.list)), figure.Point{X: pageMargin, Y: height - pageMargin - headFont.Height()},
		})
	}
	return p
}

// footer lets a page that has strayed be put back.
func (d *Document) footer(width float64, number, total int) *figure.Figure {
	block := &figure.Figure{}
	counter := textBefore(width, 0, fmt.Sprintf("Page %d of %d", number, total), headFont)
	status := when(d.details.Status != "", "  ·  "+d.details.Status)
	title := headFont.Shorten(d.title(), counter.Box().X-20-headFont.Width(status))
	write(block, inGrey(figure.TextAt(0, 0, title+status, headFont)), inGrey(counter))
	return block
}

func (d *Document) layOutSummary(p *pages) {
	s := d.summary()
	p.bookmark("Summary")
	p.flow(paragraph(s.Title, figure.Font{Size: 20, Bold: true}, p.width), paragraph(s.Subtitle, bodyFont, p.width))
	p.y += 8
	for _, warning := range s.Warnings {
		p.flow(warningBlock(warning, p.width))
	}
	p.flow(figuresBlock(s.Figures, p.width), paragraph(s.Quality, bodyFont, p.width))
	for _, t := range s.Tables {
		p.table(t, 3)
	}
	if d.Steps() == 0 {
		return
	}
	var guide []*figure.Figure
	for _, text := range append(d.instructions(), s.Rules) {
		block := paragraph(text, bodyFont, p.width)
		block.Height += 4
		guide = append(guide, block)
	}
	guide = append(guide, d.legend(look{width: p.width}))
	p.section("How to read a step", heightOf(guide...))
	p.flow(guide...)
}

func warningBlock(text string, width float64) *figure.Figure {
	const padding = 7
	block := &figure.Figure{Width: width}
	words := paragraph(text, figure.Font{Size: bodyFont.Size, Bold: true}, width-3*padding)
	frame := figure.Box{W: width, H: words.Height + 2*padding - 1}
	paint(block, figure.Rectangle(frame, ruleStyle), figure.Rectangle(figure.Box{W: 4, H: frame.H}, figure.Style{Filled: true}))
	block.Include(words, figure.Point{X: 1.7 * padding, Y: padding})
	block.Height = frame.H + 5
	return block
}

// figuresBlock is a band of large numbers, each over its name.
func figuresBlock(figures []keyFigure, width float64) *figure.Figure {
	block := &figure.Figure{Width: width, Height: 64}
	paint(block, figure.Rectangle(figure.Box{Y: 3, W: width, H: 52}, figure.Style{Filled: true, Fill: 0xf0f0f0}))
	each := width / float64(len(figures))
	for i, item := range figures {
		font := figure.Font{Size: 20, Bold: true}
		font.Size = min(font.Size, font.Size*(each-cellGap)/font.Width(item.Value))
		middle := (float64(i) + 0.5) * each
		write(block, figure.Text{Centre: figure.Point{X: middle, Y: 22}, String: item.Value, Font: font},
			figure.Text{Centre: figure.Point{X: middle, Y: 42}, String: item.Name, Font: bodyFont})
	}
	return block
}

// legend shows the marks of a drawing, each beside its meaning.
func (d *Document) legend(how look) *figure.Figure {
	block := &figure.Figure{Width: how.width, Height: 26}
	how.weight = 1
	swatch := figure.Box{X: 1, Y: 5, W: 26, H: 16}
	explain := func(meaning string, shapes ...figure.Shape) {
		paint(block, shapes...)
		text := figure.TextAt(swatch.X+swatch.W+5, swatch.Centre().Y-cellFont.Height()/2, meaning, cellFont)
		write(block, text)
		swatch.X = text.Box().X + text.Box().W + 16
	}
	key := figure.Text{Centre: swatch.Centre(), String: "A", Font: figure.Font{Size: 9, Bold: true}}
	explain("part", figure.Rectangle(swatch, how.partStyle(0)))
	write(block, key)
	explain("waste", figure.Hatch(swatch, hatchSpacing, hatchStyle), figure.Rectangle(swatch, hairStyle))
	explain("offcut to keep", figure.Rectangle(swatch, how.offcutStyle()))
	explain("defect", defectShapes(swatch.Inset(3))...)
	centre := swatch.Centre()
	explain("cut, by number", figure.Segments(figure.Style{Line: how.cutColour(), LineWidth: 0.6},
		figure.Point{X: swatch.X, Y: centre.Y}, figure.Point{X: swatch.X + swatch.W, Y: centre.Y}))
	block.Add(how.numberMark(1, figure.Around(centre, numberHeight, numberHeight)))
	return block
}
