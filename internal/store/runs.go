package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// RequestRun asks the services to plan a material, or with "" all that have
// open demand. A request that is still waiting may answer for this one too.
func (s *Store) RequestRun(ctx context.Context, material string) (id int64, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		return tx.QueryRow(ctx, `SELECT cutplan.request_run(nullif($1, ''))`, material).Scan(&id)
	})
	return id, err
}

// ScheduleRun queues the run of a scheduled time. However many services call
// it, the time gets one run, and one of them hears that it was created.
func (s *Store) ScheduleRun(ctx context.Context, at time.Time) (id int64, created bool, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		err := tx.QueryRow(ctx,
			`SELECT cutplan.open_run(cutplan.materials_to_plan(NULL), $1, NULL) IS NOT NULL`, at).Scan(&created)
		if err != nil {
			return err
		}
		return tx.QueryRow(ctx, `SELECT id FROM cutplan.runs WHERE scheduled_for = $1`, at).Scan(&id)
	})
	return id, created, err
}

// ScheduleMark is the time after which a scheduled time without a run was
// missed. For a database's first service, that is now.
func (s *Store) ScheduleMark(ctx context.Context, now time.Time) (mark time.Time, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `INSERT INTO cutplan.schedule (watched_until) VALUES ($1) ON CONFLICT DO NOTHING`, now)
		if err != nil {
			return err
		}
		return tx.QueryRow(ctx, `
			SELECT greatest(watched_until, (SELECT max(scheduled_for) FROM cutplan.runs))
			FROM cutplan.schedule`).Scan(&mark)
	})
	return mark, err
}

// AdvanceMark records that every scheduled time up to the given one has its run.
func (s *Store) AdvanceMark(ctx context.Context, until time.Time) error {
	return s.Exec(ctx, `UPDATE cutplan.schedule SET watched_until = $1 WHERE watched_until < $1`, until)
}

// StartRun begins a run that the caller works through itself, claiming each of
// the materials. It counts as failed when lease passes without a Claim or a
// Heartbeat.
func (s *Store) StartRun(ctx context.Context, material string, lease time.Duration) (id int64, materials []string, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		return tx.QueryRow(ctx, `
			SELECT cutplan.open_run(codes, NULL, $2), codes
			FROM cutplan.materials_to_plan(nullif($1, '')) codes`, material, lease).Scan(&id, &materials)
	})
	return id, materials, err
}

// AbandonRun fails the materials of a run that have not ended.
func (s *Store) AbandonRun(ctx context.Context, id int64, message string) error {
	return s.transact(ctx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `
			UPDATE cutplan.run_materials SET status = 'failed', claim = NULL, finished_at = now(), message = $2
			WHERE run_id = $1 AND status IN ('queued', 'running')`, id, storable(message))
		if err != nil {
			return err
		}
		return finishRuns(ctx, tx, []int64{id})
	})
}

func finishRuns(ctx context.Context, tx pgx.Tx, ids []int64) error {
	_, err := tx.Exec(ctx, `SELECT cutplan.finish_runs($1)`, ids)
	return err
}

// maxAttempts stops a job that kills its worker from killing them all for ever.
const maxAttempts = 3

// Recover deals with what dead processes left behind, and returns a count
// that is 0 if there was nothing. A claim whose lease has lapsed goes back into the
// queue, or fails after maxAttempts. A run from StartRun fails with its process.
// A queued material whose job is gone gets another.
func (s *Store) Recover(ctx context.Context) (touched int, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		runs, err := column[int64](ctx, tx, `
			WITH lapsed AS (
				SELECT t.run_id, t.material, r.lease_until IS NOT NULL AS own,
				       r.lease_until IS NULL AND t.attempt < $1 AS again
				FROM cutplan.run_materials t JOIN cutplan.runs r ON r.id = t.run_id
				WHERE t.status IN ('queued', 'running')
				  AND coalesce(r.lease_until, CASE t.status WHEN 'running' THEN t.lease_until END) < now()
				FOR UPDATE OF t SKIP LOCKED
			)
			UPDATE cutplan.run_materials t
			SET claim = NULL, value = NULL, bound = NULL, relative_waste = NULL,
			    status = CASE WHEN again THEN 'queued' ELSE 'failed' END,
			    finished_at = CASE WHEN NOT again THEN now() END,
			    message = CASE WHEN own THEN 'the process that was planning it stopped without a result'
			                   WHEN again THEN format('worker %s stopped answering', t.worker)
			                   ELSE format('workers stopped without a result in %s attempts', t.attempt) END
			FROM lapsed WHERE (t.run_id, t.material) = (lapsed.run_id, lapsed.material)
			RETURNING t.run_id`, maxAttempts)
		if err != nil {
			return err
		}
		// A worker claims its material, or puts the job off, as soon as it has the
		// job. One that has held it for long without doing so is dead.
		orphans, err := tx.Exec(ctx, `
			SELECT cutplan.enqueue('plan_material', args) FROM (
				SELECT jsonb_build_object('run_id', t.run_id, 'material', t.material) AS args
				FROM cutplan.run_materials t JOIN cutplan.runs r ON r.id = t.run_id
				WHERE t.status = 'queued' AND r.lease_until IS NULL AND NOT EXISTS (
					SELECT FROM cutplan_queue.river_job j
					WHERE j.kind = 'plan_material'
					  AND j.args = jsonb_build_object('run_id', t.run_id, 'material', t.material)
					  AND (j.state = 'available'
					    OR j.state IN ('scheduled', 'retryable') AND j.scheduled_at < now() + interval '30 s'
					    OR j.state = 'running' AND j.attempted_at > greatest(t.started_at, now() - interval '15 s')))
				FOR NO KEY UPDATE OF t SKIP LOCKED) orphan`)
		if err != nil {
			return err
		}
		touched = max(len(runs), int(orphans.RowsAffected()))
		return finishRuns(ctx, tx, runs)
	})
	return touched, err
}

// PruneJobs deletes the day-old jobs that River would keep for ever: news of a
// run that no service is set up to pass on, and the jobs of dead workers.
func (s *Store) PruneJobs(ctx context.Context) error {
	return s.Exec(ctx, `
		DELETE FROM cutplan_queue.river_job j
		WHERE created_at < now() - interval '1 day' AND CASE kind
			WHEN 'plan_material' THEN state = 'running' AND NOT EXISTS (
				SELECT FROM cutplan.runs r WHERE r.id = (j.args ->> 'run_id')::bigint AND r.finished_at IS NULL)
			ELSE state = 'available' END`)
}
