package planner

import (
	"context"
	"errors"
	"time"

	"cutplan/internal/store"
)

// Outcome is what a run came to: what `planner run` prints and a webhook gets.
type Outcome struct {
	RunID        int64      `json:"run_id"`
	Trigger      string     `json:"trigger"`
	ScheduledFor *time.Time `json:"scheduled_for"`
	// Status is failed if any material's is.
	Status store.RunStatus `json:"status"`
	// Short counts the parts that the run's plans leave short.
	Short     int64    `json:"short"`
	Materials []Result `json:"materials"`
}

// Result is what a run came to for one material.
type Result struct {
	Material string          `json:"material"`
	Status   store.RunStatus `json:"status"`
	Message  string          `json:"message"`
	// Plan is nil if the material failed, or had nothing due.
	Plan *store.PlanSummary `json:"plan"`
}

func readOutcome(ctx context.Context, db *store.Store, runID int64) (Outcome, error) {
	rows, err := db.Runs(ctx, store.RunFilter{RunID: runID})
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{RunID: runID, Status: store.RunSucceeded, Materials: []Result{}}
	for _, row := range rows {
		outcome.Trigger, outcome.ScheduledFor = row.Trigger, row.ScheduledFor
		if row.Material == "" {
			continue
		}
		result := Result{Material: row.Material, Status: row.Status, Message: row.Message}
		if row.Status == store.RunFailed {
			outcome.Status = store.RunFailed
		}
		if row.PlanID != nil {
			plan, err := db.Summary(ctx, *row.PlanID)
			if err == nil {
				result.Plan = &plan
				outcome.Short += plan.Short
			} else if !errors.Is(err, store.ErrNotFound) { // Pruned meanwhile.
				return Outcome{}, err
			}
		}
		outcome.Materials = append(outcome.Materials, result)
	}
	return outcome, nil
}
