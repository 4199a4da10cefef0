package planner

import (
	"bytes"
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

// keepBetter returns the fresh plan, unless the draft's patterns answer the job
// better: a search that was unlucky or cut short must not undo a good one.
//
// The job need not be the draft's own. After a goods receipt or a new due date,
// say, the patterns still hold, and they are costed and verified again.
func keepBetter(job *cutting.Job, fresh *cutting.Plan, draft *store.Draft) *cutting.Plan {
	if draft == nil {
		return fresh
	}
	unchanged := sameJob(job, draft.Job)
	kept := *draft.Plan
	kept.Bound, kept.Optimal = nil, false
	if !unchanged {
		// Why a part was short may have changed with the job.
		if len(kept.Short) > 0 && !slices.Equal(kept.Short, fresh.Short) {
			return fresh
		}
		kept.Patterns, kept.MoreSheets = slices.Clone(kept.Patterns), fresh.MoreSheets
		if len(kept.Short) == 0 {
			kept.MoreSheets = nil
		}
		if cutting.Complete(job, &kept) != nil {
			return fresh
		}
	}
	if cutting.Verify(job, &kept) != nil || cutting.Compare(job, &kept, fresh) > 0 {
		return fresh
	}

	// The fresh bound holds for every plan that covers as much as the fresh one.
	kept.Bound = fresh.Bound
	if unchanged {
		kept.Bound = tighter(job.Objective, fresh.Bound, draft.Plan.Bound)
	}
	kept.Optimal = kept.Bound != nil && math.Abs(kept.Value-*kept.Bound) <= meets*max(1, math.Abs(kept.Value))
	kept.Seconds = fresh.Seconds
	kept.Progress = []cutting.Improvement{{Value: kept.Value}}
	if cutting.Verify(job, &kept) != nil {
		return fresh
	}
	return &kept
}

// meets allows for rounding in sums of areas, and for nothing else.
const meets = 1e-9

// sameJob compares JSON, in which a stored job and a fresh one cannot differ by
// accident, as an empty list and a nil one do.
func sameJob(a, b *cutting.Job) bool {
	first, err1 := a.MarshalJSON()
	second, err2 := b.MarshalJSON()
	return err1 == nil && err2 == nil && bytes.Equal(first, second)
}

func tighter(objective cutting.Objective, a, b *float64) *float64 {
	if a == nil || b != nil && (*b > *a) != (objective == cutting.Value) {
		return b
	}
	return a
}
