package optimizertest

import (
	"maps"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

// Counts are the copies of each of a few items.
type Counts [5]int8

// Worth is the sum of the copies at the given prices.
func (c Counts) Worth(prices []float64) (total float64) {
	for i, price := range prices {
		total += float64(c[i]) * price
	}
	return total
}

func (c Counts) types() (n int) {
	for _, copies := range c {
		n += int(min(copies, 1))
	}
	return n
}

type region struct {
	size [2]int64
	// along is the axis that the next stage lays its pieces along.
	along, stages int
}

// brute lists the parts of every pattern, by trying every cut at every unit.
type brute struct {
	p     *problem.Problem
	known map[region]map[Counts]bool
}

// Patterns lists the parts of every legal pattern on a stock line, the empty one
// included. It knows no defects.
func Patterns(p *problem.Problem, stock int) map[Counts]bool {
	b, all := brute{p, map[region]map[Counts]bool{}}, map[Counts]bool{}
	for along, barred := range []cutting.FirstCut{cutting.AlongLength, cutting.AlongWidth} {
		whole := region{[2]int64{p.Stock[stock].Length, p.Stock[stock].Width}, along, p.Rules.Stages}
		switch {
		case p.Rules.FirstCut == barred && p.Rules.Stages > 0:
		case p.Rules.MaxStrips > 0:
			maps.Copy(all, b.strips(whole, p.Rules.MaxStrips))
		case p.Rules.UniformStrips:
			maps.Copy(all, b.strips(whole, int(whole.size[along])))
		default:
			maps.Copy(all, b.fill(whole))
		}
	}
	return all
}

// strips is fill for two stages under the rules on strips.
func (b brute) strips(r region, most int) map[Counts]bool {
	all := map[Counts]bool{{}: true}
	key := region{r.size, r.along, -most}
	if known, ok := b.known[key]; ok {
		return known
	}
	for cut := int64(1); cut <= r.size[r.along] && most > 0; cut++ {
		strip, rest := region{r.size, 1 - r.along, 1}, r
		strip.size[r.along], rest.size[r.along] = cut, r.size[r.along]-cut
		firsts := maps.Clone(b.fill(strip))
		maps.DeleteFunc(firsts, func(c Counts, _ bool) bool { return b.p.Rules.UniformStrips && c.types() > 1 })
		b.addSums(all, firsts, b.strips(rest, most-1))
	}
	b.known[key] = all
	return all
}

func (b brute) fill(r region) map[Counts]bool {
	if all, ok := b.known[r]; ok {
		return all
	}
	all := map[Counts]bool{{}: true}
	exact := r.stages == 1 && !b.p.Rules.TrimCut
	for i, item := range b.p.Items {
		for _, turned := range []bool{false, item.Turns} {
			length, width := item.Size(turned)
			size := [2]int64{length, width}
			if length <= r.size[0] && width <= r.size[1] && item.Max > 0 && (!exact || size[1-r.along] == r.size[1-r.along]) {
				var one Counts
				one[i] = 1
				all[one] = true
			}
		}
	}
	if r.stages > 1 {
		maps.Copy(all, b.fill(region{r.size, 1 - r.along, r.stages - 1}))
	}
	for along := range 2 {
		for cut := int64(1); 2*cut <= r.size[along] && (along == r.along || r.stages == 0); cut++ {
			first, second := r, r
			first.size[along], second.size[along] = cut, r.size[along]-cut
			b.addSums(all, b.fill(first), b.fill(second))
		}
	}
	b.known[r] = all
	return all
}

func (b brute) addSums(all, firsts, seconds map[Counts]bool) {
	for first := range firsts {
		for sum := range seconds {
			parts, within := 0, true
			for i, item := range b.p.Items {
				sum[i] += first[i]
				parts, within = parts+int(sum[i]), within && int64(sum[i]) <= item.Max
			}
			if within && parts <= b.p.PartLimit() && sum.types() <= b.p.TypeLimit() {
				all[sum] = true
			}
		}
	}
}
