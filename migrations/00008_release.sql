-- +goose Up
-- +goose StatementBegin

-- Every change to a plan holds the row locks of its material, its order lines
-- and its stock lines. Other programs lock those rows in any order they like,
-- so no order of ours could rule out a deadlock. Instead this function never
-- waits while it holds a lock: on meeting a busy row it gives back all it took
-- (by leaving a block with an exception), waits for that row, and starts again.
CREATE FUNCTION cutplan.lock_plan(plan_id bigint) RETURNS cutplan.plans
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    order_ids bigint[] := ARRAY(SELECT l.order_id FROM cutplan.plan_lines l WHERE l.plan_id = plan_id AND l.planned > 0);
    stock_ids bigint[] := ARRAY(SELECT s.stock_id FROM cutplan.plan_stock s WHERE s.plan_id = plan_id AND s.sheets > 0);
    busy_order bigint;
    busy_stock bigint;
    plan cutplan.plans;
BEGIN
    LOOP
        BEGIN
            PERFORM FROM cutplan.materials m
            WHERE m.code = (SELECT p.material FROM cutplan.plans p WHERE p.id = plan_id) FOR NO KEY UPDATE;

            WITH taken AS MATERIALIZED (
                SELECT o.id FROM cutplan.orders o WHERE o.id = ANY (order_ids) FOR NO KEY UPDATE SKIP LOCKED)
            SELECT o.id INTO busy_order FROM cutplan.orders o WHERE o.id = ANY (order_ids)
            EXCEPT SELECT taken.id FROM taken;

            WITH taken AS MATERIALIZED (
                SELECT s.id FROM cutplan.stock s WHERE s.id = ANY (stock_ids) OR s.from_plan = plan_id
                FOR NO KEY UPDATE SKIP LOCKED)
            SELECT s.id INTO busy_stock FROM cutplan.stock s WHERE s.id = ANY (stock_ids) OR s.from_plan = plan_id
            EXCEPT SELECT taken.id FROM taken;

            EXIT WHEN busy_order IS NULL AND busy_stock IS NULL;
            RAISE SQLSTATE 'CP000';
        EXCEPTION WHEN SQLSTATE 'CP000' THEN
        END;
        BEGIN
            IF busy_order IS NOT NULL THEN
                PERFORM FROM cutplan.orders o WHERE o.id = busy_order FOR NO KEY UPDATE;
            ELSE
                PERFORM FROM cutplan.stock s WHERE s.id = busy_stock FOR NO KEY UPDATE;
            END IF;
            RAISE SQLSTATE 'CP000';
        EXCEPTION WHEN SQLSTATE 'CP000' THEN
        END;
    END LOOP;

    -- Only what callers need: the job and the plan may be megabytes.
    SELECT p.id, p.material, p.status, p.rules INTO plan.id, plan.material, plan.status, plan.rules
    FROM cutplan.plans p WHERE p.id = plan_id FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('there is no plan %s', coalesce(plan_id::text, 'null'));
    END IF;
    RETURN plan;
END
$$;

CREATE FUNCTION cutplan.release_obstacles(plan_id bigint) RETURNS SETOF text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT cause FROM (
        SELECT 1 AS place, 0::bigint AS id,
               format('%s of material %s changed from %s to %s', was.key, m.code, coalesce(was.value #>> '{}', 'none'),
                      coalesce(cutplan.cutting_rules(m) ->> was.key, 'none')) AS cause
        FROM cutplan.plans p
        JOIN cutplan.materials m ON m.code = p.material
        CROSS JOIN jsonb_each(p.rules) was
        WHERE p.id = $1 AND was.value <> cutplan.cutting_rules(m) -> was.key

        UNION ALL
        SELECT 2, l.order_id,
               format('order %s line %s ', coalesce(o.order_no, l.order_no), coalesce(o.line, l.line)) || CASE
            WHEN o.order_id IS NULL THEN 'was deleted'
            WHEN o.status <> 'open' THEN 'is ' || replace(o.status, '_', ' ')
            WHEN o.material <> p.material THEN 'is now of material ' || o.material
            WHEN (o.length, o.width) IS DISTINCT FROM (l.length, l.width) THEN
                format('changed size from %s to %s', concat_ws(' x ', l.length, l.width), concat_ws(' x ', o.length, o.width))
            WHEN o.outline IS DISTINCT FROM l.outline THEN 'changed its outline'
            WHEN o.can_rotate <> l.can_rotate THEN
                'changed grain: it ' || CASE WHEN o.can_rotate THEN 'may now rotate' ELSE 'may no longer rotate' END
            WHEN o.covered + l.planned > o.max_quantity THEN
                format('would pass its maximum of %s: %s parts are covered, the plan makes %s',
                       o.max_quantity, o.covered, l.planned)
            END
        FROM cutplan.plans p
        JOIN cutplan.plan_lines l ON l.plan_id = p.id AND l.planned > 0
        LEFT JOIN LATERAL (SELECT * FROM cutplan.order_lines WHERE order_id = l.order_id LIMIT 1) o ON true
        WHERE p.id = $1

        UNION ALL
        SELECT 3, was.stock_id, format('stock %s/%s ', p.material, coalesce(s.code, was.code)) || CASE
            WHEN s.id IS NULL THEN 'was deleted'
            WHEN s.material <> p.material THEN 'is now of material ' || s.material
            WHEN (s.length, s.width) IS DISTINCT FROM (was.length, was.width) THEN
                format('changed size from %s to %s', concat_ws(' x ', was.length, was.width), concat_ws(' x ', s.length, s.width))
            WHEN cutplan.trims_of(s) <> was.trims THEN
                format('changed trim from %s to %s', array_to_string(was.trims, '/'), array_to_string(cutplan.trims_of(s), '/'))
            WHEN cutplan.defects_of(s) <> was.defects THEN 'has other defects now'
            WHEN a.available < was.sheets THEN
                format('has %s %s free, the plan needs %s', greatest(a.available, 0),
                       CASE WHEN a.available = 1 THEN 'sheet' ELSE 'sheets' END, was.sheets)
            END
        FROM cutplan.plans p
        JOIN cutplan.plan_stock was ON was.plan_id = p.id AND was.sheets > 0
        LEFT JOIN cutplan.stock s ON s.id = was.stock_id
        LEFT JOIN cutplan.stock_available a ON a.stock_id = was.stock_id
        WHERE p.id = $1
    ) causes WHERE cause IS NOT NULL ORDER BY place, id, cause
$$;

CREATE FUNCTION cutplan.release_plan(plan_id bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    plan cutplan.plans := cutplan.lock_plan(plan_id);
    causes text[];
BEGIN
    IF plan.status <> 'draft' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s is %s, and only a draft can be released', plan_id, plan.status);
    END IF;
    causes := ARRAY(SELECT cutplan.release_obstacles(plan_id));
    IF cardinality(causes) > 0 THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s is out of date: %s%s. Run the planner again.', plan_id, array_to_string(causes[1:5], '; '),
            CASE WHEN cardinality(causes) > 5 THEN format('; and %s more', cardinality(causes) - 5) END);
    END IF;

    UPDATE cutplan.orders o SET released = o.released + l.planned
    FROM cutplan.plan_lines l WHERE l.plan_id = plan_id AND l.planned > 0 AND o.id = l.order_id;
    -- A caller at REPEATABLE READ cannot see this reservation. Writing the rows
    -- makes its own release fail to serialize, where a mere lock would not.
    UPDATE cutplan.stock s SET quantity = s.quantity
    FROM cutplan.plan_stock t WHERE t.plan_id = plan_id AND t.sheets > 0 AND s.id = t.stock_id;
    UPDATE cutplan.plans p SET status = 'released', released_at = now() WHERE p.id = plan_id;
    PERFORM cutplan.close_plan(plan_id);
END
$$;

CREATE FUNCTION cutplan.cancel_plan(plan_id bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    plan cutplan.plans := cutplan.lock_plan(plan_id);
BEGIN
    IF plan.status NOT IN ('draft', 'released') THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s is %s, and only a draft or a released plan can be cancelled', plan_id, plan.status);
    END IF;
    IF plan.status = 'released' THEN
        UPDATE cutplan.orders o SET released = o.released - uncut.parts
        FROM (SELECT p.order_id, sum(p.copies * (t.sheets - t.sheets_cut)) AS parts
              FROM cutplan.plan_patterns t,
                   LATERAL (SELECT p.order_id, count(*) AS copies FROM cutplan.pattern_parts p
                            WHERE (p.plan_id, p.step) = (t.plan_id, t.step) GROUP BY p.order_id) p
              WHERE t.plan_id = plan_id AND t.sheets_cut < t.sheets GROUP BY p.order_id) uncut
        WHERE o.id = uncut.order_id;
    END IF;
    UPDATE cutplan.plans p SET status = 'cancelled', ended_at = now() WHERE p.id = plan_id;
END
$$;

CREATE FUNCTION cutplan.guard_stock() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF (TG_OP = 'DELETE' OR NEW.id <> OLD.id)
       AND (SELECT reserved > 0 FROM cutplan.stock_available WHERE stock_id = OLD.id) THEN
        RAISE restrict_violation USING MESSAGE = format(
            'stock %s/%s is reserved by a released plan and cannot be removed. Set its quantity to 0, or cancel the plan.',
            OLD.material, OLD.code);
    END IF;
    RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
END
$$;
-- +goose StatementEnd

CREATE TRIGGER guard BEFORE DELETE OR UPDATE OF id ON cutplan.stock FOR EACH ROW EXECUTE FUNCTION cutplan.guard_stock();

COMMENT ON FUNCTION cutplan.lock_plan IS 'Internal: locks a plan with its material, order lines and stock lines.';
COMMENT ON FUNCTION cutplan.release_obstacles IS 'Why a draft no longer holds: a row per cause, and none if it can be released.';
COMMENT ON FUNCTION cutplan.release_plan IS 'Reserves a draft''s stock and covers its demand. Fails, naming the cause, if the plan no longer holds.';
COMMENT ON FUNCTION cutplan.cancel_plan IS 'Cancels a draft or a released plan. Steps already cut stay booked.';
COMMENT ON FUNCTION cutplan.guard_stock IS 'Trigger: reserved stock is not removed.';
