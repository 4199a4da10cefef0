package packing

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/optimizertest"
	"cutplan/internal/optimizer/problem"
)

func between(r *rand.Rand, low, high int) int64 { return int64(low + r.IntN(high-low+1)) }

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
		job := optimizertest.RandomJob(seed, scarce)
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
	d := rand.New(rand.NewPCG(1, 1))
	parts := make([][3]int64, lines)
	for i := range parts {
		parts[i] = [3]int64{between(d, 250, 1500), between(d, 80, 700), between(d, 1, most)}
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
	d := rand.New(rand.NewPCG(uint64(seed), 3))
	divide := func(size int64, pieces int64) (sizes []int64) {
		for ; pieces > 1; pieces-- {
			next := int64(float64(size) / float64(pieces) * (0.6 + 0.8*d.Float64()))
			sizes, size = append(sizes, next), size-next
		}
		return append(sizes, size)
	}
	var parts [][3]int64
	for range sheets {
		for _, thick := range divide(1000, between(d, 2, 3)) {
			for _, length := range divide(2000, between(d, 2, 3)) {
				for _, width := range divide(thick, between(d, 1, 2)) {
					parts = append(parts, [3]int64{int64(float64(length) * (1 - slack)), int64(float64(width) * (1 - slack)), 1})
				}
			}
		}
	}
	job := plainJob(2000, 1000, parts...)
	job.Rules.FirstCut = cutting.AlongLength
	return job
}
