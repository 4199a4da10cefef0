package cutting

// Plan is the steps that answer a job, with their figures.
type Plan struct {
	Value float64 `json:"value"`
	// Bound is proven, and nil only where something is short.
	Bound         *float64      `json:"bound"`
	Optimal       bool          `json:"optimal"`
	Sheets        int64         `json:"sheets"`
	RelativeWaste float64       `json:"relative_waste"`
	Setups        int           `json:"setups"`
	OpenStacks    int           `json:"open_stacks"`
	Seconds       float64       `json:"seconds"`
	Progress      []Improvement `json:"progress"`
	// Patterns stand in cutting order.
	Patterns []Pattern  `json:"patterns"`
	Short    []Shortage `json:"short"`
	// MoreSheets is extra stock that would cover what is short for lack of it.
	MoreSheets []Lack `json:"more_sheets,omitempty"`
}

// Improvement records when a better plan was found.
type Improvement struct {
	Seconds float64 `json:"seconds"`
	Value   float64 `json:"value"`
}

// Pattern is one way to cut a sheet, and how many sheets are cut that way.
type Pattern struct {
	Stock string      `json:"stock"`
	Count int64       `json:"count"`
	Parts []Placement `json:"parts"`
	// Cuts and Offcuts derive from the cut tree of Parts.
	Cuts    []Cut  `json:"cuts,omitempty"`
	Offcuts []Rect `json:"offcuts,omitempty"`
}

// Placement is one copy of a part, by its lower left corner on the sheet.
type Placement struct {
	ID      string `json:"id"`
	X       Length `json:"x"`
	Y       Length `json:"y"`
	Rotated bool   `json:"rotated"`
	// Angle and Blank are set for a shaped part alone.
	Angle *int  `json:"angle,omitempty"`
	Blank *Rect `json:"blank,omitempty"`
}

// Cut is one pass of the saw, from edge to edge of the piece in hand. Its line
// is the side of the blade that faces the fence, so the kerf lies beyond it.
type Cut struct {
	// Stage is 0 for a trim of the sheet's edge.
	Stage int `json:"stage"`
	// Measure is what the fence is set to: the size of the piece that the cut
	// leaves between fence and blade. The fence is at the left or bottom edge.
	Measure Length `json:"measure"`
	X1      Length `json:"x1"`
	Y1      Length `json:"y1"`
	X2      Length `json:"x2"`
	Y2      Length `json:"y2"`
	// Reversed puts the right or top edge against the fence instead, to shave
	// a kerf or less off the other.
	Reversed bool `json:"reversed,omitempty"`
}

// Reason says why a part is short.
type Reason string

// The reasons for a shortage.
const (
	TooLarge Reason = "too_large"
	NoStock  Reason = "no_stock"
	ByRules  Reason = "rules"
)

// Shortage is how far a plan stays below a part's minimum.
type Shortage struct {
	ID       string `json:"id"`
	Quantity int64  `json:"quantity"`
	Reason   Reason `json:"reason"`
}

// Lack is a number of sheets of one stock line beyond those on hand.
type Lack struct {
	Stock  string `json:"stock"`
	Sheets int64  `json:"sheets"`
}

// ShortParts is the number of pieces that the plan leaves short.
func (p *Plan) ShortParts() int64 {
	var total int64
	for _, s := range p.Short {
		total += s.Quantity
	}
	return total
}
