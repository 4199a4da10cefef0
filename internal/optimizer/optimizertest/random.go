// Package optimizertest has what the tests of the optimizer's packages share:
// random jobs, and patterns found by brute force.
package optimizertest

import (
	"fmt"
	"math/rand/v2"

	"cutplan/internal/cutting"
)

// dice draws the figures of a random job.
type dice struct{ *rand.Rand }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) length(low, high int) cutting.Length {
	return cutting.Length(d.between(low, high)) * cutting.Unit
}

// limit is none, or now and then up to most.
func (d dice) limit(most int) int {
	if d.oneIn(4) {
		return d.between(1, most)
	}
	return 0
}

func (d dice) rules(linear bool) cutting.Rules {
	rules := cutting.DefaultRules()
	rules.Kerf, rules.MaxParts, rules.MaxPartTypes = d.length(0, 2), d.limit(9), d.limit(3)
	rules.MaxOpenStacks, rules.SetupSheets = d.limit(4), float64(d.limit(2))/2
	if linear {
		return rules
	}
	rules.Stages, rules.TrimCut = []int{2, 2, 3, 3, 4, 0}[d.IntN(6)], !d.oneIn(3)
	rules.FirstCut = []cutting.FirstCut{cutting.AnyWay, cutting.AlongLength, cutting.AlongWidth}[d.IntN(3)]
	if rules.Stages == 2 {
		rules.MaxStrips, rules.UniformStrips = d.limit(4), d.oneIn(3)
	}
	return rules
}

// RandomJob is a small job with a random mix of all the rules. With scarce, all
// its stock is limited.
func RandomJob(seed int, scarce bool) *cutting.Job {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 7))}
	objectives := []cutting.Objective{cutting.Sheets, cutting.Cost, cutting.Waste, cutting.RelativeWaste, cutting.Value}
	job := &cutting.Job{Kind: cutting.Sheet, Objective: objectives[d.IntN(len(objectives))]}
	width := d.length
	if d.oneIn(8) {
		job.Kind, width = cutting.Linear, func(int, int) cutting.Length { return 0 }
	}
	job.Rules = d.rules(job.Kind == cutting.Linear)
	for line := range d.between(1, 3) {
		stock := cutting.Stock{ID: fmt.Sprint("s", line), Length: d.length(20, 50), Width: width(20, 50), UseFirst: d.oneIn(5)}
		if scarce || d.oneIn(2) {
			stock.Quantity = new(int64(d.between(1, 4)))
		}
		for range d.limit(3) {
			stock.Defects = append(stock.Defects, cutting.Rect{X: d.length(0, 15), Y: width(0, 15), Length: d.length(1, 4), Width: width(1, 4)})
		}
		job.Stock = append(job.Stock, stock)
	}
	for line := range d.between(1, 9) {
		part := cutting.Part{ID: fmt.Sprint("p", line), Length: d.length(2, 22), Width: width(2, 22), Priority: d.limit(2)}
		part.Min, part.CanRotate = int64(d.between(0, 12)), job.Kind == cutting.Sheet && d.oneIn(2)
		part.Quantity, part.Max = part.Min, part.Min+int64(d.limit(40))
		job.Parts = append(job.Parts, part)
	}
	return job
}

// TinyJob is small enough for Patterns. It has the rules that bear on one
// pattern, up to three stages, and no defects.
func TinyJob(seed int) *cutting.Job {
	job, d := RandomJob(seed, false), dice{rand.New(rand.NewPCG(uint64(seed), 8))}
	job.Rules.Kerf, job.Rules.MaxOpenStacks, job.Rules.SetupSheets = 0, 0, 0
	if job.Rules.Stages != 2 {
		job.Rules.Stages = 3
	}
	resize := func(length, width *cutting.Length, low, high int) {
		if *length = d.length(low, high); *width > 0 {
			*width = d.length(low, high)
		}
	}
	job.Stock, job.Parts = job.Stock[:min(2, len(job.Stock))], job.Parts[:min(3, len(job.Parts))]
	for s := range job.Stock {
		stock := &job.Stock[s]
		stock.Defects, stock.UseFirst, stock.Cost = nil, false, new(float64(d.between(2, 9)))
		resize(&stock.Length, &stock.Width, 7, 11)
	}
	for i := range job.Parts {
		part := &job.Parts[i]
		part.Min, part.Value = int64(d.between(0, 4)), new(float64(d.between(1, 9)))
		part.Quantity, part.Max = part.Min, part.Min+int64(d.between(0, 2))
		resize(&part.Length, &part.Width, 2, 7)
	}
	return job
}
