package sequential

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// estimate is a guess at what the rest of a plan will cost, item by item:
//
//	price·n + trouble·√(price·n)   for n copies still to make
//
// The first term is the material. The second is the setups or the stack that
// the item will take up; being concave, it rewards finishing an item.
// Each search draws its own, so that no one guess has to be right.
type estimate struct {
	cost, gain, price []float64
	// setup is the charge for a step, in sheets.
	setup, trouble float64
	// room is that of the largest sheet.
	room float64
	// noise varies the prices from step to step.
	noise float64
	// ambition is how many frequencies are drawn for a step. The highest is taken.
	ambition int
}

func drawEstimate(t *search.Task) *estimate {
	p, rng, best := t.Problem, t.Rand, t.Best()
	w := master.ForObjective(p)
	e := &estimate{cost: slices.Clone(w.Cost), gain: slices.Clone(w.Gain), setup: p.Rules.SetupSheets, price: make([]float64, len(p.Items))}
	if w.Ratio {
		e.gain = w.At(1 / max(0.2, 1-best.Loss)).Gain
		e.setup /= max(0.2, 1-best.Loss)
	}
	rate := 0.0
	for s, stock := range p.Stock {
		if p.Objective == cutting.Value {
			e.cost[s] = stock.Area / p.Stock[0].Area
		}
		e.room, rate = max(e.room, stock.Room()), rate+e.cost[s]*float64(best.Used[s])
		if stock.UseFirst {
			e.cost[s] /= 4
		}
	}
	// Dual prices know which items are awkward, and footprints keep any from being free.
	duals, blend := t.Prices(), 0.4+0.55*rng.Float64()
	var footprints, worth float64
	for i, item := range p.Items {
		footprints += item.Footprint() * float64(best.Made[i])
		if duals != nil {
			worth += duals[i] * float64(best.Made[i])
		}
	}
	for i, item := range p.Items {
		share := item.Footprint() / max(1, footprints)
		if worth > 0 {
			share = blend*duals[i]/worth + (1-blend)*share
		}
		e.price[i] = max(0.98*rate, 1e-9) * share
		if p.Objective == cutting.Value {
			e.price[i], e.gain[i] = e.price[i]*0.01+e.gain[i], 0
		}
	}
	e.trouble, e.noise, e.ambition = e.setup*(0.1+0.4*rng.Float64()), 0.06*rng.Float64(), 1+rng.IntN(5)
	if p.Rules.MaxOpenStacks > 0 {
		e.trouble += 0.06 * rng.Float64()
	}
	if e.setup == 0 {
		e.ambition = rng.IntN(2)
	}
	return e
}

func (e *estimate) rest(item int, needed int64) float64 {
	material := e.price[item] * float64(needed)
	return material + e.trouble*math.Sqrt(material)
}

// saved is what making copies of an item takes off the estimate. Copies past
// those needed are worth their gain, and next to nothing if there is none.
func (e *estimate) saved(item int, needed, copies int64) float64 {
	extra := float64(max(0, copies-needed))
	return e.rest(item, needed) - e.rest(item, max(0, needed-copies)) + extra*max(e.gain[item], 1e-3*e.price[item])
}

func (e *estimate) charge(step problem.Step) float64 {
	return e.cost[step.Pattern.Stock] * (float64(step.Count) + e.setup)
}
