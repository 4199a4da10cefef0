package packing

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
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

// randomJob is a small job with a random mix of all the rules. With scarce, all
// its stock is limited.
func randomJob(seed int, scarce bool) *cutting.Job {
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

// trial is a job and its problem.
type trial struct {
	*problem.Prepared
	job *cutting.Job
}

func newTrial(job *cutting.Job) trial { return trial{problem.Prepare(job), job} }

// eachTrial runs a check on many random jobs.
func eachTrial(t *testing.T, jobs int, scarce bool, check func(trial) error) {
	t.Helper()
	t.Parallel()
	for seed := range jobs {
		job := randomJob(seed, scarce)
		if err := check(newTrial(job)); err != nil {
			text, _ := json.Marshal(job)
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
	}
}

// verify holds steps, in their order, to the job.
func (tr trial) verify(steps []problem.Step) error {
	plan := &cutting.Plan{Patterns: tr.Patterns(steps), Short: tr.Shortages(steps)}
	if err := cutting.Complete(tr.job, plan); err != nil {
		return err
	}
	return cutting.Verify(tr.job, plan)
}

// tally counts the copies of each item and the sheets of each line.
func (tr trial) tally(steps []problem.Step) (made, used []int64) {
	made, used = make([]int64, len(tr.Items)), make([]int64, len(tr.Stock))
	for _, step := range steps {
		used[step.Pattern.Stock] += step.Count
		for _, use := range step.Pattern.Uses {
			made[use.Item] += int64(use.Copies) * step.Count
		}
	}
	return made, used
}

// unusedStockFits names a short item that an unused sheet would hold.
func (tr trial) unusedStockFits(steps []problem.Step) error {
	made, used := tr.tally(steps)
	for i, item := range tr.Items {
		for line, stock := range tr.Stock {
			if made[i] < item.Min && used[line] < stock.Quantity && item.FitsOn(stock) {
				return fmt.Errorf("item %d is short, and fits an unused sheet of line %d", i, line)
			}
		}
	}
	return nil
}

// plainJob asks for the fewest sheets of one size, for parts given as length,
// width and quantity.
func plainJob(length, width int64, parts ...[3]int64) *cutting.Job {
	units := func(n int64) cutting.Length { return cutting.Length(n) * cutting.Unit }
	job := &cutting.Job{
		Kind: cutting.Sheet, Objective: cutting.Sheets, Rules: cutting.DefaultRules(),
		Stock: []cutting.Stock{{ID: "sheet", Length: units(length), Width: units(width)}},
	}
	for line, part := range parts {
		job.Parts = append(job.Parts, cutting.Part{
			ID: fmt.Sprint("p", line), Length: units(part[0]), Width: units(part[1]), Min: part[2], Max: part[2], Quantity: part[2],
		})
	}
	return job
}

// cabinetJob has lines of random panels that may turn, each up to most times.
func cabinetJob(lines, most int) *cutting.Job {
	d := dice{rand.New(rand.NewPCG(1, 1))}
	parts := make([][3]int64, lines)
	for i := range parts {
		parts[i] = [3]int64{int64(d.between(250, 1500)), int64(d.between(80, 700)), int64(d.between(1, most))}
	}
	job := plainJob(2800, 2070, parts...)
	job.Rules.Kerf, job.Rules.FirstCut = 4*cutting.Unit, cutting.AlongLength
	for i := range job.Parts {
		job.Parts[i].CanRotate = true
	}
	return job
}

// jigsaw cuts sheets into three-stage pieces at random, so that they are known to
// go back with no waste but for the share of each side that the parts fall short by.
func jigsaw(seed, sheets int, slack float64) *cutting.Job {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 3))}
	divide := func(size int64, pieces int) (sizes []int64) {
		for ; pieces > 1; pieces-- {
			next := int64(float64(size) / float64(pieces) * (0.6 + 0.8*d.Float64()))
			sizes, size = append(sizes, next), size-next
		}
		return append(sizes, size)
	}
	var parts [][3]int64
	for range sheets {
		for _, thick := range divide(1000, d.between(2, 3)) {
			for _, length := range divide(2000, d.between(2, 3)) {
				for _, width := range divide(thick, d.between(1, 2)) {
					parts = append(parts, [3]int64{int64(float64(length) * (1 - slack)), int64(float64(width) * (1 - slack)), 1})
				}
			}
		}
	}
	job := plainJob(2000, 1000, parts...)
	job.Rules.FirstCut = cutting.AlongLength
	return job
}
