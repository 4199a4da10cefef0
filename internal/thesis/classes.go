package thesis

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"cutplan/internal/optimizer/problem"
)

// The five types of instance, by how a part's length goes with its width. The
// thesis states the last two as "l = min{l}, w = min{w}" and "w = max{w}", which
// is read here as the order in which lengths and widths are paired.
const (
	independent = iota + 1
	nearlySquare
	likeTheSheet
	shortWithNarrow
	shortWithWide
)

// Class is a kind of random instance of section 5.4. Every demand is from 50 to 100.
type Class struct {
	Length int64 `json:"sheet_length"`
	Width  int64 `json:"sheet_width"`
	Parts  int   `json:"parts"`
	Type   int   `json:"type"`
	// Sides are drawn from Least to Most.
	Least int64 `json:"least_side"`
	Most  int64 `json:"most_side"`
}

func (c Class) String() string {
	return fmt.Sprintf("%dx%d, %d parts of type %d in %d..%d", c.Length, c.Width, c.Parts, c.Type, c.Least, c.Most)
}

func (c Class) draw(rng *rand.Rand) instance {
	lengths, widths := make([]int64, c.Parts), make([]int64, c.Parts)
	for i := range c.Parts {
		lengths[i], widths[i] = c.Least+rng.Int64N(c.Most-c.Least+1), c.Least+rng.Int64N(c.Most-c.Least+1)
		switch c.Type {
		case nearlySquare:
			lengths[i] = min(widths[i]+c.Most/10, c.Length)
		case likeTheSheet:
			lengths[i] = max(1, widths[i]*c.Length/c.Width)
		}
	}
	switch c.Type {
	case shortWithNarrow:
		slices.Sort(lengths)
		slices.Sort(widths)
	case shortWithWide:
		slices.Sort(lengths)
		slices.SortFunc(widths, func(a, b int64) int { return cmp.Compare(b, a) })
	}
	in := instance{length: c.Length, width: c.Width}
	for i := range c.Parts {
		in.items = append(in.items, part(lengths[i], widths[i], 50+rng.Int64N(51)))
	}
	return in
}

func part(length, width, demand int64) problem.Item {
	return problem.Item{Length: length, Width: width, Min: demand, Max: demand, Ordered: demand, Area: float64(length * width)}
}

// example is the instance of sections 5.1 and 5.4, and examplePrinted its
// published values. The second is 37/6, misprinted.
var (
	example        = instance{9, 9, []problem.Item{part(2, 2, 36), part(3, 3, 15), part(5, 5, 6)}}
	examplePrinted = [len(programs)]float64{6.5, 6.165, 6}
)

// published is a class with the thesis's means for each program. Where the
// thesis has no table they are nil, and the remark says what it reports.
type published struct {
	class                       Class
	sheets, iterations, seconds []float64
	remark                      string
}

// growth is the thesis's first two tables, over 5 instances each.
var growth = []published{
	grown(4, []float64{6.4, 6.4, 6.4}, []float64{0.63, 1.07, 2.88}),
	grown(6, []float64{10.4, 10.6, 10.8}, []float64{1.43, 2.90, 6.32}),
	grown(8, []float64{16.4, 17.2, 17.2}, []float64{3.38, 7.59, 13.88}),
	grown(10, []float64{25, 24.6, 25.4}, []float64{7.51, 18.37, 58.87}),
	grown(12, []float64{26.2, 27.8, 31.8}, []float64{10.38, 34.48, 136.05}),
	grown(14, []float64{39.6, 37.6, 40}, []float64{20.13, 70.64, 200.78}),
	grown(16, []float64{45, 53.2, 57.6}, []float64{30.80, 135.30, 469.88}),
	grown(18, []float64{45.8, 53.4, 56.6}, []float64{35.98, 212.95, 555.45}),
	grown(20, []float64{51.6, 66.8, 63.4}, []float64{56.26, 341.78, 683.35}),
}

func grown(parts int, iterations, seconds []float64) published {
	return published{class: Class{10, 15, parts, independent, 1, 10}, iterations: iterations, seconds: seconds}
}

// comparisons are the thesis's groups 1 and 2, over 5 or 10 instances each.
func comparisons() []published {
	all := []published{
		{
			class:  Class{15, 10, 10, independent, 1, 10},
			sheets: []float64{258.41, 250.90, 250.82}, iterations: []float64{20.5, 24.2, 24.5}, seconds: []float64{6.42, 17.62, 17.50},
		},
		{
			class:  Class{15, 10, 15, independent, 1, 10},
			sheets: []float64{367.23, 354.57, 354.15}, iterations: []float64{36.4, 43.8, 42.4}, seconds: []float64{21.02, 83.59, 54.34},
		},
		{
			class:  Class{10, 15, 10, shortWithNarrow, 1, 10},
			sheets: []float64{239.87, 239.00, 238.88}, iterations: []float64{23.2, 28.8, 26.4}, seconds: []float64{7.04, 25.24, 92.57},
		},
		{
			class:  Class{10, 15, 10, shortWithWide, 1, 10},
			sheets: []float64{190.89, 185.44, 179.39}, iterations: []float64{23.6, 28, 30.6}, seconds: []float64{7.04, 23.77, 67.95},
		},
		{class: Class{10, 15, 10, independent, 1, 10}, remark: "PROG2 and PROG3 gain"},
		{class: Class{10, 15, 15, independent, 1, 10}, remark: "PROG2 and PROG3 gain"},
		{class: Class{1200, 1000, 10, independent, 300, 600}, remark: "PROG2 gains nothing"},
	}
	for _, most := range []int64{10, 50} {
		for kind := independent; kind <= shortWithWide; kind++ {
			all = append(all, published{class: Class{50, 50, 10, kind, 1, most}, remark: "PROG2 gains 0 to 3.32%"})
		}
	}
	return all
}
