-- Years of work for the benchmark: :plans completed plans over 20 materials. Each
-- has 100 closed order lines, 10 steps, 100 parts, 100 cuts and one used-up offcut.
-- Triggers and foreign keys are off, because they would take most of the time.
SET LOCAL session_replication_role = replica;

INSERT INTO materials (code, kerf, min_offcut_length, min_offcut_width)
SELECT 'M' || n, 4, 300, 300 FROM generate_series(0, 19) n;
INSERT INTO stock (material, code, length, width, quantity)
SELECT 'M' || n, 'full', 2800, 2070, 1000000 FROM generate_series(0, 19) n;
INSERT INTO runs (trigger, finished_at) SELECT 'request', now() FROM generate_series(1, :plans / 20);
INSERT INTO plans (run_id, material, status, kind, unit, has_grain, rules, objective, value, optimal,
                   sheets, patterns, parts, relative_waste, setups, open_stacks, short, seconds, job, plan)
SELECT n / 20 + 1, 'M' || n % 20, 'completed', 'sheet', 'mm', false, '{}', 'relative_waste', 0.1, false,
       10, 10, 100, 0.1, 100, 10, 0, 1, '{}', '{}'
FROM generate_series(0, :plans - 1) n;
INSERT INTO run_materials (run_id, material, status, finished_at, plan_id)
SELECT run_id, material, 'succeeded', now(), id FROM plans;
INSERT INTO stock (material, code, length, width, quantity, is_offcut, from_plan, from_step, from_offcut)
SELECT material, 'P' || id || '-S1-1', 500, 500, 0, true, id, 1, 1 FROM plans;

INSERT INTO orders (order_no, line, material, length, width, quantity, status, produced)
SELECT 'SO' || lpad((n / 10)::text, 6, '0'), n % 10, 'M' || n / 100 % 20, 700, 400, 1, 'closed', 1
FROM generate_series(0, :plans * 100 - 1) n;
INSERT INTO plan_lines (plan_id, order_id, order_no, line, priority, length, width, can_rotate,
                        ordered, min_quantity, max_quantity, filler, planned, short)
SELECT (id - 1) / 100 + 1, id, order_no, line, 0, length, width, true, 1, 1, 1, false, 1, 0 FROM orders;
INSERT INTO plan_stock (plan_id, stock_id, code, is_offcut, length, width, trims, defects, sheets, more_sheets)
SELECT id, (id - 1) % 20 + 1, 'full', false, 2800, 2070, '{0, 0, 0, 0}', '[]', 10, 0 FROM plans;
INSERT INTO plan_patterns (plan_id, step, stock_id, sheets, sheets_cut, books, parts, relative_waste)
SELECT plan_id, step, stock_id, 1, 1, 1, 10, 0.1 FROM plan_stock, generate_series(1, 10) step;
INSERT INTO pattern_offcuts (plan_id, step, offcut, x, y, length, width) SELECT id, 1, 1, 0, 0, 500, 500 FROM plans;
INSERT INTO pattern_parts (plan_id, step, part, order_id, order_no, line, length, width, x, y, rotated)
SELECT plan_id, (order_id - 1) / 10 % 10 + 1, line + 1, order_id, order_no, line, length, width, 0, 0, false FROM plan_lines;
INSERT INTO pattern_cuts (plan_id, step, cut, stage, measure, x1, y1, x2, y2)
SELECT plan_id, step, part, 1, 400, 0, 400, 2800, 400 FROM pattern_parts;

-- Tonight's work: 2,000 open lines of one material.
INSERT INTO orders (order_no, line, material, length, width, quantity, label, customer, due_date)
SELECT 'NEW' || n / 10, n % 10, 'M0', 200 + n % 300, 100 + n % 700, 5, 'shelf', 'a customer', current_date + n % 30
FROM generate_series(1, 2000) n;
ANALYZE;
