package onesheet_test

import (
	"maps"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

const mostItems = 5

type counts [mostItems]int8

type region struct {
	size [2]int64
	// along is the axis that the next stage lays its pieces along.
	along, stages int
}

// brute lists the parts of every pattern, by trying every cut at every unit.
type brute struct {
	p     *problem.Problem
	known map[region]map[counts]bool
}

// bruteBest is the most that any legal pattern on the first stock is worth.
func bruteBest(p *problem.Problem) (best float64) {
	b := brute{p, map[region]map[counts]bool{}}
	for along, barred := range []cutting.FirstCut{cutting.AlongLength, cutting.AlongWidth} {
		if p.Rules.FirstCut == barred && p.Rules.Stages > 0 {
			continue
		}
		for c := range b.fill(region{[2]int64{p.Stock[0].Length, p.Stock[0].Width}, along, p.Rules.Stages}) {
			value := 0.0
			for i, item := range p.Items {
				value += float64(c[i]) * item.Value
			}
			best = max(best, value)
		}
	}
	return best
}

func (b brute) fill(r region) map[counts]bool {
	if all, ok := b.known[r]; ok {
		return all
	}
	all := map[counts]bool{{}: true}
	exact := r.stages == 1 && !b.p.Rules.TrimCut
	for i, item := range b.p.Items {
		for _, turned := range []bool{false, item.Turns} {
			length, width := item.Size(turned)
			size := [2]int64{length, width}
			if length <= r.size[0] && width <= r.size[1] && (!exact || size[1-r.along] == r.size[1-r.along]) {
				var one counts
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

func (b brute) addSums(all, firsts, seconds map[counts]bool) {
	for first := range firsts {
		for sum := range seconds {
			parts, types, within := 0, 0, true
			for i, item := range b.p.Items {
				sum[i] += first[i]
				parts, types, within = parts+int(sum[i]), types+int(min(sum[i], 1)), within && int64(sum[i]) <= item.Max
			}
			if within && parts <= b.p.PartLimit() && types <= b.p.TypeLimit() {
				all[sum] = true
			}
		}
	}
}
