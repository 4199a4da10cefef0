// Package figure is a picture as a list of shapes and texts, with the font
// metrics to lay one out and the code to paint it as SVG or onto a PDF page.
// It knows nothing of cutting. Lengths are in points, with y running down.
package figure

import (
	"math"
	"slices"
)

// Figure is a picture. Marks are painted in order, the later over the earlier.
type Figure struct {
	Width, Height float64
	Marks         []Mark
}

// Mark is one element of a figure: a shape, a text on top of it, or both.
type Mark struct {
	// Class and Data name the mark in SVG, as class="cut" data-cut="7".
	Class, Data string
	// Title is the tooltip in SVG.
	Title  string
	Shapes []Shape
	Texts  []Text
}

// Add appends a mark.
func (f *Figure) Add(mark Mark) { f.Marks = append(f.Marks, mark) }

// Include copies another figure's marks, with its upper left corner at a point.
func (f *Figure) Include(other *Figure, at Point) {
	for _, mark := range other.Marks {
		mark.Texts, mark.Shapes = Moved(mark.Texts, at), slices.Clone(mark.Shapes)
		for i := range mark.Shapes {
			shape := &mark.Shapes[i]
			shape.box.X, shape.box.Y = shape.box.X+at.X, shape.box.Y+at.Y
			shape.points = slices.Clone(shape.points)
			for j, point := range shape.points {
				shape.points[j] = Point{point.X + at.X, point.Y + at.Y}
			}
		}
		f.Add(mark)
	}
}

// Moved is a copy of some texts, shifted right and down.
func Moved(texts []Text, by Point) []Text {
	texts = slices.Clone(texts)
	for i, text := range texts {
		texts[i].Centre = Point{text.Centre.X + by.X, text.Centre.Y + by.Y}
	}
	return texts
}

// Point is a position in a figure.
type Point struct{ X, Y float64 }

// Box is a rectangle by its upper left corner and its size.
type Box struct{ X, Y, W, H float64 }

// Centre is the middle of the box.
func (b Box) Centre() Point { return Point{b.X + b.W/2, b.Y + b.H/2} }

// Inset shrinks the box by a margin on every side.
func (b Box) Inset(margin float64) Box {
	return Box{b.X + margin, b.Y + margin, b.W - 2*margin, b.H - 2*margin}
}

// Overlaps reports whether two boxes share any area.
func (b Box) Overlaps(other Box) bool {
	return b.X < other.X+other.W && other.X < b.X+b.W && b.Y < other.Y+other.H && other.Y < b.Y+b.H
}

// Holds reports whether other lies within the box.
func (b Box) Holds(other Box) bool {
	return b.X <= other.X && other.X+other.W <= b.X+b.W && b.Y <= other.Y && other.Y+other.H <= b.Y+b.H
}

// Corners is the box as a polygon.
func (b Box) Corners() []Point {
	return []Point{{b.X, b.Y}, {b.X + b.W, b.Y}, {b.X + b.W, b.Y + b.H}, {b.X, b.Y + b.H}}
}

// Around is the box of a given size with its centre at a point.
func Around(centre Point, width, height float64) Box {
	return Box{centre.X - width/2, centre.Y - height/2, width, height}
}

// Colour is red, green and blue as 0xRRGGBB.
type Colour uint32

// The colours that every drawing needs.
const (
	Black Colour = 0x000000
	White Colour = 0xffffff
)

func (c Colour) rgb() (red, green, blue int) {
	return int(c >> 16 & 0xff), int(c >> 8 & 0xff), int(c & 0xff)
}

// Style is how a shape is painted. It has an outline if LineWidth is positive.
type Style struct {
	Filled     bool
	Fill, Line Colour
	LineWidth  float64
	// Dash is the length of the outline's dashes; zero for a solid line.
	Dash float64
}

type shapeKind int

const (
	rectangle shapeKind = iota
	pill
	polygon
	segments
)

// Shape is a rectangle, a pill, a polygon or a set of line segments.
type Shape struct {
	kind   shapeKind
	box    Box
	points []Point
	style  Style
}

// Rectangle is a box as a shape.
func Rectangle(box Box, style Style) Shape { return Shape{kind: rectangle, box: box, style: style} }

// Pill is a box with round left and right ends: a circle, if the box is square.
func Pill(box Box, style Style) Shape { return Shape{kind: pill, box: box, style: style} }

// Polygon is a closed outline.
func Polygon(corners []Point, style Style) Shape {
	return Shape{kind: polygon, points: corners, style: style}
}

// Segments are straight lines, from the first point to the second, from the
// third to the fourth, and so on.
func Segments(style Style, ends ...Point) Shape {
	return Shape{kind: segments, points: ends, style: style}
}

// Hatch covers a box with diagonals, spaced so along its edges.
func Hatch(box Box, spacing float64, style Style) Shape {
	var ends []Point
	for along := spacing; along < box.W+box.H; along += spacing {
		ends = append(ends,
			Point{box.X + math.Max(0, along-box.H), box.Y + math.Min(along, box.H)},
			Point{box.X + math.Min(along, box.W), box.Y + math.Max(0, along-box.W)})
	}
	return Segments(style, ends...)
}
