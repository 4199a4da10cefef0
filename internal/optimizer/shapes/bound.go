package shapes

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/cutting"
)

// Bound is a value that no plan beats if it covers every minimum, however it
// nests the shapes. It rests on area alone: a bound for one choice of blanks
// says nothing of another.
func Bound(job *cutting.Job) float64 {
	if job.Objective == cutting.Value {
		return mostValue(job)
	}
	var needed, mostArea float64
	for _, p := range job.Parts {
		if !p.Filler {
			needed += float64(p.Min) * takes(p, job.Rules.Kerf)
			mostArea += float64(p.Max) * p.Area()
		}
	}
	if needed == 0 {
		return 0
	}
	one := func(cutting.Stock) float64 { return 1 }
	// The margin keeps rounding from asking for a sheet too many.
	sheets := math.Ceil(leastCharge(job, needed, one) * (1 - 1e-12))
	charge := func(of func(cutting.Stock) float64) (cut, setup float64) {
		cheapest := lowest(job, of)
		return max(leastCharge(job, needed, of), sheets*cheapest), job.Rules.SetupSheets * cheapest
	}
	area, setup := charge(cutting.Stock.Area)
	trimmed := lowest(job, func(s cutting.Stock) float64 { return 1 - room(s, 0)/s.Area() })
	waste := max(area-mostArea, area*trimmed)
	switch job.Objective {
	case cutting.Sheets:
		return sheets + job.Rules.SetupSheets
	case cutting.Cost:
		cost, setup := charge(cutting.Stock.Price)
		return cost + setup
	case cutting.Waste:
		return waste + setup
	}
	if area == 0 {
		return 0
	}
	return waste / area
}

// room is what a sheet offers to the footprints of rectangles.
func room(s cutting.Stock, kerf cutting.Length) float64 {
	usable := s.Usable()
	return footprint(usable.Length, usable.Width, kerf)
}

// takes is the least that a copy uses of a sheet's room.
func takes(p cutting.Part, kerf cutting.Length) float64 {
	if p.Outline != nil {
		return p.Area()
	}
	return footprint(p.Length, p.Width, kerf)
}

func onHand(s cutting.Stock) float64 {
	if s.Quantity == nil {
		return math.Inf(1)
	}
	return float64(*s.Quantity)
}

// lowest is the least of a figure over the stock on hand, or 0 if there is none.
func lowest(job *cutting.Job, of func(cutting.Stock) float64) float64 {
	var figures []float64
	for _, s := range job.Stock {
		if onHand(s) > 0 {
			figures = append(figures, of(s))
		}
	}
	if figures == nil {
		return 0
	}
	return slices.Min(figures)
}

// leastCharge buys room in fractions of sheets, the cheapest first.
func leastCharge(job *cutting.Job, needed float64, charge func(cutting.Stock) float64) float64 {
	kerf := job.Rules.Kerf
	stock := slices.SortedFunc(slices.Values(job.Stock), func(a, b cutting.Stock) int {
		return cmp.Compare(charge(a)/room(a, kerf), charge(b)/room(b, kerf))
	})
	var total float64
	for _, s := range stock {
		taken := min(needed, onHand(s)*room(s, kerf))
		total, needed = total+taken/room(s, kerf)*charge(s), needed-taken
	}
	return total
}

// mostValue fills all the room with the minimums, then the most valuable parts by area.
func mostValue(job *cutting.Job) float64 {
	kerf := job.Rules.Kerf
	var left, total float64
	for _, s := range job.Stock {
		left += onHand(s) * room(s, kerf)
	}
	type extra struct{ room, worthPerRoom float64 }
	var extras []extra
	for _, p := range job.Parts {
		if each := takes(p, kerf); !p.Filler {
			left, total = left-float64(p.Min)*each, total+float64(p.Min)*p.Worth()
			extras = append(extras, extra{float64(p.Max-p.Min) * each, p.Worth() / each})
		}
	}
	slices.SortFunc(extras, func(a, b extra) int { return cmp.Compare(b.worthPerRoom, a.worthPerRoom) })
	for _, e := range extras {
		taken := max(0, min(left, e.room))
		left, total = left-taken, total+taken*e.worthPerRoom
	}
	return total
}
