// Package cutting is the vocabulary of the product: lengths, jobs, plans, the
// cut tree of a pattern, their JSON, and Verify. It imports none of the rest.
package cutting

// Kind says whether stock is cut in two dimensions or in one.
type Kind string

// The kinds of job.
const (
	Sheet  Kind = "sheet"
	Linear Kind = "linear"
)

// Objective names the figure that a plan is chosen by.
type Objective string

// The objectives. Value is maximised, the others minimised.
const (
	RelativeWaste Objective = "relative_waste"
	Waste         Objective = "waste"
	Sheets        Objective = "sheets"
	Cost          Objective = "cost"
	Value         Objective = "value"
)

// FirstCut is the direction of the first stage's cuts.
type FirstCut string

// AlongLength makes full-length strips first, AlongWidth full-width strips.
const (
	AlongLength FirstCut = "length"
	AlongWidth  FirstCut = "width"
	AnyWay      FirstCut = "any"
)

// Job is the stock, parts and rules for one material, with every default
// filled in. In a linear job all widths and y coordinates are zero.
type Job struct {
	Kind      Kind
	Objective Objective
	Rules     Rules
	Stock     []Stock
	// Parts are served by priority, and in this order within one priority.
	Parts []Part
}

// Rules are what the saw and the shop allow. A limit of zero is no limit.
type Rules struct {
	Kerf          Length
	Stages        int
	FirstCut      FirstCut
	TrimCut       bool
	MaxParts      int
	MaxPartTypes  int
	MaxStrips     int
	UniformStrips bool
	MaxOpenStacks int
	SetupSheets   float64
	// BookHeight is the number of sheets cut at once.
	BookHeight int
	// A leftover is an offcut if it is at least this large. With both zero,
	// none is kept.
	MinOffcutLength, MinOffcutWidth Length
}

// DefaultRules are the rules of a job that states none.
func DefaultRules() Rules {
	return Rules{Stages: 3, FirstCut: AnyWay, TrimCut: true, BookHeight: 1}
}

// Stock is a line of equal sheets or bars.
type Stock struct {
	ID            string
	Length, Width Length
	// Quantity is nil for unlimited stock.
	Quantity *int64
	// Cost is nil where a sheet costs its area.
	Cost     *float64
	Trim     Trim
	Defects  []Rect
	UseFirst bool
}

// Trim is what is lost at each edge of a sheet, the kerf of its cut included.
type Trim struct {
	Left, Right, Bottom, Top Length
}

// Part is an order line: a size, and the band of copies to deliver.
type Part struct {
	ID                 string
	Length, Width      Length
	Min, Max, Quantity int64
	CanRotate          bool
	// Value is nil where a part is worth its area.
	Value    *float64
	Priority int
	Filler   bool
	// Outline is nil for a rectangle.
	Outline Polygon
	// NetArea is set for a blank that stands for shaped parts: it is their
	// area. It is no part of a job's JSON.
	NetArea float64
}

// Rect is a rectangle by its lower left corner and its extent along x and y.
type Rect struct {
	X      Length `json:"x"`
	Y      Length `json:"y"`
	Length Length `json:"length"`
	Width  Length `json:"width"`
}

// Area is the whole sheet's area, or a bar's length, in the job's unit.
func (s Stock) Area() float64 { return area(s.Length, s.Width) }

// Price is the cost of one sheet.
func (s Stock) Price() float64 {
	if s.Cost != nil {
		return *s.Cost
	}
	return s.Area()
}

// Usable is what the trim leaves of a sheet.
func (s Stock) Usable() Rect {
	usable := Rect{X: s.Trim.Left, Length: s.Length - s.Trim.Left - s.Trim.Right}
	if s.Width > 0 {
		usable.Y, usable.Width = s.Trim.Bottom, s.Width-s.Trim.Bottom-s.Trim.Top
	}
	return usable
}

// DefectsIn gives the defects that an offcut inherits from its sheet: clipped
// to the offcut, and measured from its corner.
func (s Stock) DefectsIn(offcut Rect) []Rect {
	var inherited []Rect
	for _, d := range s.Defects {
		x, y := max(d.X, offcut.X), max(d.Y, offcut.Y)
		clipped := Rect{X: x - offcut.X, Length: min(d.X+d.Length, offcut.X+offcut.Length) - x}
		if s.Width > 0 {
			clipped.Y, clipped.Width = y-offcut.Y, min(d.Y+d.Width, offcut.Y+offcut.Width)-y
		}
		if clipped.Length > 0 && (s.Width == 0 || clipped.Width > 0) {
			inherited = append(inherited, clipped)
		}
	}
	return inherited
}

// Area is the part's true area, or its length in a linear job.
func (p Part) Area() float64 {
	switch {
	case p.NetArea > 0:
		return p.NetArea
	case p.Outline != nil:
		return p.Outline.Area()
	}
	return area(p.Length, p.Width)
}

// Box is the rectangle that a placed copy takes on its sheet.
func (p Part) Box(at Placement) Rect {
	if p.angle(at)%180 != 0 {
		return Rect{X: at.X, Y: at.Y, Length: p.Width, Width: p.Length}
	}
	return Rect{X: at.X, Y: at.Y, Length: p.Length, Width: p.Width}
}

func (p Part) angle(at Placement) int {
	switch {
	case p.Outline != nil && at.Angle != nil:
		return *at.Angle
	case at.Rotated:
		return 90
	}
	return 0
}

// Worth is the value of one copy.
func (p Part) Worth() float64 {
	if p.Value != nil {
		return *p.Value
	}
	return p.Area()
}

func area(length, width Length) float64 {
	if width == 0 {
		return length.Float()
	}
	return length.Float() * width.Float()
}
