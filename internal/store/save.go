package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/cutting"
)

// Saved is what became of a plan.
type Saved struct {
	PlanID int64
	// Released is true if the material's auto_release took effect.
	Released bool
	// Message is as in the run history: warnings, shortages, and why the plan
	// was not released.
	Message string
}

// Save stores a verified plan for the snapshot's job as the material's draft,
// supersedes the draft before it, releases it if the material says so, and ends
// the claim: all of that, or nothing.
func (s *Store) Save(ctx context.Context, claim *Claim, snapshot *Snapshot, plan *cutting.Plan) (Saved, error) {
	rows, err := newPlanRows(snapshot, plan)
	if err != nil {
		return Saved{}, err
	}
	var saved Saved
	err = s.transact(ctx, func(tx pgx.Tx) (err error) {
		saved = Saved{}
		if err := claim.hold(ctx, tx); err != nil {
			return err
		}
		if saved.PlanID, err = rows.insert(ctx, tx, claim.RunID); err != nil {
			return err
		}
		notes := append(slices.Clone(snapshot.Warnings), shortages(plan)...)
		held, err := saved.takeOver(ctx, tx, snapshot.material.code, plan)
		if err != nil {
			return err
		}
		if held != "" {
			notes = append(notes, "not released: "+held)
		}
		saved.Message = strings.Join(notes, "; ")
		return claim.end(ctx, tx, RunSucceeded, &saved.PlanID, saved.Message)
	})
	if err != nil {
		return Saved{}, err
	}
	return saved, nil
}

// hold keeps Recover off a claim until the transaction ends. The lock is the
// weakest there is, which lets heartbeats through.
func (c *Claim) hold(ctx context.Context, tx pgx.Tx) error {
	tag, err := tx.Exec(ctx, `
		SELECT `+limitStall+` FROM cutplan.run_materials
		WHERE (material, status, claim) = ($1, 'running', $2) FOR KEY SHARE`, c.Material, c.number)
	if err == nil && tag.RowsAffected() == 0 {
		return ErrFenced
	}
	return err
}

// takeOver makes the new plan the material's only draft, and applies
// auto_release. It returns what held the release back, if anything did.
func (s *Saved) takeOver(ctx context.Context, tx pgx.Tx, material string, plan *cutting.Plan) (held string, err error) {
	var wanted bool
	if err := tx.QueryRow(ctx, `SELECT auto_release FROM cutplan.materials WHERE code = $1`, material).Scan(&wanted); err != nil {
		return "", err
	}
	ranShort := slices.ContainsFunc(plan.Short, func(short cutting.Shortage) bool { return short.Reason == cutting.NoStock })
	switch {
	case !wanted || len(plan.Patterns) == 0 && !ranShort:
	case ranShort:
		held = "stock ran short"
	default:
		// The release comes first, because it must hold no lock while it waits.
		if held, err = tryRelease(ctx, tx, s.PlanID); err != nil {
			return "", err
		}
		s.Released = held == ""
	}
	_, err = tx.Exec(ctx, `
		UPDATE cutplan.plans SET status = 'superseded', ended_at = now()
		WHERE material = $1 AND status = 'draft' AND id <> $2`, material, s.PlanID)
	return held, err
}

// tryRelease releases a plan or says why not. It waits only so long for a lock,
// because a transaction that someone left open must not cost the night's plan.
// A shorter lock_timeout of the session stands.
func tryRelease(ctx context.Context, tx pgx.Tx, planID int64) (held string, err error) {
	err = explain(pgx.BeginFunc(ctx, tx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `
			SELECT set_config('lock_timeout', '10s', true)
			WHERE current_setting('lock_timeout')::interval NOT BETWEEN '1 ms' AND '10 s'`)
		if err == nil {
			_, err = tx.Exec(ctx, `SELECT cutplan.release_plan($1)`, planID)
		}
		return err
	}))
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Message, nil
	}
	if sqlState(err) == lockNotAvailable {
		return "another transaction keeps its material, orders or stock locked", nil
	}
	return "", err
}

// shortages says in a few words what a plan leaves uncovered.
func shortages(plan *cutting.Plan) []string {
	const named = 5
	var notes []string
	for _, kind := range []struct {
		reason cutting.Reason
		words  string
	}{
		{cutting.TooLarge, "too large for any stock"},
		{cutting.NoStock, "short for lack of stock"},
		{cutting.ByRules, "short because of the cutting rules"},
	} {
		var lines []string
		for _, short := range plan.Short {
			if short.Reason == kind.reason {
				lines = append(lines, fmt.Sprintf("%d of %s", short.Quantity, short.ID))
			}
		}
		if len(lines) > named {
			lines = append(lines[:named], fmt.Sprintf("and more of %d other lines", len(lines)-named))
		}
		if len(lines) > 0 {
			notes = append(notes, kind.words+": "+strings.Join(lines, ", "))
		}
	}
	var lacks []string
	for _, lack := range plan.MoreSheets {
		lacks = append(lacks, fmt.Sprintf("%d more of %s", lack.Sheets, lack.Stock))
	}
	if len(lacks) > 0 {
		notes = append(notes, "stock that would cover it: "+strings.Join(lacks, ", "))
	}
	return notes
}

// planRows is a plan on its way into the tables.
type planRows struct {
	snapshot          *Snapshot
	plan              *cutting.Plan
	jobText, planText []byte
	// partAt and stockAt give the place in the job of each id.
	partAt, stockAt map[string]int
	// planned is by part, sheets by stock line.
	planned, sheets []int64
	parts           int64
}

func newPlanRows(snapshot *Snapshot, plan *cutting.Plan) (*planRows, error) {
	job := snapshot.Job
	r := &planRows{
		snapshot: snapshot, plan: plan,
		partAt: make(map[string]int, len(job.Parts)), stockAt: make(map[string]int, len(job.Stock)),
		planned: make([]int64, len(job.Parts)), sheets: make([]int64, len(job.Stock)),
	}
	for i, part := range job.Parts {
		r.partAt[part.ID] = i
	}
	for i, stock := range job.Stock {
		r.stockAt[stock.ID] = i
	}
	for _, pattern := range plan.Patterns {
		stock, ok := r.stockAt[pattern.Stock]
		if !ok {
			return nil, fmt.Errorf("the plan cuts stock %q, which is not in its job", pattern.Stock)
		}
		r.sheets[stock] += pattern.Count
		for _, placed := range pattern.Parts {
			part, ok := r.partAt[placed.ID]
			if !ok {
				return nil, fmt.Errorf("the plan cuts part %q, which is not in its job", placed.ID)
			}
			r.planned[part] += pattern.Count
			r.parts += pattern.Count
		}
	}
	var jobErr, planErr error
	r.jobText, jobErr = json.Marshal(job)
	r.planText, planErr = json.Marshal(plan)
	if len(r.jobText) > cutting.MaxJobBytes {
		return nil, refuse("the job is larger than the limit of %d MiB", cutting.MaxJobBytes>>20)
	}
	return r, errors.Join(jobErr, planErr)
}

func (r *planRows) insert(ctx context.Context, tx pgx.Tx, runID int64) (id int64, err error) {
	m, job, plan := r.snapshot.material, r.snapshot.Job, r.plan
	err = tx.QueryRow(ctx, `
		INSERT INTO cutplan.plans (run_id, material, description, kind, unit, thickness, has_grain, kerf, rules,
		    objective, value, bound, optimal, sheets, patterns, parts, relative_waste, setups, open_stacks,
		    short, seconds, warnings, job, plan)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19,
		    $20, $21, coalesce($22::text[], '{}'), $23, $24)
		RETURNING id`,
		runID, m.code, m.description, string(job.Kind), m.unit, m.thickness, m.hasGrain, m.kerf, m.cuttingRules,
		string(job.Objective), plan.Value, plan.Bound, plan.Optimal, plan.Sheets, len(plan.Patterns), r.parts,
		plan.RelativeWaste, plan.Setups, plan.OpenStacks, plan.ShortParts(), plan.Seconds, r.snapshot.Warnings,
		string(r.jobText), string(r.planText)).Scan(&id)
	if err != nil {
		return 0, err
	}
	for _, table := range r.tables() {
		if err := table.copy(ctx, tx, id); err != nil {
			return 0, err
		}
	}
	return id, nil
}
