package onesheet_test

import (
	"cutplan/internal/optimizer/optimizertest"
	"cutplan/internal/optimizer/problem"
)

const mostItems = len(optimizertest.Counts{})

// bruteBest is the most that any legal pattern on the first stock is worth.
func bruteBest(p *problem.Problem) (best float64) {
	values := make([]float64, len(p.Items))
	for i, item := range p.Items {
		values[i] = item.Value
	}
	for c := range optimizertest.Patterns(p, 0) {
		best = max(best, c.Worth(values))
	}
	return best
}
