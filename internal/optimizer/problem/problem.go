// Package problem is a job as the optimizer's methods see it: whole numbers,
// no kerf and no trim. One kerf is added to every item and to the usable size
// of every sheet, so that items may touch.
package problem

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
)

// Unlimited is the quantity of stock that never runs out. It leaves room to add.
const Unlimited = math.MaxInt64 / 4

// MostParts is the most parts in one pattern, whatever the rules allow.
const MostParts = 100_000

// Problem is what is to be cut, from what, and under which rules.
type Problem struct {
	// In a linear problem every width is 1 and no item turns.
	Linear    bool
	Objective cutting.Objective
	// Rules are the job's. Their lengths are already accounted for.
	Rules cutting.Rules
	// Items stand in the order in which they are served when stock is short.
	Items []Item
	Stock []Stock
}

// Item is a part, or several that are interchangeable. Sizes reach 10^13, so
// their products need floating point.
type Item struct {
	Length, Width     int64
	Turns             bool
	Min, Max, Ordered int64
	// Area and Value are those of the real part, in the job's units.
	Area, Value float64
}

// Size is the item's extent along x and y.
func (it Item) Size(turned bool) (length, width int64) {
	if turned {
		return it.Width, it.Length
	}
	return it.Length, it.Width
}

// Footprint is the room that one copy takes of a sheet's Room.
func (it Item) Footprint() float64 { return float64(it.Length) * float64(it.Width) }

// Stock is a line of equal sheets.
type Stock struct {
	Length, Width int64
	Quantity      int64
	// Area and Cost are those of the whole real sheet, in the job's units.
	Area, Cost float64
	UseFirst   bool
	Defects    []Defect
}

// Room is the space that a sheet offers to items' footprints.
func (s Stock) Room() float64 { return float64(s.Length) * float64(s.Width) }

// Defect is a place that no item may cover. An item's own kerf may lie on it,
// so X1 and Y1 are moved up by a kerf, and pass X2 and Y2 if it is thinner.
type Defect struct {
	X1, Y1, X2, Y2 int64
}

// Hits reports whether an item in the given rectangle would lie on the defect.
func (d Defect) Hits(x, y, length, width int64) bool {
	return x < d.X2 && x+length > d.X1 && y < d.Y2 && y+width > d.Y1
}

// Spot finds a place clear of defects for one rectangle on an empty sheet.
func (s Stock) Spot(length, width int64) (x, y int64, ok bool) {
	// If there is a place, there is one that touches an edge or a defect on its
	// left and below.
	for row := 0; row <= len(s.Defects); row++ {
		if row > 0 {
			y = max(0, s.Defects[row-1].Y2)
		}
		if y+width > s.Width {
			continue
		}
		for x = 0; x+length <= s.Length; {
			next := x
			for _, d := range s.Defects {
				if d.Hits(x, y, length, width) {
					next = max(next, d.X2)
				}
			}
			if next == x {
				return x, y, true
			}
			x = next
		}
	}
	return 0, 0, false
}

// Alone is the pattern with one copy of an item, or nil if that does not fit.
func (p *Problem) Alone(item, stock int) *Pattern {
	for _, turned := range []bool{false, true} {
		if turned && !p.Items[item].Turns {
			break
		}
		if x, y, ok := p.Stock[stock].Spot(p.Items[item].Size(turned)); ok {
			return NewPattern(stock, []Block{{Item: item, X: x, Y: y, Columns: 1, Rows: 1, Turned: turned}})
		}
	}
	return nil
}

// SomeFirst reports whether any stock is to be used before the rest.
func (p *Problem) SomeFirst() bool {
	return slices.ContainsFunc(p.Stock, func(s Stock) bool { return s.UseFirst })
}

// Deep reports whether the rules allow more than three stages.
func (p *Problem) Deep() bool { return p.Rules.Stages == 0 || p.Rules.Stages > 3 }

// PartLimit is the most parts that one pattern may hold.
func (p *Problem) PartLimit() int {
	if p.Rules.MaxParts > 0 {
		return min(p.Rules.MaxParts, MostParts)
	}
	return MostParts
}

// TypeLimit is the most different items that one pattern may hold.
func (p *Problem) TypeLimit() int {
	limit := len(p.Items)
	for _, rule := range []int{p.Rules.MaxPartTypes, p.Rules.MaxOpenStacks} {
		if rule > 0 {
			limit = min(limit, rule)
		}
	}
	return limit
}

// Charge is what one sheet adds to the objective, or its area where only
// waste tells sheets apart.
func (p *Problem) Charge(stock int) float64 {
	switch p.Objective {
	case cutting.Sheets:
		return 1
	case cutting.Cost:
		return p.Stock[stock].Cost
	default:
		return p.Stock[stock].Area
	}
}
