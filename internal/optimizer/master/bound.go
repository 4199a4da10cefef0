package master

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

// mostCounts is how many combinations of sheet counts a bound may try.
const mostCounts = 100_000

// Bound is a loss that no solution within the stock beats, if it covers every
// minimum. It holds for any prices p ≥ 0, given for each stock line a ceiling K
// on a pattern's worth. It is −∞ where it shows that there is no such solution.
//
// Whatever N_s sheets of each line are cut into quantities y, Σ p y ≤ Σ K N
// (Farley). The bound is the least loss that this one inequality allows: over
// whole N where the lines are few, and else over fractions, raised to the next
// sum that whole sheets can make.
func Bound(p *problem.Problem, stock []int64, prices, ceilings []float64) float64 {
	b := newBalance(p, stock, prices, ceilings)
	if b.need <= 0 && p.Objective != cutting.Value {
		return 0
	}
	least := b.leastOverWholeSheets()
	if math.IsNaN(least) {
		least = b.leastOverFractions()
	}
	if math.IsInf(least, 1) {
		return math.Inf(-1)
	}
	if p.Objective == cutting.Value {
		values := make([]float64, len(p.Items))
		for i, item := range p.Items {
			values[i] = item.Value
		}
		return roundUp(least, problem.CommonMeasure(values))
	}
	return max(0, least)
}

// AreaBound is Bound with footprints for prices.
func AreaBound(p *problem.Problem) float64 {
	prices, ceilings := make([]float64, len(p.Items)), make([]float64, len(p.Stock))
	for i, item := range p.Items {
		prices[i] = item.Footprint()
	}
	for s, stock := range p.Stock {
		ceilings[s] = stock.Room()
	}
	return Bound(p, p.Demand().Stock, prices, ceilings)
}

// roundUp raises a figure to a multiple of step, unless only rounding put it above one.
func roundUp(figure, step float64) float64 {
	if step == 0 {
		return figure
	}
	steps := figure / step
	return step * math.Ceil(steps-1e-7-1e-11*math.Abs(steps))
}

// balance sets the worth that sheets supply against the worth of the parts made.
type balance struct {
	objective cutting.Objective
	// sources are the stock lines, the cheapest supply first.
	sources []source
	// need is the worth of the minimums.
	need float64
	// worths and gains trace the most gain for each worth, from need upwards.
	worths, gains []float64
	// setups is the least that any solution is charged for them.
	setups float64
}

type source struct {
	supply, cost, quantity float64
}

func newBalance(p *problem.Problem, stock []int64, prices, ceilings []float64) *balance {
	b := &balance{objective: p.Objective}
	cheapest := math.Inf(1)
	for s, quantity := range stock {
		if quantity > 0 && ceilings[s] > 0 {
			b.sources = append(b.sources, source{ceilings[s] * (1 + 1e-12), p.Charge(s), float64(quantity)})
		}
		cheapest = min(cheapest, p.Charge(s))
	}
	slices.SortStableFunc(b.sources, func(x, y source) int { return cmp.Compare(x.cost/x.supply, y.cost/y.supply) })
	if p.Rules.SetupSheets > 0 {
		b.setups = p.Rules.SetupSheets * cheapest * float64(fewestPatterns(p))
	}
	gainOf := func(i int) float64 {
		switch p.Objective {
		case cutting.Sheets, cutting.Cost:
			return 0
		case cutting.Value:
			return p.Items[i].Value
		default:
			return p.Items[i].Area
		}
	}
	var open []int
	gain := 0.0
	for i, item := range p.Items {
		b.need += prices[i] * float64(item.Min)
		gain += gainOf(i) * float64(item.Min)
		if item.Max > item.Min && gainOf(i) > 0 {
			open = append(open, i)
		}
	}
	slices.SortStableFunc(open, func(i, j int) int { return cmp.Compare(prices[i]/gainOf(i), prices[j]/gainOf(j)) })
	b.worths, b.gains = []float64{b.need}, []float64{gain}
	for k, i := range open {
		span := float64(p.Items[i].Max - p.Items[i].Min)
		b.worths, b.gains = append(b.worths, b.worths[k]+prices[i]*span), append(b.gains, b.gains[k]+gainOf(i)*span)
	}
	return b
}

// fewestPatterns is how many it takes to hold one copy of every item that is needed.
func fewestPatterns(p *problem.Problem) int {
	var kinds, footprints float64
	for _, item := range p.Items {
		if item.Min > 0 {
			kinds, footprints = kinds+1, footprints+item.Footprint()
		}
	}
	_, room := largestSheet(p)
	return int(roundUp(max(kinds/float64(min(p.TypeLimit(), p.PartLimit())), footprints/room), 1))
}

// loss is the least for sheets that supply so much worth at such a cost.
func (b *balance) loss(supply, cost float64) float64 {
	if supply < b.need {
		return math.Inf(1)
	}
	k := sort.Search(len(b.worths), func(k int) bool { return b.worths[k] > supply })
	gain := b.gains[k-1]
	if k < len(b.worths) {
		gain += (b.gains[k] - gain) * (supply - b.worths[k-1]) / (b.worths[k] - b.worths[k-1])
	}
	switch b.objective {
	case cutting.Value:
		return -gain
	case cutting.RelativeWaste:
		// Past 1, which only setups can cause, cutting more would lower the ratio.
		return min(1, (cost+b.setups-gain)/cost)
	default:
		return cost + b.setups - gain
	}
}

// leastOverFractions takes the cheapest supply first. The loss is monotone
// between the corners of the cost and of the gain, so it is least at one.
func (b *balance) leastOverFractions() float64 {
	costs := make([]float64, len(b.sources))
	for k, s := range b.sources {
		costs[k] = s.cost
	}
	step := 0.0
	if b.objective == cutting.Sheets || b.objective == cutting.Cost {
		step = problem.CommonMeasure(costs)
	}
	least, supply, cost, corner := b.loss(0, 0), 0.0, 0.0, 0
	for _, s := range b.sources {
		end := supply + s.supply*s.quantity
		for ; corner < len(b.worths) && b.worths[corner] <= end; corner++ {
			worth := b.worths[corner]
			least = min(least, b.loss(worth, roundUp(cost+s.cost*(worth-supply)/s.supply, step)))
		}
		if corner == len(b.worths) {
			break
		}
		supply, cost = end, cost+s.cost*s.quantity
		least = min(least, b.loss(supply, cost))
	}
	return least
}

// leastOverWholeSheets tries every count of all sources but the last, for which
// the loss falls and then rises. It is NaN if that is too many.
func (b *balance) leastOverWholeSheets() float64 {
	full := b.worths[len(b.worths)-1]
	most := func(s source, supply float64) float64 {
		return min(s.quantity, math.Ceil(max(0, full-supply)/s.supply))
	}
	sources := slices.Clone(b.sources)
	slices.SortStableFunc(sources, func(x, y source) int { return cmp.Compare(most(x, 0), most(y, 0)) })
	if len(sources) == 0 || most(sources[len(sources)-1], 0) > 1e12 {
		return math.NaN()
	}
	counts := 1.0
	if len(b.worths) > 1 {
		counts = 20
	}
	for _, s := range sources[:len(sources)-1] {
		if counts *= most(s, 0) + 1; counts > mostCounts {
			return math.NaN()
		}
	}
	var least func(sources []source, supply, cost float64) float64
	least = func(sources []source, supply, cost float64) float64 {
		s, best := sources[0], math.Inf(1)
		if len(sources) > 1 {
			for n := 0.0; n <= most(s, supply); n++ {
				best = min(best, least(sources[1:], supply+n*s.supply, cost+n*s.cost))
			}
			return best
		}
		low := math.Ceil(max(0, b.need-supply) / s.supply * (1 - 1e-14))
		if low > s.quantity {
			return best
		}
		at := func(n float64) float64 { return b.loss(max(b.need, supply+n*s.supply), cost+n*s.cost) }
		high := max(low, most(s, supply))
		if b.objective == cutting.RelativeWaste && at(low) >= 1 && high > low {
			return math.NaN()
		}
		return at(low + float64(sort.Search(int(high-low), func(k int) bool { return at(low+float64(k)+1) >= at(low+float64(k)) })))
	}
	return least(sources, 0, 0)
}
