package report

import (
	"cmp"
	"slices"

	"cutplan/internal/report/figure"
)

const (
	pageMargin = 13 * figure.Millimetre
	// footerRoom is kept free above the lower margin.
	footerRoom = 14.0
	cellGap    = 7.0
	rowPadding = 1.9
	tickSide   = 8.0
	// longestCell is the most lines that a table's cell may take.
	longestCell = 5
)

var (
	bodyFont    = figure.Font{Size: 9.5}
	cellFont    = figure.Font{Size: 8}
	headFont    = figure.Font{Size: 7}
	sectionFont = figure.Font{Size: 12, Bold: true}
	ruleStyle   = figure.Style{LineWidth: 0.7}
	hairStyle   = figure.Style{Line: 0xaaaaaa, LineWidth: 0.3}
	tickStyle   = figure.Style{LineWidth: 0.8}
)

// pages lays blocks one under another, on as many pages as they need.
type pages struct {
	// width and height are those of the space within the margins.
	width, height float64
	list          []*page
	// y is how much of the last page is used.
	y float64
	// carry is repeated at the top of a page that a block spills onto.
	carry []*figure.Figure
}

type page struct {
	blocks    []placed
	bookmarks []bookmark
}

type placed struct {
	block *figure.Figure
	at    figure.Point
}

type bookmark struct {
	title string
	y     float64
}

func (p *pages) room() float64 { return p.height - p.y }

func (p *pages) last() *page { return p.list[len(p.list)-1] }

func (p *pages) turn() {
	p.list, p.y = append(p.list, &page{}), 0
	for _, block := range p.carry {
		p.put(block)
	}
}

// need turns the page unless it has so much room.
func (p *pages) need(height float64) {
	if height > p.room() && p.y > 0 {
		p.turn()
	}
}

func (p *pages) putAt(block *figure.Figure, x, y float64) {
	p.last().blocks = append(p.last().blocks, placed{block, figure.Point{X: pageMargin + x, Y: pageMargin + y}})
}

func (p *pages) put(block *figure.Figure) {
	p.putAt(block, 0, p.y)
	p.y += block.Height
}

func (p *pages) flow(blocks ...*figure.Figure) {
	for _, block := range blocks {
		p.need(block.Height)
		p.put(block)
	}
}

func (p *pages) bookmark(title string) {
	p.last().bookmarks = append(p.last().bookmarks, bookmark{title, pageMargin + p.y})
}

// flowRows lays the rows of a table, and repeats the first on each new page.
func (p *pages) flowRows(rows []*figure.Figure) {
	p.need(heightOf(rows[:min(2, len(rows))]...))
	p.put(rows[0])
	p.carry = append(p.carry, rows[0])
	p.flow(rows[1:]...)
	p.carry = p.carry[:len(p.carry)-1]
}

// section starts a titled part of the document, with room for a start below.
func (p *pages) section(title string, start float64) {
	const above = 16
	heading := paragraph(title, sectionFont, p.width)
	heading.Height += 3
	if p.need(above + heading.Height + start); p.y > 0 {
		p.y += above
	}
	p.bookmark(title)
	p.put(heading)
}

// table lays a titled table. It starts on a new page rather than leave fewer
// than so many rows on this one.
func (p *pages) table(t table, together int) {
	if len(t.Rows) == 0 {
		return
	}
	rows := tableRows(t, p.width)
	p.section(t.Title, heightOf(rows[:min(1+together, len(rows))]...))
	p.flowRows(rows)
	if t.Note != "" {
		p.y += blockGap / 2
		p.flow(paragraph(t.Note, cellFont, p.width))
	}
}

func heightOf(blocks ...*figure.Figure) (total float64) {
	for _, block := range blocks {
		total += block.Height
	}
	return total
}

// paragraph wraps a text to a width.
func paragraph(text string, font figure.Font, width float64) *figure.Figure {
	const longestParagraph, spacing = 12, 1.12
	block := &figure.Figure{Width: width}
	for _, words := range font.Wrap(figure.OneLine(text), width, longestParagraph) {
		write(block, figure.TextAt(0, block.Height, words, font))
		block.Height += font.Height() * spacing
	}
	return block
}

func write(block *figure.Figure, texts ...figure.Text) { block.Add(figure.Mark{Texts: texts}) }

func paint(block *figure.Figure, shapes ...figure.Shape) { block.Add(figure.Mark{Shapes: shapes}) }

func inGrey(text figure.Text) figure.Text {
	text.Colour = grey
	return text
}

// textBefore is a line of text whose box has its upper right corner at x, y.
func textBefore(x, y float64, text string, font figure.Font) figure.Text {
	return figure.TextAt(x-font.Width(text), y, text, font)
}

func underline(block *figure.Figure, style figure.Style) {
	paint(block, figure.Segments(style, figure.Point{Y: block.Height}, figure.Point{X: block.Width, Y: block.Height}))
}

// tableRows sets a table as one block for its head and one for each row.
func tableRows(t table, width float64) []*figure.Figure {
	widths := columnWidths(t, width)
	titles := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		titles[i] = c.Title
	}
	rows := []*figure.Figure{tableRow(t.Columns, widths, titles, true)}
	for _, cells := range t.Rows {
		rows = append(rows, tableRow(t.Columns, widths, cells, false))
	}
	return rows
}

func (c column) font() figure.Font { return figure.Font{Size: cellFont.Size, Bold: c.Bold} }

// setOff is the extra room before a column of words that follows one of numbers.
func setOff(columns []column, i int) float64 {
	if i > 0 && columns[i-1].Right && !columns[i].Right {
		return cellGap
	}
	return 0
}

func tableRow(columns []column, widths []float64, cells []string, head bool) *figure.Figure {
	row := &figure.Figure{Height: cellFont.Height() + 2*rowPadding}
	for i, c := range columns {
		font, left, room := c.font(), row.Width+cellGap/2+setOff(columns, i), widths[i]-cellGap-setOff(columns, i)
		if head {
			font = headFont
		} else if c.Tick {
			paint(row, figure.Rectangle(figure.Box{X: left, Y: (cellFont.Height()-tickSide)/2 + rowPadding, W: tickSide, H: tickSide}, tickStyle))
		}
		for n, words := range font.Wrap(cells[i], room+0.01, longestCell) {
			text := figure.TextAt(left, rowPadding+float64(n)*font.Height(), words, font)
			if c.Right {
				text.Centre.X += room - font.Width(words)
			}
			if head {
				text = inGrey(text)
			}
			write(row, text)
			row.Height = max(row.Height, float64(n+1)*font.Height()+2*rowPadding)
		}
		row.Width += widths[i]
	}
	if head {
		underline(row, ruleStyle)
	} else {
		underline(row, hairStyle)
	}
	return row
}

// columnWidths gives each column what its longest cell needs and shares out
// the rest. If the width falls short, the widest columns of words are narrowed.
func columnWidths(t table, width float64) []float64 {
	widths := make([]float64, len(t.Columns))
	var total, measures float64
	for i, c := range t.Columns {
		widths[i] = max(tickSide, headFont.Width(c.Title))
		for _, row := range t.Rows {
			widths[i] = max(widths[i], c.font().Width(row[i]))
		}
		widths[i] += cellGap + setOff(t.Columns, i)
		if total += widths[i]; c.Right || c.Measure {
			measures += widths[i]
		}
	}
	if total <= width {
		for i := range widths {
			widths[i] *= width / total
		}
		return widths
	}
	const mostForMeasures = 0.7
	var narrowed []*float64
	for i, c := range t.Columns {
		if !c.Right && !c.Measure || measures > mostForMeasures*width {
			narrowed = append(narrowed, &widths[i])
		}
	}
	if len(narrowed) < len(widths) {
		width -= measures
	}
	slices.SortFunc(narrowed, func(a, b *float64) int { return cmp.Compare(*a, *b) })
	for i, need := range narrowed {
		*need = min(*need, width/float64(len(narrowed)-i))
		width -= *need
	}
	return widths
}
