package master

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

const (
	// tieWeight is how much a lower rank of the ranking weighs against a higher one.
	tieWeight = 1e-4
	// tokenCost keeps a sheet that costs nothing from being cut for nothing.
	tokenCost = 1e-7
)

// Weights state an aim as a linear objective, scaled so that a sheet is about 1:
//
//	Σ Cost·sheets − Σ Gain·copies + Σ Penalty·missing copies
type Weights struct {
	Cost          []float64
	Gain, Penalty []float64
	// Ratio asks for the least Σ Cost·sheets / Σ Gain·copies instead.
	Ratio bool
	// Step is the least by which two plans' values can differ, or zero.
	Step float64
	// Unit is what 1 stands for in the problem's objective.
	Unit float64
}

// ForObjective weighs by the problem's own objective, setups aside.
func ForObjective(p *problem.Problem) *Weights {
	w := newWeights(p)
	largest, _ := largestSheet(p)
	for s := range p.Stock {
		w.Cost[s] = p.Charge(s)
	}
	w.Unit = slices.Max(w.Cost)
	switch p.Objective {
	case cutting.Sheets, cutting.Cost:
		w.Step = problem.CommonMeasure(w.Cost)
	case cutting.Value:
		w.Unit = 0
		for i, item := range p.Items {
			w.Gain[i] = item.Value
			w.Unit = max(w.Unit, item.Value/item.Area*largest)
		}
		clear(w.Cost)
		w.Step = problem.CommonMeasure(w.Gain)
	default:
		for i, item := range p.Items {
			w.Gain[i] = item.Area
		}
		w.Ratio = p.Objective == cutting.RelativeWaste && !p.Demand().Covered()
	}
	if w.Unit == 0 {
		w.Unit = 1
	}
	w.Step /= w.Unit
	for s, stock := range p.Stock {
		w.Cost[s] = max(w.Cost[s]/w.Unit, tokenCost*stock.Area/largest)
	}
	for i := range w.Gain {
		w.Gain[i] /= w.Unit
	}
	return w.penalise(p)
}

// ForWaste adds to the objective a little weight on the waste, which breaks its ties.
func ForWaste(p *problem.Problem) *Weights {
	w := ForObjective(p)
	largest, _ := largestSheet(p)
	weight := 100 * tieWeight / largest
	for s, stock := range p.Stock {
		w.Cost[s] += weight * stock.Area
	}
	for i, item := range p.Items {
		w.Gain[i] += weight * item.Area
	}
	w.Step = 0
	return w
}

// ForFresh weighs the area of the stock that is not to be used first.
func ForFresh(p *problem.Problem) *Weights {
	w := newWeights(p)
	w.Unit, _ = largestSheet(p)
	var fresh []float64
	for s, stock := range p.Stock {
		if w.Cost[s] = stock.Area / w.Unit; stock.UseFirst {
			w.Cost[s] *= tieWeight
		} else {
			fresh = append(fresh, stock.Area)
		}
	}
	w.Step = 0.9 * problem.CommonMeasure(fresh) / w.Unit
	return w.penalise(p)
}

// ForCoverage weighs what is missing. The items before the frontier must be
// made, and from there on each counts for less than the one before.
func ForCoverage(p *problem.Problem, frontier int) *Weights {
	w := newWeights(p)
	largest, room := largestSheet(p)
	w.Unit = largest
	for s, stock := range p.Stock {
		w.Cost[s] = 0.01 * stock.Area / largest
	}
	for i, item := range p.Items {
		weight := 1e4
		if behind := i - frontier; behind == 0 {
			weight = 300
		} else if behind > 0 {
			weight = 100 * math.Pow(0.01, float64(behind)/float64(len(p.Items)-frontier))
		}
		w.Penalty[i] = 0.02 + weight*item.Footprint()/room
	}
	return w
}

func newWeights(p *problem.Problem) *Weights {
	return &Weights{Cost: make([]float64, len(p.Stock)), Gain: make([]float64, len(p.Items)), Penalty: make([]float64, len(p.Items))}
}

// penalise makes a missing copy dearer than a sheet of its own, and far dearer
// where that sheet may have to be taken from other parts.
func (w *Weights) penalise(p *problem.Problem) *Weights {
	_, room := largestSheet(p)
	for i, item := range p.Items {
		w.Penalty[i] = 2 + 4*w.Gain[i]
		if !slices.ContainsFunc(p.Stock, func(s problem.Stock) bool { return s.Quantity == problem.Unlimited && item.FitsOn(s) }) {
			w.Penalty[i] += 10 + 1000*item.Footprint()/room
		}
	}
	return w
}

func largestSheet(p *problem.Problem) (area, room float64) {
	for _, stock := range p.Stock {
		area, room = max(area, stock.Area), max(room, stock.Room())
	}
	return area, room
}

// At is the linear objective that is zero for the plans of one ratio, and
// negative for better ones. Other weights are linear already.
func (w *Weights) At(ratio float64) *Weights {
	if !w.Ratio {
		return w
	}
	linear := *w
	linear.Ratio, linear.Gain, linear.Penalty = false, slices.Clone(w.Gain), slices.Clone(w.Penalty)
	for i := range linear.Gain {
		linear.Gain[i] *= ratio
		linear.Penalty[i] += linear.Gain[i]
	}
	return &linear
}

// Strict is the weights for a proof: free sheets are free, and what is missing
// is too dear to be traded for anything.
func (w *Weights) Strict(p *problem.Problem) *Weights {
	strict := *w
	strict.Cost, strict.Penalty = slices.Clone(w.Cost), slices.Clone(w.Penalty)
	for s, cost := range w.Cost {
		if cost <= tokenCost && (p.Objective == cutting.Value || p.Charge(s) == 0) {
			strict.Cost[s] = 0
		}
	}
	for i := range strict.Penalty {
		strict.Penalty[i] += 200
	}
	return &strict
}

// Terms are the cost, the gain and the penalty of a solution, against a demand.
func (w *Weights) Terms(s *problem.Solution, d problem.Demand) (cost, gain, penalty float64) {
	for stock, used := range s.Used {
		cost += w.Cost[stock] * float64(used)
	}
	for i, made := range s.Made {
		gain += w.Gain[i] * float64(max(made, d.Min[i]))
		penalty += w.Penalty[i] * float64(max(0, d.Min[i]-made))
	}
	return cost, gain, penalty
}

// Cutoff is the most that a plan may weigh if it is to be better than a solution.
func (w *Weights) Cutoff(s *problem.Solution, d problem.Demand) float64 {
	cost, gain, penalty := w.Terms(s, d)
	noise := 1e-10*(cost+gain) + 1e-9
	return cost - gain + penalty - max(w.Step*(1-1e-3)-noise, noise)
}

// Take lowers a demand by a step, and returns what the step weighs.
func (w *Weights) Take(d problem.Demand, step problem.Step) float64 {
	weight := w.Cost[step.Pattern.Stock] * float64(step.Count)
	for _, use := range step.Pattern.Uses {
		weight -= w.Gain[use.Item] * float64(min(d.Max[use.Item], int64(use.Copies)*step.Count))
	}
	d.Take(step)
	return weight
}
