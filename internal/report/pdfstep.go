package report

import (
	"cutplan/internal/report/figure"
)

const (
	// A drawing shrinks from the first share of a page's height to the second,
	// if that keeps its step on one page.
	tallestDrawing, lowestDrawing = 0.66, 0.40
	// mostTicks is the most books that get a box each.
	mostTicks = 30
	// cutRowHeight is the height of a row in the list of cuts.
	cutRowHeight = 11.8
	cutColumnGap = 12.0
	blockGap     = 7.0
)

// layOutStep keeps a step on one page where it can. Short steps, as those of
// bars are, share a page.
func (d *Document) layOutStep(p *pages, step Step) {
	const above = 18
	heading := d.stepHeading(step, p.width)
	parts := tableRows(d.partTable(step), p.width)
	cuts := d.newCutColumns(step, p.width)
	rest := heading.Height + heightOf(parts...) + blockGap + cuts.height()

	tall := min(p.height-rest-1, tallestDrawing*p.height)
	if tall < lowestDrawing*p.height {
		tall = tallestDrawing * p.height
	}
	picture := d.draw(step, look{width: p.width, height: tall, cuts: true})
	if picture.keyless > 0 {
		note := "Parts too small for a letter are named in the list of cuts."
		write(&picture.Figure, inGrey(figure.TextAt(0, picture.Height-headFont.Height()+4, note, headFont)))
		picture.Height += 6
	}
	if p.need(above + rest + picture.Height); p.y > 0 {
		p.y += above
	}
	p.bookmark("Step " + whole(step.Number))
	p.put(heading)
	p.put(&picture.Figure)

	continued := paragraph("Step "+whole(step.Number)+", continued", sectionFont, p.width)
	continued.Height += blockGap
	p.carry = []*figure.Figure{continued}
	cuts.flow(p)
	p.y += blockGap
	p.flowRows(parts)
	p.carry = nil
}

// stepHeading has the step's number, what to take, and the boxes to tick.
func (d *Document) stepHeading(step Step, width float64) *figure.Figure {
	const tall, doneSide = 30.0, 18.0
	block := &figure.Figure{Width: width, Height: tall}
	numberFont, titleFont := figure.Font{Size: 14, Bold: true}, figure.Font{Size: 11.5, Bold: true}
	number := "Step " + whole(step.Number)
	tab := figure.Box{W: numberFont.Width(number) + 18, H: tall}
	done := figure.Box{X: width - doneSide, Y: (tall - doneSide) / 2, W: doneSide, H: doneSide}
	paint(block, figure.Rectangle(tab, figure.Style{Filled: true}), figure.Rectangle(done, figure.Style{LineWidth: 1.2}))
	doneText := textBefore(done.X-4, (tall-cellFont.Height())/2, "Done", cellFont)
	write(block, doneText,
		figure.Text{Centre: figure.Point{X: tab.W / 2, Y: 11}, String: number, Font: numberFont, Colour: figure.White},
		figure.Text{Centre: figure.Point{X: tab.W / 2, Y: 24}, String: "of " + whole(d.Steps()), Font: headFont, Colour: figure.White})

	left, y := tab.W+9, 1.0
	for _, text := range []struct {
		words string
		font  figure.Font
	}{{d.stepTitle(step), titleFont}, {d.stepFacts(step), figure.Font{Size: 8.5}}} {
		for _, words := range text.font.Wrap(figure.OneLine(text.words), doneText.Box().X-left-10, 3) {
			write(block, figure.TextAt(left, y, words, text.font))
			y += text.font.Height() + 2
		}
	}
	block.Height = max(tall, y) + 2
	if step.Books > 1 && step.Books <= mostTicks {
		d.addTicks(block, step, left)
	}
	return block
}

// addTicks adds a box for each book, in fives, to keep count at the saw.
func (d *Document) addTicks(block *figure.Figure, step Step, left float64) {
	noun := d.sheet()
	if d.bookHeight() > 1 {
		noun = "book"
	}
	top := block.Height + 1
	write(block, inGrey(figure.TextAt(0, top, capitalised(noun)+"s cut", headFont)))
	for i := range step.Books {
		x := left + float64(i)*(tickSide+3) + float64(i/5)*6
		paint(block, figure.Rectangle(figure.Box{X: x, Y: top, W: tickSide, H: tickSide}, tickStyle))
	}
	block.Height = top + tickSide + 1
}

// cutColumns is the list of cuts, set like a newspaper: down, then across.
type cutColumns struct {
	rows    []CutRow
	titles  [4]string
	linear  bool
	columns int
	// width is one column's, and edges are where its four cells end.
	width float64
	edges [4]float64
}

var fenceFont = figure.Font{Size: 9, Bold: true}

const (
	// stageIndent sets the cuts of each stage further in, down to deepestIndent.
	stageIndent, deepestIndent = 5.0, 4
	directionRoom              = 10.0
)

func (d *Document) newCutColumns(step Step, width float64) cutColumns {
	c := cutColumns{rows: step.CutList(), titles: [4]string{"Cut", "In hand", d.headed("Fence"), "Gives"}, linear: d.linear()}
	if c.linear {
		c.titles[1] = ""
	}
	var needs [4]float64
	for i, title := range c.titles {
		needs[i] = headFont.Width(title)
	}
	repeat := 0.0
	for _, row := range c.rows {
		needs[0] = max(needs[0], cellFont.Width(row.Numbers()))
		if !c.linear {
			needs[1] = max(needs[1], indent(row)+directionRoom+cellFont.Width(row.From))
		}
		needs[2], needs[3] = max(needs[2], fenceFont.Width(row.Measure)), max(needs[3], cellFont.Width(row.Gives))
		repeat = max(repeat, cellFont.Width(row.Repeat))
	}
	const gap = 6
	needs[3] = max(needs[3], repeat-needs[1]-needs[2]-2*gap)
	total := needs[0] + needs[1] + needs[2] + needs[3] + 3*gap
	c.columns = max(1, min(3, int((width+cutColumnGap)/(total+cutColumnGap))))
	c.width = (width+cutColumnGap)/float64(c.columns) - cutColumnGap
	spread := gap + min(8, max(0, c.width-total)/3)
	for i, need := range needs {
		if c.edges[i] = need; i > 0 {
			c.edges[i] += c.edges[i-1] + spread
		}
	}
	c.edges[3] -= needs[3] // the last cell is set from its left
	c.edges[1] -= needs[1] // and so is the second
	return c
}

func indent(row CutRow) float64 {
	return stageIndent * float64(min(max(row.Stage-1, 0), deepestIndent))
}

// depth is the rows in each column when so many are set. A short list of a
// sheet's cuts keeps to one column; bars use all, so that more fit a page.
func (c cutColumns) depth(rows int) int {
	const shortList = 7
	columns := c.columns
	if !c.linear {
		columns = max(1, min(columns, (rows+shortList-1)/shortList))
	}
	return (rows + columns - 1) / columns
}

func (c cutColumns) height() float64 { return float64(c.depth(len(c.rows))+1) * cutRowHeight }

func (c cutColumns) flow(p *pages) {
	for rows := c.rows; len(rows) > 0; {
		p.need(float64(min(c.depth(len(rows)), 6)+1) * cutRowHeight)
		depth := max(1, min(c.depth(len(rows)), int(p.room()/cutRowHeight+1e-6)-1))
		for column := 0; column < c.columns && len(rows) > 0; column++ {
			count := min(depth, len(rows))
			p.putAt(c.column(rows[:count]), float64(column)*(c.width+cutColumnGap), p.y)
			rows = rows[count:]
		}
		p.y += float64(depth+1) * cutRowHeight
	}
}

func (c cutColumns) column(rows []CutRow) *figure.Figure {
	block := &figure.Figure{Width: c.width, Height: cutRowHeight}
	top := (cutRowHeight - headFont.Height()) / 2
	write(block, inGrey(textBefore(c.edges[0], top, c.titles[0], headFont)), inGrey(figure.TextAt(c.edges[1], top, c.titles[1], headFont)),
		inGrey(textBefore(c.edges[2], top, c.titles[2], headFont)), inGrey(figure.TextAt(c.edges[3], top, c.titles[3], headFont)))
	underline(block, ruleStyle)
	for _, row := range rows {
		middle := block.Height + cutRowHeight/2
		top := middle - cellFont.Height()/2
		write(block, textBefore(c.edges[0], top, row.Numbers(), cellFont))
		if row.Repeat != "" {
			write(block, figure.TextAt(c.edges[1], top, row.Repeat, cellFont))
		} else {
			write(block, textBefore(c.edges[2], middle-fenceFont.Height()/2, row.Measure, fenceFont), figure.TextAt(c.edges[3], top, row.Gives, cellFont))
			if !c.linear {
				left := c.edges[1] + indent(row)
				paint(block, direction(row.Cut, figure.Point{X: left + 3.5, Y: middle}))
				write(block, figure.TextAt(left+directionRoom, top, row.From, cellFont))
			}
		}
		block.Height += cutRowHeight
		underline(block, hairStyle)
	}
	return block
}

// direction is a short stroke that lies as the cut does in the drawing.
func direction(cut Cut, centre figure.Point) figure.Shape {
	stroke := figure.Around(centre, 1.3, 7)
	if cut.Lengthwise {
		stroke = figure.Around(centre, 7, 1.3)
	}
	return figure.Rectangle(stroke, figure.Style{Filled: true})
}
