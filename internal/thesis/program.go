// Package thesis repeats the experiments of chapter 5 of Maria do Socorro
// Nogueira Rangel's "O Problema do Corte Bidimensional" (UNICAMP, 1990) on the
// optimizer's own simplex and pricing.
package thesis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/pricing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

const (
	// enters is the worth, in sheets, above which a pattern improves the relaxation.
	enters = 1 + 1e-7
	// noise is the dual price below which there is only rounding.
	noise = 1e-10
	// proven is the ceiling under which the relaxation counts as solved. Pricing
	// rounds each part's worth up, and a sheet here holds up to 2,500.
	proven = 1 + 1e-4
)

// program is one of the thesis's ways to generate patterns. All cut full-length
// strips first, allow a trim cut, and turn no part.
type program struct {
	name           string
	stages         int
	partWidthsOnly bool
}

var programs = [...]program{{"PROG1", 2, false}, {"PROG2", 3, true}, {"PROG3", 3, false}}

// instance is a sheet size and the parts to cut from as few sheets as can be.
type instance struct {
	length, width int64
	items         []problem.Item
}

// outcome is the relaxed optimum of an instance, and what it took.
type outcome struct {
	sheets     float64
	iterations int
	// simplex is the part of the elapsed time that was not pricing.
	elapsed, simplex time.Duration
}

func (g program) problem(in instance) *problem.Problem {
	rules := cutting.DefaultRules()
	rules.Stages, rules.FirstCut = g.stages, cutting.AlongLength
	return &problem.Problem{
		Objective: cutting.Sheets, Rules: rules, Items: in.items,
		Stock: []problem.Stock{{Length: in.length, Width: in.width, Quantity: problem.Unlimited}},
	}
}

// relax runs column generation as the thesis does: from patterns of one part
// each, with no cap on copies, and with the one best pattern a round. The
// product's own adds many a round, so its iterations would not compare.
func (g program) relax(ctx context.Context, in instance, factor simplex.Factor) (out outcome, err error) {
	start := time.Now()
	task := search.NewTask(g.problem(in), 1, math.MaxInt64)
	pricer := pricing.New(task)
	pricer.PartWidthsOnly = g.partWidthsOnly
	rows := make([]simplex.Bounds, len(in.items))
	for i, item := range in.items {
		rows[i] = simplex.Bounds{Lower: float64(item.Min), Upper: math.Inf(1)}
	}
	lp := simplex.New(rows, factor)
	for i, item := range in.items {
		lp.Add(column(problem.Use{Item: i, Copies: int(in.length / item.Length * (in.width / item.Width))}))
	}
	request := pricing.Request{
		Prices: make([]float64, len(rows)), Caps: slices.Repeat([]int64{problem.MostParts}, len(rows)),
		Asks: []pricing.Ask{{Floor: enters}}, Most: 1, Thorough: true, Prove: true,
	}
	for ctx.Err() == nil {
		before := time.Now()
		if lp.Solve(task.Spend) != simplex.Optimal {
			return out, fmt.Errorf("%s: the simplex stopped short of the optimum", g.name)
		}
		out.simplex += time.Since(before)
		for i := range request.Prices {
			if request.Prices[i] = lp.Dual(i); request.Prices[i] < noise {
				request.Prices[i] = 0
			}
		}
		found := pricer.Price(request)
		if len(found.Patterns) == 0 {
			if ceiling := found.Ceilings[0]; ceiling > proven {
				return out, fmt.Errorf("%s: pricing found no pattern, though one may be worth %g sheets", g.name, ceiling)
			}
			out.sheets, out.iterations, out.elapsed = lp.Objective(), lp.Pivots()-len(rows), time.Since(start)
			return out, nil
		}
		lp.Add(column(found.Patterns[0].Uses...))
	}
	return out, ctx.Err()
}

func column(uses ...problem.Use) simplex.Column {
	c := simplex.Column{Cost: 1, Bounds: simplex.Bounds{Upper: math.Inf(1)}}
	for _, use := range uses {
		c.Entries = append(c.Entries, simplex.Entry{Row: use.Item, Value: float64(use.Copies)})
	}
	return c
}
