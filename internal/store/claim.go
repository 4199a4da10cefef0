package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Why a worker cannot have, or keep, a material.
var (
	// ErrBusy means that the material is being planned for another run, or that
	// a transaction that asked for this one has yet to commit. Try again shortly.
	ErrBusy = errors.New("the material is busy")
	// ErrSettled means that this material of this run has ended or is another's.
	ErrSettled = errors.New("the material is already taken care of")
	// ErrFenced means that the claim has lapsed or ended, and nothing was written.
	ErrFenced = errors.New("the claim on the material was lost")
)

// Claim is one worker's right to plan a material. A material has one claim at a
// time, and every write shows it, so a worker that wakes up late cannot write.
type Claim struct {
	RunID    int64
	Material string
	// Attempt counts from 1.
	Attempt int
	number  int64
	lease   time.Duration
}

// Progress describes the best plan of a solve so far.
type Progress struct {
	Value, Bound, RelativeWaste *float64
}

// Claim takes a queued material of a run for the length of lease. In the queue,
// it also takes that material of every other waiting run: one solve of the
// orders as they are now answers them all.
func (s *Store) Claim(ctx context.Context, runID int64, material, worker string, lease time.Duration) (*Claim, error) {
	claim := &Claim{RunID: runID, Material: material, lease: lease}
	if err := claim.renewRun(ctx, s); err != nil {
		return nil, err
	}
	err := s.transact(ctx, func(tx pgx.Tx) error {
		if err := claim.lock(ctx, tx); err != nil {
			return err
		}
		return tx.QueryRow(ctx, `
			WITH waiting AS (
				SELECT t.run_id FROM cutplan.run_materials t JOIN cutplan.runs r ON r.id = t.run_id
				WHERE t.material = $2 AND t.status = 'queued'
				  AND (t.run_id = $1 OR r.lease_until IS NULL AND (SELECT lease_until IS NULL FROM cutplan.runs WHERE id = $1))
				FOR UPDATE OF t SKIP LOCKED
			), taken AS (
				UPDATE cutplan.run_materials
				SET status = 'running', attempt = attempt + 1, claim = (SELECT nextval('cutplan.claims')), worker = $3,
				    started_at = now(), lease_until = now() + $4::interval, message = NULL
				WHERE material = $2 AND run_id IN (SELECT run_id FROM waiting)
				RETURNING run_id, attempt, claim
			)
			SELECT attempt, claim FROM taken WHERE run_id = $1`,
			runID, material, worker, lease).Scan(&claim.Attempt, &claim.number)
	})
	if err != nil {
		return nil, err
	}
	return claim, nil
}

// lock succeeds if the claim can be had. It never waits, so a process that
// stalls while it holds a lock stalls no other.
func (c *Claim) lock(ctx context.Context, tx pgx.Tx) error {
	var alone, queued, free bool
	err := tx.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock($1, hashtext($2)), `+limitStall, materialLock, c.Material).
		Scan(&alone, nil)
	if err != nil {
		return err
	}
	err = tx.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM cutplan.run_materials WHERE (run_id, material, status) = ($1, $2, 'queued')),
		       NOT EXISTS (SELECT FROM cutplan.run_materials WHERE (material, status) = ($2, 'running'))
		       AND EXISTS (SELECT FROM cutplan.run_materials WHERE (run_id, material, status) = ($1, $2, 'queued')
		                   FOR UPDATE SKIP LOCKED)`, c.RunID, c.Material).Scan(&queued, &free)
	switch {
	case err != nil:
		return err
	case !queued:
		return ErrSettled
	case !alone || !free:
		return ErrBusy
	}
	return nil
}

// limitStall has the server end a transaction whose process has frozen or lost
// its network, and so free its locks.
const limitStall = `set_config('idle_in_transaction_session_timeout', '15s', true)`

// renewRun extends the lease of a run from StartRun.
func (c *Claim) renewRun(ctx context.Context, s *Store) error {
	_, err := s.pool.Exec(ctx, `
		UPDATE cutplan.runs SET lease_until = now() + $2::interval WHERE id = $1 AND lease_until IS NOT NULL`,
		c.RunID, c.lease)
	return err
}

// Heartbeat renews a claim's lease and shows its progress, which may be nil.
func (s *Store) Heartbeat(ctx context.Context, claim *Claim, progress *Progress) error {
	if progress == nil {
		progress = &Progress{}
	}
	tag, err := s.pool.Exec(ctx, `
		UPDATE cutplan.run_materials
		SET lease_until = now() + $3::interval, value = coalesce($4, value), bound = coalesce($5, bound),
		    relative_waste = coalesce($6, relative_waste)
		WHERE (material, status, claim) = ($1, 'running', $2)`,
		claim.Material, claim.number, claim.lease, progress.Value, progress.Bound, progress.RelativeWaste)
	if err != nil {
		return err
	}
	if tag.RowsAffected() == 0 {
		return ErrFenced
	}
	return claim.renewRun(ctx, s)
}

// Skip ends a claim well, but without a plan.
func (s *Store) Skip(ctx context.Context, claim *Claim, message string) error {
	return s.transact(ctx, func(tx pgx.Tx) error { return claim.end(ctx, tx, RunSucceeded, nil, message) })
}

// Fail ends a claim with the reason why there is no plan.
func (s *Store) Fail(ctx context.Context, claim *Claim, message string) error {
	return s.transact(ctx, func(tx pgx.Tx) error { return claim.end(ctx, tx, RunFailed, nil, message) })
}

// end fails with ErrFenced, and so undoes its transaction, unless the claim
// still stands.
func (c *Claim) end(ctx context.Context, tx pgx.Tx, status RunStatus, planID *int64, message string) error {
	runs, err := column[int64](ctx, tx, `
		UPDATE cutplan.run_materials
		SET status = $3, claim = NULL, finished_at = clock_timestamp(), plan_id = $4, message = nullif($5, ''),
		    (value, bound, relative_waste) = (SELECT p.value, p.bound, p.relative_waste FROM cutplan.plans p WHERE p.id = $4)
		WHERE (material, status, claim) = ($1, 'running', $2) RETURNING run_id`,
		c.Material, c.number, string(status), planID, storable(message))
	if err != nil {
		return err
	}
	if len(runs) == 0 {
		return ErrFenced
	}
	return finishRuns(ctx, tx, runs)
}

// storable makes any message, a panic's included, fit a text column.
func storable(message string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(message, "\x00", ""), "\uFFFD")
}
