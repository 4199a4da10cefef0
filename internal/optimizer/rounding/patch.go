package rounding

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// A patch begins with so few items that the whole plan is soon gone over
	// once, and grows for as long as that pays.
	smallestPatch = 220
	largestPatch  = 400
	// spareLines is how many stock lines a patch gets beside those it frees.
	spareLines = 12
)

// Patch improves a plan that is too large for one program, by diving on some of
// its steps at a time. Of several such tasks, each takes its own share of the
// steps, so that they do not undo each other's work.
func Patch(share, shares int) func(*search.Task) {
	return func(t *search.Task) {
		size, fresh := float64(smallestPatch), map[uint64]bool{}
		for t.Spend(10_000) {
			// Steps that a patch has made wait until the others have had their turn.
			freed := choosePatch(t, int(size), func(key uint64) bool { return key%uint64(shares) == uint64(share) && !fresh[key] })
			if len(freed) < 3 {
				clear(fresh)
				size = min(size*1.4, largestPatch)
				continue
			}
			steps := solvePatch(t, freed)
			for _, step := range slices.Concat(freed, steps) {
				fresh[step.Pattern.Key] = true
			}
			// Another task's plan may overtake this one before it is heard of.
			for try := 0; try < 3 && steps != nil; try++ {
				if patched := replace(t.Best().Steps, freed, steps); patched == nil || !t.Offer(patched) {
					break
				}
				t.Spend(10 * search.Millisecond)
			}
		}
	}
}

// choosePatch takes steps until they hold so many items, and then every step of
// those items alone. Wasteful steps come sooner, and so do those of many sheets,
// since a patch loses about a sheet to rounding whatever its size.
func choosePatch(t *search.Task, size int, eligible func(key uint64) bool) []problem.Step {
	p := t.Problem
	type candidate struct {
		problem.Step
		score float64
		taken bool
	}
	var candidates []*candidate
	for _, step := range t.Best().Steps {
		if eligible(step.Pattern.Key) {
			waste := 1 - p.PartArea(step.Pattern)/p.Stock[step.Pattern.Stock].Area
			candidates = append(candidates, &candidate{Step: step, score: math.Sqrt(waste) * math.Pow(float64(step.Count), 0.7) * t.Rand.Float64()})
		}
	}
	slices.SortFunc(candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
	t.Spend(300 * len(t.Best().Steps))
	held := make([]bool, len(p.Items))
	var freed []problem.Step
	take := func(c *candidate, mostNew int) {
		added := 0
		for _, use := range c.Pattern.Uses {
			if !held[use.Item] {
				added++
			}
		}
		if c.taken || added > mostNew {
			return
		}
		for _, use := range c.Pattern.Uses {
			held[use.Item] = true
		}
		c.taken, size, freed = true, size-added, append(freed, c.Step)
	}
	for _, c := range candidates {
		if size <= 0 {
			break
		}
		take(c, math.MaxInt)
	}
	for _, c := range candidates {
		take(c, 0)
	}
	return freed
}

// solvePatch returns better steps than those freed, or nil.
func solvePatch(t *search.Task, freed []problem.Step) []problem.Step {
	p, best := t.Problem, t.Best()
	demand := problem.Demand{Min: make([]int64, len(p.Items)), Max: make([]int64, len(p.Items)), Stock: make([]int64, len(p.Stock))}
	for _, step := range freed {
		demand.Stock[step.Pattern.Stock] += step.Count
		for _, use := range step.Pattern.Uses {
			demand.Max[use.Item] += int64(use.Copies) * step.Count
		}
	}
	short := 0
	for i, item := range p.Items {
		if best.Made[i] < item.Min {
			short++
		}
		// The first few short items get a chance too.
		if made := demand.Max[i]; made > 0 || best.Made[i] < item.Min && short <= 20 {
			elsewhere := best.Made[i] - made
			demand.Min[i], demand.Max[i] = max(0, item.Min-elsewhere), item.Max-elsewhere
		}
	}
	spare := spareLines
	for _, s := range t.Rand.Perm(len(p.Stock)) {
		if unused := p.Stock[s].Quantity - best.Used[s]; unused > 0 && (demand.Stock[s] > 0 || spare > 0 || p.Stock[s].Quantity == problem.Unlimited) {
			demand.Stock[s] += unused
			spare--
		}
	}
	part := p.Part(demand)
	sub := t.Sub(part.Problem, math.MaxInt64)
	sub.Offer(part.Lower(freed))
	before := sub.Best()
	dive(sub, chooseAim, 0, 1)
	if part.CompareMain(sub.Best(), before) >= 0 {
		return nil
	}
	return part.Lift(sub.Best().Steps)
}

// replace swaps some of a plan's steps for others. It returns nil if the
// plan no longer has them all.
func replace(plan, old, fresh []problem.Step) []problem.Step {
	owed := make(map[uint64]int64, len(old))
	for _, step := range old {
		owed[step.Pattern.Key] += step.Count
	}
	steps := make([]problem.Step, 0, len(plan)+len(fresh))
	for _, step := range plan {
		if count := owed[step.Pattern.Key]; count > 0 && count <= step.Count {
			step.Count -= count
			delete(owed, step.Pattern.Key)
		}
		if step.Count > 0 {
			steps = append(steps, step)
		}
	}
	if len(owed) > 0 {
		return nil
	}
	return append(steps, fresh...)
}
