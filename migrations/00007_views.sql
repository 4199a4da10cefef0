-- +goose Up
-- A product with 0.01 is exact, where a division by 100 would round.
CREATE VIEW cutplan.order_lines AS
SELECT o.id AS order_id, o.order_no, o.line, o.material, m.unit, o.length, o.width, o.outline,
       m.kind = 'sheet' AND coalesce(o.can_rotate, NOT m.has_grain) AS can_rotate,
       o.quantity AS ordered, b.min_quantity, b.max_quantity,
       o.released, o.produced, o.rejected, b.covered, o.status,
       CASE WHEN o.status = 'open' AND b.covered >= b.min_quantity THEN 'released' ELSE o.status END AS state,
       o.due_date, o.priority, o.value, o.customer, o.label, o.notes
FROM cutplan.orders o
JOIN cutplan.materials m ON m.code = o.material
CROSS JOIN LATERAL (
    SELECT ceil(o.quantity * (100 - coalesce(o.under_pct, m.under_pct)) * 0.01)::bigint AS min_quantity,
           floor(o.quantity * (100 + coalesce(o.over_pct, m.over_pct)) * 0.01)::bigint AS max_quantity,
           o.released + o.produced - o.rejected AS covered) b;

COMMENT ON VIEW cutplan.order_lines IS 'A row per order line, with the material''s defaults applied.';
COMMENT ON COLUMN cutplan.order_lines.order_id IS 'Id of the order line.';
COMMENT ON COLUMN cutplan.order_lines.can_rotate IS 'The part may turn 90 degrees.';
COMMENT ON COLUMN cutplan.order_lines.ordered IS 'Parts ordered.';
COMMENT ON COLUMN cutplan.order_lines.min_quantity IS 'The least to deliver in all.';
COMMENT ON COLUMN cutplan.order_lines.max_quantity IS 'The most to deliver in all.';
COMMENT ON COLUMN cutplan.order_lines.covered IS 'Parts cut, less rejects, plus those that released plans have yet to cut.';
COMMENT ON COLUMN cutplan.order_lines.state IS 'The line''s status, or released for an open line that is covered.';

CREATE VIEW cutplan.open_demand AS
SELECT l.order_id, l.order_no, l.line, l.material, l.length, l.width,
       l.min_quantity - l.covered AS min_quantity, l.max_quantity - l.covered AS max_quantity,
       l.due_date, l.priority, l.ordered, l.covered, l.can_rotate, l.outline, l.value, l.customer, l.label, l.notes,
       coalesce(l.due_date > current_date + m.horizon_days, false) AS waiting
FROM cutplan.order_lines l
JOIN cutplan.materials m ON m.code = l.material
WHERE l.status = 'open' AND l.covered < l.min_quantity;

COMMENT ON VIEW cutplan.open_demand IS 'A row per open order line that is not yet covered: what the next run plans.';
COMMENT ON COLUMN cutplan.open_demand.min_quantity IS 'The least still to plan: the line''s minimum less what is covered.';
COMMENT ON COLUMN cutplan.open_demand.max_quantity IS 'The most still to plan: the line''s maximum less what is covered.';
COMMENT ON COLUMN cutplan.open_demand.waiting IS 'The line is due after the material''s horizon, so it is at most a filler.';

CREATE VIEW cutplan.order_progress AS
SELECT order_id, order_no, line, ordered, released, produced, rejected, state,
       material, min_quantity, max_quantity, due_date, customer, label
FROM cutplan.order_lines;

COMMENT ON VIEW cutplan.order_progress IS 'A row per order line: how much is released, cut and spoiled.';

CREATE VIEW cutplan.stock_available AS
SELECT s.id AS stock_id, s.material, s.code, s.length, s.width, s.quantity AS on_hand,
       coalesce(r.sheets, 0) AS reserved, s.quantity - coalesce(r.sheets, 0) AS available,
       s.is_offcut, s.location, s.cost, s.from_plan, s.from_step
FROM cutplan.stock s
LEFT JOIN (SELECT t.stock_id, sum(t.sheets - t.sheets_cut)::bigint AS sheets
           FROM cutplan.plan_patterns t
           WHERE t.plan_id = ANY (ARRAY(SELECT id FROM cutplan.plans WHERE status = 'released'))
           GROUP BY t.stock_id) r ON r.stock_id = s.id;

COMMENT ON VIEW cutplan.stock_available IS 'A row per stock line: what is on hand, reserved and free.';
COMMENT ON COLUMN cutplan.stock_available.stock_id IS 'Id of the stock line.';
COMMENT ON COLUMN cutplan.stock_available.on_hand IS 'Sheets on the shelf; null for unlimited.';
COMMENT ON COLUMN cutplan.stock_available.reserved IS 'Sheets that released plans have yet to cut.';
COMMENT ON COLUMN cutplan.stock_available.available IS 'On hand less reserved; null for unlimited. Negative after a count that found fewer than are reserved.';

CREATE VIEW cutplan.plan_summary AS
SELECT p.id AS plan_id, p.run_id, p.material, p.status, p.created_at, p.objective, p.value, p.bound, p.optimal,
       p.sheets, p.patterns, p.parts, p.relative_waste, p.setups, p.open_stacks, p.short, p.seconds,
       (SELECT coalesce(sum(t.sheets_cut), 0)::bigint FROM cutplan.plan_patterns t WHERE t.plan_id = p.id) AS sheets_cut,
       (SELECT coalesce(sum(s.more_sheets), 0)::bigint FROM cutplan.plan_stock s WHERE s.plan_id = p.id) AS more_sheets,
       p.kind, p.unit, p.released_at, p.ended_at, p.warnings
FROM cutplan.plans p;

COMMENT ON VIEW cutplan.plan_summary IS 'A row per plan, with its figures.';
COMMENT ON COLUMN cutplan.plan_summary.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.plan_summary.sheets_cut IS 'Sheets booked as cut so far.';
COMMENT ON COLUMN cutplan.plan_summary.more_sheets IS 'Further sheets that would cover what is short for lack of stock; plan_stock says which.';

CREATE VIEW cutplan.plan_steps AS
SELECT t.plan_id, t.step, t.stock_id, s.code AS stock_code, s.length, s.width,
       t.sheets, t.sheets_cut, t.books, t.relative_waste, t.parts, s.location, t.cut_at, t.cut_by
FROM cutplan.plan_patterns t
JOIN cutplan.plan_stock s USING (plan_id, stock_id);

COMMENT ON VIEW cutplan.plan_steps IS 'A row per pattern of a plan; step gives the cutting order.';
COMMENT ON COLUMN cutplan.plan_steps.stock_code IS 'Name of the stock line.';

CREATE VIEW cutplan.plan_parts AS
SELECT plan_id, step, order_id, order_no, line, label, x, y, length, width, rotated, part, angle,
       (SELECT l.outline FROM cutplan.plan_lines l
        WHERE p.angle IS NOT NULL AND (l.plan_id, l.order_id) = (p.plan_id, p.order_id)) AS outline,
       blank
FROM cutplan.pattern_parts p;

COMMENT ON VIEW cutplan.plan_parts IS 'A row per part on a pattern. Each is cut once for every sheet of its step.';

CREATE VIEW cutplan.plan_cuts AS
SELECT plan_id, step, cut, stage, measure, x1, y1, x2, y2 FROM cutplan.pattern_cuts;

COMMENT ON VIEW cutplan.plan_cuts IS 'A row per pass of the saw, trims included; cut gives the sawing order.';

CREATE VIEW cutplan.plan_offcuts AS
SELECT o.plan_id, o.step, o.offcut, o.code, o.x, o.y, o.length, o.width,
       (SELECT s.id FROM cutplan.stock s
        WHERE (s.from_plan, s.from_step, s.from_offcut) = (o.plan_id, o.step, o.offcut)) AS stock_id
FROM cutplan.pattern_offcuts o;

COMMENT ON VIEW cutplan.plan_offcuts IS 'A row per leftover on a pattern that goes back into stock.';
COMMENT ON COLUMN cutplan.plan_offcuts.stock_id IS 'The stock line that it became; null until a sheet of its step is cut.';

CREATE VIEW cutplan.plan_orders AS
SELECT plan_id, order_id, order_no, line, ordered, min_quantity, max_quantity, planned, short, reason,
       label, customer, due_date, priority, length, width, filler
FROM cutplan.plan_lines;

COMMENT ON VIEW cutplan.plan_orders IS 'A row per plan and order line of its job: what was asked, planned and short.';

-- No service may be there to record that a "planner run" was killed, so the
-- view says it as soon as the lease has lapsed.
CREATE VIEW cutplan.run_history AS
SELECT r.id AS run_id, r.trigger, r.scheduled_for, t.material,
       CASE WHEN l.lapsed THEN 'failed' ELSE coalesce(t.status, 'succeeded') END AS status,
       CASE WHEN t.run_id IS NULL THEN r.created_at ELSE t.started_at END AS started_at,
       CASE WHEN l.lapsed THEN r.lease_until WHEN t.run_id IS NULL THEN r.finished_at ELSE t.finished_at END AS finished_at,
       t.plan_id,
       CASE WHEN l.lapsed THEN 'the process that was planning it stopped without a result'
            WHEN t.run_id IS NULL THEN 'no open demand' ELSE t.message END AS message,
       r.created_at, coalesce(t.attempt, 0) AS attempt, t.worker, t.value, t.bound, t.relative_waste
FROM cutplan.runs r
LEFT JOIN cutplan.run_materials t ON t.run_id = r.id
CROSS JOIN LATERAL (SELECT t.status IN ('queued', 'running') AND r.lease_until < statement_timestamp() AS lapsed) l;

COMMENT ON VIEW cutplan.run_history IS 'A row per run and material. A run that found no open demand has one row, with no material.';

-- A column that a view passes on unchanged takes the comment of its source.
-- +goose StatementBegin
DO $$
DECLARE
    passed record;
    inherited text;
BEGIN
    FOR passed IN
        SELECT v.name, v.sources, a.attname
        FROM (VALUES (1, 'order_lines', '{orders, materials}'::text[]),
                     (2, 'open_demand', '{order_lines}'),
                     (3, 'order_progress', '{order_lines}'),
                     (4, 'stock_available', '{stock}'),
                     (5, 'plan_summary', '{plans}'),
                     (6, 'plan_steps', '{plan_patterns, plan_stock}'),
                     (7, 'plan_parts', '{pattern_parts, plan_lines}'),
                     (8, 'plan_cuts', '{pattern_cuts}'),
                     (9, 'plan_offcuts', '{pattern_offcuts}'),
                     (10, 'plan_orders', '{plan_lines}'),
                     (11, 'run_history', '{run_materials, runs}')) v (place, name, sources)
        JOIN pg_attribute a ON a.attrelid = ('cutplan.' || v.name)::regclass
        WHERE col_description(a.attrelid, a.attnum) IS NULL
        ORDER BY v.place
    LOOP
        SELECT col_description(a.attrelid, a.attnum) INTO inherited
        FROM unnest(passed.sources) WITH ORDINALITY s (name, place)
        JOIN pg_attribute a ON a.attrelid = ('cutplan.' || s.name)::regclass AND a.attname = passed.attname
        ORDER BY s.place LIMIT 1;
        EXECUTE format('COMMENT ON COLUMN cutplan.%I.%I IS %L', passed.name, passed.attname, inherited);
    END LOOP;
END
$$;
-- +goose StatementEnd
