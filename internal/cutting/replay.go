package cutting

import (
	"errors"
	"fmt"
	"slices"
)

// A replay follows a pattern's cuts on a sheet as an operator would, knowing
// nothing of the tree that they came from.
type replay struct {
	job    *Job
	usable box
	pieces []piece
	// byLow and byHigh find a piece by its corner at the fence. Only reversed
	// cuts need byHigh.
	byLow, byHigh map[Point]int
	// firstAxes are the directions that the first stage may still have.
	firstAxes []axis
}

type piece struct {
	box
	// stage is that of the last cut on it.
	stage int
	// trimmed numbers the piece that it was before any cut past the last
	// stage, from 1. It is 0 if there was no such cut.
	trimmed int
	claimed bool
}

// check makes a pattern's cuts, which must give exactly its leaves and offcuts.
func (r *replay) check(sheet *Stock, pattern *Pattern, leaves []leaf) error {
	r.reset(sheet, pattern.Cuts)
	for i, cut := range pattern.Cuts {
		if err := r.make(cut); err != nil {
			return fmt.Errorf("cut %d %w", i+1, err)
		}
	}
	trimmed := map[int]bool{}
	for _, l := range leaves {
		i, ok := r.byLow[l.low]
		if !ok || r.pieces[i].box != l.box || r.pieces[i].claimed {
			return fmt.Errorf("the cuts do not give %s", r.job.describe(l))
		}
		r.pieces[i].claimed = true
		if from := r.pieces[i].trimmed; from > 0 && l.part != noPart {
			if trimmed[from] {
				return fmt.Errorf("a cut past the last stage parts %s from another part", r.job.describe(l))
			}
			trimmed[from] = true
		}
	}
	return nil
}

func (r *replay) reset(sheet *Stock, cuts []Cut) {
	// Clearing a map costs its capacity, so a huge one is not kept.
	const worthKeeping = 256
	if r.byLow == nil || len(r.byLow) > worthKeeping {
		r.byLow = make(map[Point]int, len(cuts)+1)
	}
	clear(r.byLow)
	r.byHigh = nil
	if slices.ContainsFunc(cuts, func(c Cut) bool { return c.Reversed }) {
		r.byHigh = make(map[Point]int, len(cuts)+1)
	}
	r.usable, r.firstAxes, r.pieces = sheet.Usable().box(), r.job.firstAxes(), r.pieces[:0]
	r.add(piece{box: Rect{Length: sheet.Length, Width: sheet.Width}.box()})
}

func (r *replay) add(p piece) {
	r.byLow[p.low] = len(r.pieces)
	if r.byHigh != nil {
		r.byHigh[p.high] = len(r.pieces)
	}
	r.pieces = append(r.pieces, p)
}

func (r *replay) make(cut Cut) error {
	line, on := box{Point{cut.X1, cut.Y1}, Point{cut.X2, cut.Y2}}, xAxis
	if cut.X1 != cut.X2 {
		on = yAxis
	}
	at, corner, pieces := line.low[on], line.low, r.byLow
	corner[on] -= cut.Measure
	if cut.Reversed {
		corner, pieces = line.high, r.byHigh
		corner[on] += cut.Measure
	}
	i, ok := pieces[corner]
	whole := r.pieces[i]
	if !ok || whole.claimed || line.size(on) != 0 || !line.flush(whole.box, on.other()) || at <= whole.low[on] || at >= whole.high[on] {
		return fmt.Errorf("does not run from edge to edge of a piece, %s from the fence", cut.Measure)
	}
	if err := r.checkStage(cut.Stage, whole, on); err != nil {
		return err
	}
	r.pieces[i].claimed = true
	whole.stage = cut.Stage
	if limit := r.job.Rules.Stages; limit > 0 && cut.Stage > limit && whole.trimmed == 0 {
		whole.trimmed = i + 1
	}
	near, far := whole, whole
	near.high[on], far.low[on] = at, at+r.job.Rules.Kerf
	if cut.Reversed {
		near.high[on], far.low[on] = at-r.job.Rules.Kerf, at
	}
	if cut.Stage == 0 && near.high[on] < r.usable.high[on] && far.low[on] > r.usable.low[on] {
		return errors.New("is a trim, but runs through the usable sheet")
	}
	for _, half := range []piece{near, far} {
		if half.size(on) > 0 {
			r.add(half)
		}
	}
	return nil
}

func (r *replay) checkStage(stage int, of piece, on axis) error {
	last := r.job.Rules.Stages
	if last > 0 && r.job.Rules.TrimCut {
		last++
	}
	switch {
	case stage < of.stage:
		return fmt.Errorf("is of stage %d, but its piece came from stage %d", stage, of.stage)
	case last > 0 && stage > last:
		return fmt.Errorf("is of stage %d, and the rules allow %d", stage, r.job.Rules.Stages)
	case stage == 0:
		return nil
	case stage%2 == 0:
		on = on.other()
	}
	i := slices.Index(r.firstAxes, on)
	if i < 0 {
		return fmt.Errorf("runs the wrong way for stage %d", stage)
	}
	r.firstAxes = r.firstAxes[i : i+1]
	return nil
}
