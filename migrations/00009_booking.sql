-- +goose Up
-- +goose StatementBegin
CREATE FUNCTION cutplan.book_offcuts(pattern cutplan.plan_patterns, sheet cutplan.stock, copies bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    piece record;
    kept bigint;
    free_code text;
BEGIN
    FOR piece IN
        SELECT o.*, p.material, o.length * coalesce(o.width, 1) AS area, s.length * coalesce(s.width, 1) AS sheet_area
        FROM cutplan.pattern_offcuts o
        JOIN cutplan.plans p ON p.id = o.plan_id
        JOIN cutplan.plan_stock s ON (s.plan_id, s.stock_id) = (o.plan_id, pattern.stock_id)
        WHERE (o.plan_id, o.step) = (pattern.plan_id, pattern.step) ORDER BY o.offcut
    LOOP
        UPDATE cutplan.stock SET quantity = quantity + copies
        WHERE (from_plan, from_step, from_offcut) = (piece.plan_id, piece.step, piece.offcut);
        CONTINUE WHEN FOUND;

        -- Someone may have given the offcut's code to other stock.
        free_code := piece.code;
        LOOP
            INSERT INTO cutplan.stock (material, code, length, width, quantity, cost, is_offcut, from_plan, from_step, from_offcut)
            VALUES (piece.material, free_code, piece.length, piece.width, copies,
                    trim_scale(round(sheet.cost * piece.area / piece.sheet_area, 6)), true,
                    piece.plan_id, piece.step, piece.offcut)
            ON CONFLICT (material, code) DO NOTHING RETURNING id INTO kept;
            EXIT WHEN FOUND;
            free_code := free_code || '+';
        END LOOP;

        INSERT INTO cutplan.stock_defects (stock_id, x, y, length, width)
        SELECT kept, x0 - piece.x, CASE WHEN piece.width > 0 THEN y0 - piece.y END,
               x1 - x0, CASE WHEN piece.width > 0 THEN y1 - y0 END
        FROM (SELECT greatest(d.x, piece.x) AS x0, least(d.x + d.length, piece.x + piece.length) AS x1,
                     greatest(d.y, piece.y) AS y0, least(d.y + d.width, piece.y + piece.width) AS y1
              FROM cutplan.stock_defects d WHERE d.stock_id = sheet.id) clipped
        WHERE x0 < x1 AND (piece.width IS NULL OR y0 < y1);
    END LOOP;
END
$$;

-- A plan can add thousands of offcuts in one call, and a scan of the stock table
-- that was chosen while it was small would be kept for all of them.
CREATE FUNCTION cutplan.book_step(plan cutplan.plans, pattern cutplan.plan_patterns, total bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
    more bigint := total - pattern.sheets_cut;
    sheet cutplan.stock;
BEGIN
    SELECT * INTO STRICT sheet FROM cutplan.stock WHERE id = pattern.stock_id;
    IF sheet.quantity < more THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s step %s: stock %s/%s has %s on hand, too few to cut %s. Correct its count first.',
            plan.id, pattern.step, sheet.material, sheet.code, sheet.quantity, more);
    END IF;
    UPDATE cutplan.stock SET quantity = quantity - more WHERE id = sheet.id AND quantity IS NOT NULL;
    UPDATE cutplan.plan_patterns SET sheets_cut = total, cut_at = now(), cut_by = session_user
    WHERE (plan_id, step) = (plan.id, pattern.step);
    UPDATE cutplan.orders o SET released = o.released - cut.parts, produced = o.produced + cut.parts
    FROM (SELECT order_id, count(*) * more AS parts FROM cutplan.pattern_parts
          WHERE (plan_id, step) = (plan.id, pattern.step) GROUP BY order_id) cut
    WHERE o.id = cut.order_id;
    PERFORM cutplan.book_offcuts(pattern, sheet, more);
END
$$;

CREATE FUNCTION cutplan.close_plan(plan_id bigint) RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    UPDATE cutplan.plans p SET status = 'completed', ended_at = now()
    WHERE p.id = $1 AND p.status = 'released'
      AND NOT EXISTS (SELECT FROM cutplan.plan_patterns t WHERE t.plan_id = p.id AND t.sheets_cut < t.sheets)
$$;

CREATE FUNCTION cutplan.complete_step(plan_id bigint, step bigint, sheets_cut bigint DEFAULT NULL) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    plan cutplan.plans := cutplan.lock_plan(plan_id);
    pattern cutplan.plan_patterns;
    total bigint;
BEGIN
    SELECT * INTO pattern FROM cutplan.plan_patterns t WHERE t.plan_id = plan_id AND t.step = step;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('plan %s has no step %s', plan_id, coalesce(step::text, 'null'));
    END IF;
    total := coalesce(sheets_cut, pattern.sheets);
    IF total NOT BETWEEN 0 AND pattern.sheets THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'plan %s step %s: sheets_cut %s must be from 0 to %s, the sheets of the step', plan_id, step, total, pattern.sheets);
    END IF;
    -- A booking that is sent again is harmless even after the plan has ended.
    IF total <= pattern.sheets_cut AND (plan.status = 'released' OR pattern.sheets_cut > 0) THEN
        RETURN;
    ELSIF plan.status <> 'released' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s is %s, and only a released plan can be cut', plan_id, replace(plan.status, 'draft', 'a draft'));
    END IF;
    PERFORM cutplan.book_step(plan, pattern, total);
    PERFORM cutplan.close_plan(plan_id);
END
$$;

CREATE FUNCTION cutplan.complete_plan(plan_id bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    plan cutplan.plans := cutplan.lock_plan(plan_id);
    pattern cutplan.plan_patterns;
BEGIN
    IF plan.status NOT IN ('released', 'completed') THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'plan %s is %s, and only a released plan can be cut', plan_id, replace(plan.status, 'draft', 'a draft'));
    END IF;
    FOR pattern IN
        SELECT * FROM cutplan.plan_patterns t WHERE t.plan_id = plan_id AND t.sheets_cut < t.sheets ORDER BY t.step
    LOOP
        PERFORM cutplan.book_step(plan, pattern, pattern.sheets);
    END LOOP;
    PERFORM cutplan.close_plan(plan_id);
END
$$;

CREATE FUNCTION cutplan.reject_parts(order_id bigint, quantity bigint, reason text, request_key text DEFAULT NULL) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
    spoiled cutplan.orders;
    earlier cutplan.rejects;
BEGIN
    SELECT * INTO spoiled FROM cutplan.orders o WHERE o.id = order_id FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('there is no order line with id %s', coalesce(order_id::text, 'null'));
    END IF;
    SELECT * INTO earlier FROM cutplan.rejects r WHERE r.request_key = request_key;
    IF (earlier.order_id, earlier.quantity) = (order_id, quantity) THEN
        RETURN;
    ELSIF FOUND THEN
        RAISE invalid_parameter_value USING MESSAGE = format('request_key "%s" was used for another reject', request_key);
    ELSIF quantity IS NULL OR quantity < 1 THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'order %s line %s: quantity %s must be at least 1', spoiled.order_no, spoiled.line, coalesce(quantity::text, 'null'));
    ELSIF quantity > spoiled.produced - spoiled.rejected THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format(
            'order %s line %s has %s good parts cut, so %s cannot be rejected',
            spoiled.order_no, spoiled.line, spoiled.produced - spoiled.rejected, quantity);
    END IF;
    INSERT INTO cutplan.rejects (order_id, quantity, reason, request_key) VALUES (order_id, quantity, reason, request_key);
    UPDATE cutplan.orders o SET rejected = o.rejected + quantity WHERE o.id = order_id;
END
$$;
-- +goose StatementEnd

COMMENT ON FUNCTION cutplan.book_offcuts IS 'Internal: puts the offcuts of newly cut sheets into stock, with their defects and share of the cost.';
COMMENT ON FUNCTION cutplan.book_step IS 'Internal: raises the sheets cut at a step of a locked plan, and books stock and parts.';
COMMENT ON FUNCTION cutplan.close_plan IS 'Internal: completes a released plan that has nothing left to cut.';
COMMENT ON FUNCTION cutplan.complete_step IS 'Records the total of sheets cut so far at a step (null: all). A repeated or lower total changes nothing.';
COMMENT ON FUNCTION cutplan.complete_plan IS 'Books every step of a released plan as cut.';
COMMENT ON FUNCTION cutplan.reject_parts IS 'Spoiled parts become demand again. A call that repeats a request_key changes nothing.';
