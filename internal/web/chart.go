package web

import (
	"context"
	"fmt"
	"math"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

const (
	// The overview charts this many materials. Each has its own on its page too.
	chartedMaterials = 8
	// A chart has room for this many bars at least and at most.
	fewestBars, mostBars = 7, 30
	// The plot's edges in the viewBox of the template "chart".
	plotLeft, plotRight, plotTop, plotBottom = 34.0, 280.0, 8.0, 108.0
)

// chart is a material's waste, a bar to a plan. A bar is split at the bound:
// no plan could avoid what lies below, and a better one might save what lies above.
type chart struct {
	Latest store.PlanSummary
	Ticks  []tick
	Bars   []bar
	// First and Last date the ends. First starts at FirstX, clear of Last.
	First, Last string
	FirstX      float64
}

type tick struct {
	Y    float64
	Text string
}

type bar struct {
	PlanID int64
	Title  string
	// The bar runs from Top down to the axis, and Gap of it lies above the bound.
	X, Width, Top, Height, Gap float64
	// Bounded is false for a plan that has no bound on its share of waste.
	Bounded bool
}

func (s *server) charts(ctx context.Context, material string) ([]chart, error) {
	plans, err := s.Store.RecentPlans(ctx, material, chartedMaterials, mostBars)
	var charts []chart
	for start, i := 0, 0; i < len(plans); i++ {
		if i == len(plans)-1 || plans[i+1].Material != plans[i].Material {
			charts, start = append(charts, s.chart(plans[start:i+1])), i+1
		}
	}
	return charts, err
}

// wasteAndBound are the two heights of a plan's bar. Only relative_waste has a
// bound on the share of waste, and that bounds the objective's value, which
// counts setup charges and no fillers.
func wasteAndBound(plan store.PlanSummary) (waste float64, bound *float64) {
	if plan.Objective == cutting.RelativeWaste && plan.Bound != nil {
		return plan.Value, plan.Bound
	}
	return plan.RelativeWaste, nil
}

// chart lays out plans of one material, the oldest first.
func (s *server) chart(plans []store.PlanSummary) chart {
	now, latest := s.now(), plans[len(plans)-1]
	c := chart{Latest: latest, Last: day(latest.CreatedAt.In(s.Location), now)}
	if first := day(plans[0].CreatedAt.In(s.Location), now); first != c.Last {
		c.First = first
	}
	var highest float64
	for _, plan := range plans {
		waste, _ := wasteAndBound(plan)
		highest = max(highest, waste)
	}
	interval, intervals := axis(100 * highest)
	height := func(fraction float64) float64 {
		return math.Round(10*(plotBottom-plotTop)*100*max(0, fraction)/(interval*intervals)) / 10
	}
	for i := 0.0; i <= intervals; i++ {
		c.Ticks = append(c.Ticks, tick{plotBottom - height(i*interval/100), fmt.Sprintf("%g%%", i*interval)})
	}
	slot := math.Floor(10*(plotRight-plotLeft)/float64(max(fewestBars, len(plans)))) / 10
	c.FirstX = min(plotRight-slot*float64(len(plans)), plotRight/2)
	for i, plan := range plans {
		waste, bound := wasteAndBound(plan)
		b := bar{
			PlanID: plan.ID, X: plotRight - slot*float64(len(plans)-i) + 2, Width: slot - 2, Height: max(1, height(waste)), Bounded: bound != nil,
			Title: fmt.Sprintf("Plan %d, %s: waste %s", plan.ID, moment(plan.CreatedAt, now), percent(plan.RelativeWaste)),
		}
		if b.Bounded {
			if percent(waste) != percent(plan.RelativeWaste) {
				b.Title += ", counted as " + percent(waste) + " with setups and without fillers"
			}
			b.Gap, b.Title = height(waste-*bound), b.Title+", bound "+percent(*bound)
		}
		b.Top = plotBottom - b.Height
		c.Bars = append(c.Bars, b)
	}
	return c
}

// axis covers a percentage with at most four intervals of a round size.
func axis(highest float64) (interval, intervals float64) {
	for scale := 1.0; ; scale *= 10 {
		for _, round := range []float64{1, 2, 5} {
			if interval = round * scale; highest <= 4*interval {
				return interval, max(1, math.Ceil(highest/interval))
			}
		}
	}
}
