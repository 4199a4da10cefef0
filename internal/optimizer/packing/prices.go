package packing

import (
	"math"

	"cutplan/internal/optimizer/problem"
)

const (
	// An item's first price is that of its footprint, with a premium for its share
	// of the sheet's side and, in two dimensions, the cube root of its share of the room.
	sizePremium  = 0.4
	reachPremium = 0.1
	// firstCorrection is how far the first pass moves prices, and fading how
	// quickly later passes move them less.
	firstCorrection = 0.13
	fading          = 0.3
	// lastSheetPremium caps the share of a part on the last sheet, which is
	// rarely full, as a multiple of its price.
	lastSheetPremium = 1.7
)

// firstPrices favour large and long parts, which are the hardest to place late.
func (b *beam) firstPrices() []float64 {
	cheapest := &b.boards[0]
	for k := range b.boards {
		if to := &b.boards[k]; to.rate > 0 && (cheapest.rate == 0 || to.rate < cheapest.rate) {
			cheapest = to
		}
	}
	sheet, prices := sheetSize(&b.Stock[cheapest.line]), make([]float64, len(b.Items))
	for i := range prices {
		area, reach := b.Items[i].Footprint(), 1.0
		for _, o := range b.posesOf(int32(i)) {
			reach = min(reach, max(float64(o.size[0])/float64(sheet[0]), float64(o.size[1])/float64(sheet[1])))
		}
		premium := reachPremium * reach
		if !b.Linear {
			premium += sizePremium * math.Cbrt(area/sheet.area())
		}
		prices[i] = cheapest.rate * area * (1 + premium)
	}
	return prices
}

// correct moves each price towards the item's share of the sheets that it lay
// on, so that the next pass places awkward items while there is still choice.
func (b *beam) correct(steps []problem.Step) {
	shares := make([]float64, len(b.Items))
	for k, step := range steps {
		used := 0.0
		for _, use := range step.Pattern.Uses {
			used += b.Items[use.Item].Footprint() * float64(use.Copies)
		}
		for _, use := range step.Pattern.Uses {
			share := b.Charge(step.Pattern.Stock) * b.Items[use.Item].Footprint() / used
			if k == len(steps)-1 {
				share = min(share, b.prices[use.Item]*lastSheetPremium)
			}
			shares[use.Item] += share * float64(use.Copies)
		}
	}
	pull := firstCorrection / (1 + fading*float64(b.corrections))
	for i, share := range shares {
		if least := b.Items[i].Min; least > 0 {
			b.prices[i] += pull * (share/float64(least) - b.prices[i])
		}
	}
	b.corrections++
}
