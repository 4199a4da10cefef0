-- +goose Up
CREATE TABLE cutplan.runs (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    trigger       text NOT NULL CHECK (trigger IN ('schedule', 'request')),
    scheduled_for timestamptz UNIQUE,
    created_at    timestamptz NOT NULL DEFAULT now(),
    finished_at   timestamptz,
    lease_until   timestamptz,
    CONSTRAINT only_scheduled_runs_have_a_time CHECK ((trigger = 'schedule') = (scheduled_for IS NOT NULL))
);
CREATE INDEX ON cutplan.runs (finished_at);

COMMENT ON TABLE cutplan.runs IS 'A row per round of planning. Read it through run_history.';
COMMENT ON COLUMN cutplan.runs.id IS 'Id of the run.';
COMMENT ON COLUMN cutplan.runs.trigger IS 'schedule or request.';
COMMENT ON COLUMN cutplan.runs.scheduled_for IS 'The time on the schedule that the run answers.';
COMMENT ON COLUMN cutplan.runs.created_at IS 'When the run was asked for.';
COMMENT ON COLUMN cutplan.runs.finished_at IS 'When its last material ended.';
COMMENT ON COLUMN cutplan.runs.lease_until IS 'For a run that planner run works through itself: when it counts as dead, unless renewed. Null for a run in the queue.';

ALTER TABLE cutplan.plans ADD FOREIGN KEY (run_id) REFERENCES cutplan.runs;

CREATE TABLE cutplan.run_materials (
    run_id         bigint NOT NULL REFERENCES cutplan.runs ON DELETE CASCADE,
    material       text NOT NULL,
    status         text NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'succeeded', 'failed')),
    attempt        integer NOT NULL DEFAULT 0,
    claim          bigint,
    worker         text,
    lease_until    timestamptz,
    started_at     timestamptz,
    finished_at    timestamptz,
    value          numeric,
    bound          numeric,
    relative_waste numeric,
    plan_id        bigint REFERENCES cutplan.plans ON DELETE SET NULL,
    message        text,
    PRIMARY KEY (run_id, material),
    CONSTRAINT only_running_is_claimed CHECK ((status = 'running') = (claim IS NOT NULL))
);
CREATE INDEX ON cutplan.run_materials (material, status, finished_at);
CREATE INDEX ON cutplan.run_materials (plan_id);
CREATE INDEX run_materials_active ON cutplan.run_materials (run_id) WHERE status IN ('queued', 'running');
CREATE SEQUENCE cutplan.claims OWNED BY cutplan.run_materials.claim;

COMMENT ON TABLE cutplan.run_materials IS 'A row per material of a run. Read it through run_history.';
COMMENT ON COLUMN cutplan.run_materials.run_id IS 'Id of the run.';
COMMENT ON COLUMN cutplan.run_materials.material IS 'Code of the material when the run was asked for.';
COMMENT ON COLUMN cutplan.run_materials.status IS 'queued, running, succeeded or failed.';
COMMENT ON COLUMN cutplan.run_materials.attempt IS 'How often a worker has taken it up.';
COMMENT ON COLUMN cutplan.run_materials.claim IS 'While running, the number that a worker must show to write. Runs answered by one solve share it.';
COMMENT ON COLUMN cutplan.run_materials.worker IS 'The process that took it up last.';
COMMENT ON COLUMN cutplan.run_materials.lease_until IS 'When the worker counts as dead, unless it reports again.';
COMMENT ON COLUMN cutplan.run_materials.started_at IS 'When the last attempt began.';
COMMENT ON COLUMN cutplan.run_materials.finished_at IS 'When it succeeded or failed.';
COMMENT ON COLUMN cutplan.run_materials.value IS 'The objective''s value in the best plan so far.';
COMMENT ON COLUMN cutplan.run_materials.bound IS 'The best proven bound so far.';
COMMENT ON COLUMN cutplan.run_materials.relative_waste IS 'The waste of the best plan so far, as a fraction.';
COMMENT ON COLUMN cutplan.run_materials.plan_id IS 'The plan it made; null if it made none, or the plan was pruned.';
COMMENT ON COLUMN cutplan.run_materials.message IS 'Why it failed or made no plan, or the plan''s warnings and shortages.';
COMMENT ON SEQUENCE cutplan.claims IS 'Numbers for run_materials.claim.';

CREATE TABLE cutplan.schedule (
    only_row      boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    watched_until timestamptz NOT NULL
);

COMMENT ON TABLE cutplan.schedule IS 'What services share about the schedule. Empty until the first one starts.';
COMMENT ON COLUMN cutplan.schedule.only_row IS 'Keeps the table to one row.';
COMMENT ON COLUMN cutplan.schedule.watched_until IS 'A scheduled time up to this one needs no catching up.';

-- +goose StatementBegin
CREATE FUNCTION cutplan.enqueue(kind text, args jsonb) RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    INSERT INTO cutplan_queue.river_job (kind, queue, args, max_attempts) VALUES (kind, kind, args, 8);
$$;

CREATE FUNCTION cutplan.materials_to_plan(material text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
BEGIN
    IF material IS NULL THEN
        RETURN ARRAY(SELECT m.code FROM cutplan.materials m
                     WHERE EXISTS (SELECT FROM cutplan.open_demand d WHERE d.material = m.code) ORDER BY m.code);
    ELSIF NOT EXISTS (SELECT FROM cutplan.materials m WHERE m.code = material) THEN
        RAISE no_data_found USING MESSAGE = format('there is no material "%s"', material);
    END IF;
    RETURN ARRAY[material];
END
$$;

CREATE FUNCTION cutplan.finish_runs(run_ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    run cutplan.runs;
BEGIN
    -- Two materials that end at once take turns here, and the second sees both.
    PERFORM FROM cutplan.runs WHERE id = ANY (run_ids) ORDER BY id FOR NO KEY UPDATE;
    FOR run IN
        UPDATE cutplan.runs r SET finished_at = clock_timestamp()
        WHERE r.id = ANY (run_ids) AND r.finished_at IS NULL AND NOT EXISTS (
            SELECT FROM cutplan.run_materials t WHERE t.run_id = r.id AND t.status IN ('queued', 'running'))
        RETURNING r.*
    LOOP
        PERFORM cutplan.enqueue(kind, jsonb_build_object('run_id', run.id)) FROM unnest(ARRAY['reports', 'webhook']) kind;
    END LOOP;
END
$$;

CREATE FUNCTION cutplan.open_run(materials text[], scheduled_for timestamptz, lease interval) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    run bigint;
BEGIN
    INSERT INTO cutplan.runs AS r (trigger, scheduled_for, lease_until)
    VALUES (CASE WHEN scheduled_for IS NULL THEN 'request' ELSE 'schedule' END, scheduled_for, now() + lease)
    ON CONFLICT DO NOTHING RETURNING r.id INTO run;
    IF run IS NULL THEN
        RETURN NULL;
    END IF;
    INSERT INTO cutplan.run_materials (run_id, material) SELECT run, unnest(materials);
    IF lease IS NULL THEN
        PERFORM cutplan.enqueue('plan_material', jsonb_build_object('run_id', run, 'material', code))
        FROM unnest(materials) code;
    END IF;
    PERFORM cutplan.finish_runs(ARRAY[run]);
    RETURN run;
END
$$;

CREATE FUNCTION cutplan.request_run(material text DEFAULT NULL) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    wanted text[] := cutplan.materials_to_plan(material);
    run bigint;
BEGIN
    -- A request that has yet to start on all of these will do. The locks hold
    -- workers off until the caller commits, so that they see its new orders.
    SELECT waiting.run_id INTO run
    FROM (SELECT t.run_id FROM cutplan.run_materials t JOIN cutplan.runs r ON r.id = t.run_id
          WHERE t.status = 'queued' AND t.material = ANY (wanted) AND r.trigger = 'request' AND r.lease_until IS NULL
          FOR KEY SHARE OF t SKIP LOCKED) waiting
    GROUP BY waiting.run_id HAVING count(*) = cardinality(wanted) ORDER BY waiting.run_id LIMIT 1;
    RETURN coalesce(run, cutplan.open_run(wanted, NULL, NULL));
END
$$;
-- +goose StatementEnd

COMMENT ON FUNCTION cutplan.enqueue IS 'Internal: adds a job to the queue of its kind, which only services that can do it watch.';
COMMENT ON FUNCTION cutplan.materials_to_plan IS 'Internal: the given material, or all that have open demand.';
COMMENT ON FUNCTION cutplan.finish_runs IS 'Internal: marks those of the runs whose materials have all ended.';
COMMENT ON FUNCTION cutplan.open_run IS 'Internal: starts a run, in the queue unless it has a lease. Null if its scheduled time has a run already.';
COMMENT ON FUNCTION cutplan.request_run IS 'Asks the running service to plan one material, or all, now. Returns the run''s id; requests that pile up share one.';
