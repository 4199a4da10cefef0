package pricing

import (
	"math"
	"slices"
)

// priceKnives prices again where the limit on parts cut a pattern short. A
// charge on every part steers the knapsacks to fewer and dearer ones, and the
// best pattern under the charge, plus the charge on a full set of knives, is a
// ceiling (Lagrange). The charge is found by bisection.
func (pr *Pricer) priceKnives(r Request, found *harvest) {
	outOfTypes := pr.builder.outOfTypes
	low, high := 0.0, slices.Max(r.Prices)
	charged := r
	charged.Prices, charged.Asks = make([]float64, len(r.Prices)), slices.Clone(r.Asks)
	rounds := 4
	if r.Thorough {
		rounds = 9
	}
	for range rounds {
		charge := (low + high) / 2
		allowance := charge * float64(pr.problem.PartLimit())
		for i, price := range r.Prices {
			// An item that the charge makes worthless still fills a spare knife.
			charged.Prices[i] = max(price-charge, price*1e-6)
		}
		for k, ask := range r.Asks {
			charged.Asks[k].Floor = ask.Floor - allowance
		}
		if pr.price(charged, found, allowance); pr.builder.outOfParts {
			low = charge
		} else {
			high = charge
		}
	}
	pr.builder.outOfTypes = outOfTypes
}

// priceSubsets prices again where a limit on kinds of part turned some away.
// It grows sets of items that are within the limit: from one at random,
// each time by the best of a sample of the others.
func (pr *Pricer) priceSubsets(r Request, found *harvest) {
	rng, room := pr.task.Rand, pr.problem.TypeLimit()
	subset := r
	subset.Caps, subset.Asks, subset.Most, subset.Prove, subset.Thorough = make([]int64, len(r.Caps)), slices.Clone(r.Asks), 1, false, false
	for k := range subset.Asks {
		subset.Asks[k].Floor = 0
	}
	var others []int
	for i, price := range r.Prices {
		if price > 0 && r.Caps[i] > 0 {
			others = append(others, i)
		}
	}
	// Past a few kinds, more add little to a pattern.
	room = min(room, len(others), 4)
	sample := 5
	if r.Thorough {
		sample = 15
	}
	for range r.Most {
		clear(subset.Caps)
		for size := 0; size < room && pr.task.Live(); size++ {
			best, bestWorth := size, 0.0
			for k := size; k < min(len(others), size+sample); k++ {
				pick := k + rng.IntN(len(others)-k)
				others[k], others[pick] = others[pick], others[k]
				subset.Caps[others[k]], found.best = r.Caps[others[k]], 0
				pr.price(subset, found, math.Inf(1))
				subset.Caps[others[k]] = 0
				if found.best > bestWorth {
					best, bestWorth = k, found.best
				}
				if size == 0 && room > 1 {
					break
				}
			}
			others[size], others[best] = others[best], others[size]
			subset.Caps[others[size]] = r.Caps[others[size]]
		}
	}
}
