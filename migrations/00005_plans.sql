-- +goose Up
-- A plan copies all that it says of orders and stock, and has no foreign key to
-- either, so it reads the same whatever is later edited or deleted there.
CREATE TABLE cutplan.plans (
    id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id         bigint NOT NULL,
    material       text NOT NULL REFERENCES cutplan.materials ON UPDATE CASCADE,
    status         text NOT NULL DEFAULT 'draft'
                   CHECK (status IN ('draft', 'released', 'completed', 'superseded', 'cancelled')),
    created_at     timestamptz NOT NULL DEFAULT now(),
    released_at    timestamptz,
    ended_at       timestamptz,
    description    text,
    kind           text NOT NULL,
    unit           text NOT NULL,
    thickness      numeric,
    has_grain      boolean NOT NULL,
    kerf           numeric,
    rules          jsonb NOT NULL,
    objective      text NOT NULL,
    value          numeric NOT NULL,
    bound          numeric,
    optimal        boolean NOT NULL,
    sheets         bigint NOT NULL,
    patterns       integer NOT NULL,
    parts          bigint NOT NULL,
    relative_waste numeric NOT NULL,
    setups         integer NOT NULL,
    open_stacks    integer NOT NULL,
    short          bigint NOT NULL,
    seconds        numeric NOT NULL,
    warnings       text[] NOT NULL DEFAULT '{}',
    job            json NOT NULL,
    plan           json NOT NULL,
    UNIQUE (run_id, material),
    -- Deferred, so that a save writes its rows before it locks the old draft.
    CONSTRAINT one_draft_per_material EXCLUDE (material WITH =) WHERE (status = 'draft') DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX ON cutplan.plans (material, id);
CREATE INDEX ON cutplan.plans (status, id);

COMMENT ON TABLE cutplan.plans IS 'A row per plan, with the job it answers. Read it through plan_summary; change it through the functions.';
COMMENT ON COLUMN cutplan.plans.id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.plans.run_id IS 'Id of the run that made it.';
COMMENT ON COLUMN cutplan.plans.material IS 'Code of the material.';
COMMENT ON COLUMN cutplan.plans.status IS 'draft, released, completed, superseded or cancelled.';
COMMENT ON COLUMN cutplan.plans.created_at IS 'When the plan was saved.';
COMMENT ON COLUMN cutplan.plans.released_at IS 'When it was released.';
COMMENT ON COLUMN cutplan.plans.ended_at IS 'When it was completed, superseded or cancelled.';
COMMENT ON COLUMN cutplan.plans.description IS 'The material''s description when the plan was made.';
COMMENT ON COLUMN cutplan.plans.kind IS 'sheet or linear.';
COMMENT ON COLUMN cutplan.plans.unit IS 'Unit of the plan''s lengths.';
COMMENT ON COLUMN cutplan.plans.thickness IS 'The material''s thickness when the plan was made.';
COMMENT ON COLUMN cutplan.plans.has_grain IS 'Whether the material had grain when the plan was made.';
COMMENT ON COLUMN cutplan.plans.kerf IS 'The material''s kerf when the plan was made; null was taken as 0.';
COMMENT ON COLUMN cutplan.plans.rules IS 'The cutting rules that must still hold at release.';
COMMENT ON COLUMN cutplan.plans.objective IS 'What the plan was chosen by.';
COMMENT ON COLUMN cutplan.plans.value IS 'The objective''s value.';
COMMENT ON COLUMN cutplan.plans.bound IS 'Proven: no plan that covers as much has a better value. May be null where something is short.';
COMMENT ON COLUMN cutplan.plans.optimal IS 'The value meets the bound.';
COMMENT ON COLUMN cutplan.plans.sheets IS 'Sheets or bars to cut.';
COMMENT ON COLUMN cutplan.plans.patterns IS 'Number of steps.';
COMMENT ON COLUMN cutplan.plans.parts IS 'Pieces that the plan yields.';
COMMENT ON COLUMN cutplan.plans.relative_waste IS 'Fraction of the sheets'' area that is not parts: trim, kerf and leftovers.';
COMMENT ON COLUMN cutplan.plans.setups IS 'Over the steps, the order lines that the step before did not cut, plus the changes of stock.';
COMMENT ON COLUMN cutplan.plans.open_stacks IS 'Most order lines between their first and last step at once.';
COMMENT ON COLUMN cutplan.plans.short IS 'Pieces by which the plan stays below the minimums.';
COMMENT ON COLUMN cutplan.plans.seconds IS 'Time spent solving.';
COMMENT ON COLUMN cutplan.plans.warnings IS 'What a reader should know, such as that no kerf was set.';
COMMENT ON COLUMN cutplan.plans.job IS 'The job that was solved, as planner solve reads it.';
COMMENT ON COLUMN cutplan.plans.plan IS 'The plan, as planner solve writes it.';

ALTER TABLE cutplan.stock ADD FOREIGN KEY (from_plan) REFERENCES cutplan.plans ON DELETE SET NULL;

CREATE TABLE cutplan.plan_lines (
    plan_id      bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    order_id     bigint NOT NULL,
    order_no     text NOT NULL,
    line         integer NOT NULL,
    label        text,
    customer     text,
    notes        text,
    due_date     date,
    priority     integer NOT NULL,
    length       numeric NOT NULL,
    width        numeric,
    can_rotate   boolean NOT NULL,
    outline      jsonb,
    ordered      bigint NOT NULL,
    min_quantity bigint NOT NULL,
    max_quantity bigint NOT NULL,
    filler       boolean NOT NULL,
    planned      bigint NOT NULL CHECK (planned BETWEEN 0 AND max_quantity),
    short        bigint NOT NULL,
    reason       text CHECK (reason IN ('too_large', 'no_stock', 'rules')),
    PRIMARY KEY (plan_id, order_id)
);
CREATE INDEX ON cutplan.plan_lines (order_id);
CREATE INDEX ON cutplan.plan_lines (order_no);

COMMENT ON TABLE cutplan.plan_lines IS 'The order lines of a plan''s job, as they stood. Read it through plan_orders.';
COMMENT ON COLUMN cutplan.plan_lines.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.plan_lines.order_id IS 'Id of the order line.';
COMMENT ON COLUMN cutplan.plan_lines.order_no IS 'Number or name of the order.';
COMMENT ON COLUMN cutplan.plan_lines.line IS 'Number of the line within its order.';
COMMENT ON COLUMN cutplan.plan_lines.label IS 'Name of the part.';
COMMENT ON COLUMN cutplan.plan_lines.customer IS 'Whom the parts are for.';
COMMENT ON COLUMN cutplan.plan_lines.notes IS 'The line''s notes.';
COMMENT ON COLUMN cutplan.plan_lines.due_date IS 'When the parts are needed.';
COMMENT ON COLUMN cutplan.plan_lines.priority IS 'Higher was served first.';
COMMENT ON COLUMN cutplan.plan_lines.length IS 'Length of the part as ordered, before it is rotated.';
COMMENT ON COLUMN cutplan.plan_lines.width IS 'Width of the part as ordered, before it is rotated; null for a linear material.';
COMMENT ON COLUMN cutplan.plan_lines.can_rotate IS 'The part was free to turn 90 degrees.';
COMMENT ON COLUMN cutplan.plan_lines.outline IS 'The outline of a shaped part as ordered, before it is turned; null for a rectangle.';
COMMENT ON COLUMN cutplan.plan_lines.ordered IS 'The line''s whole quantity.';
COMMENT ON COLUMN cutplan.plan_lines.min_quantity IS 'The least that this plan was asked for: the line''s minimum less what was covered.';
COMMENT ON COLUMN cutplan.plan_lines.max_quantity IS 'The most that this plan could make: the line''s maximum less what was covered.';
COMMENT ON COLUMN cutplan.plan_lines.filler IS 'The line was due after the horizon, and only fills space that would be waste.';
COMMENT ON COLUMN cutplan.plan_lines.planned IS 'Pieces that the plan yields.';
COMMENT ON COLUMN cutplan.plan_lines.short IS 'Pieces by which the plan stays below min_quantity.';
COMMENT ON COLUMN cutplan.plan_lines.reason IS 'Why it is short: too_large (fits no stock), no_stock or rules.';

CREATE TABLE cutplan.plan_stock (
    plan_id     bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    stock_id    bigint NOT NULL,
    code        text NOT NULL,
    location    text,
    is_offcut   boolean NOT NULL,
    length      numeric NOT NULL,
    width       numeric,
    trims       numeric[] NOT NULL,
    defects     jsonb NOT NULL,
    cost        numeric,
    available   bigint,
    sheets      bigint NOT NULL,
    more_sheets bigint NOT NULL,
    PRIMARY KEY (plan_id, stock_id)
);

COMMENT ON TABLE cutplan.plan_stock IS 'The stock lines of a plan''s job, as they stood, with what the plan takes and lacks of each.';
COMMENT ON COLUMN cutplan.plan_stock.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.plan_stock.stock_id IS 'Id of the stock line.';
COMMENT ON COLUMN cutplan.plan_stock.code IS 'Name of the stock line.';
COMMENT ON COLUMN cutplan.plan_stock.location IS 'Where the stock was kept.';
COMMENT ON COLUMN cutplan.plan_stock.is_offcut IS 'The stock is a leftover.';
COMMENT ON COLUMN cutplan.plan_stock.length IS 'Length of a sheet or bar.';
COMMENT ON COLUMN cutplan.plan_stock.width IS 'Width of a sheet; null for a linear material.';
COMMENT ON COLUMN cutplan.plan_stock.trims IS 'Trim at the left, right, bottom and top.';
COMMENT ON COLUMN cutplan.plan_stock.defects IS 'The defects that the plan avoids.';
COMMENT ON COLUMN cutplan.plan_stock.cost IS 'Price of one sheet.';
COMMENT ON COLUMN cutplan.plan_stock.available IS 'Sheets that were free; null for unlimited.';
COMMENT ON COLUMN cutplan.plan_stock.sheets IS 'Sheets that the plan cuts.';
COMMENT ON COLUMN cutplan.plan_stock.more_sheets IS 'Further sheets that would cover what is short for lack of stock.';

CREATE TABLE cutplan.plan_patterns (
    plan_id        bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    step           integer NOT NULL CHECK (step > 0),
    stock_id       bigint NOT NULL,
    sheets         bigint NOT NULL CHECK (sheets > 0),
    sheets_cut     bigint NOT NULL DEFAULT 0 CHECK (sheets_cut BETWEEN 0 AND sheets),
    books          bigint NOT NULL,
    parts          integer NOT NULL,
    relative_waste numeric NOT NULL,
    cut_at         timestamptz,
    cut_by         text,
    PRIMARY KEY (plan_id, step)
);

COMMENT ON TABLE cutplan.plan_patterns IS 'A row per step of a plan. Read it through plan_steps.';
COMMENT ON COLUMN cutplan.plan_patterns.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.plan_patterns.step IS 'Place in the cutting order, from 1.';
COMMENT ON COLUMN cutplan.plan_patterns.stock_id IS 'Id of the stock line.';
COMMENT ON COLUMN cutplan.plan_patterns.sheets IS 'Sheets to cut to this pattern.';
COMMENT ON COLUMN cutplan.plan_patterns.sheets_cut IS 'Sheets booked as cut so far.';
COMMENT ON COLUMN cutplan.plan_patterns.books IS 'Stacks of at most book_height sheets that the step is cut in.';
COMMENT ON COLUMN cutplan.plan_patterns.parts IS 'Parts on one sheet.';
COMMENT ON COLUMN cutplan.plan_patterns.relative_waste IS 'Fraction of the sheet that is not parts.';
COMMENT ON COLUMN cutplan.plan_patterns.cut_at IS 'When sheets were last booked.';
COMMENT ON COLUMN cutplan.plan_patterns.cut_by IS 'The login that last booked sheets.';

-- Each part repeats its line. A new plan is not in the statistics, so the query
-- planner takes it for one row, and would join its parts to its lines pair by pair.
CREATE TABLE cutplan.pattern_parts (
    plan_id  bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    step     integer NOT NULL,
    part     integer NOT NULL,
    order_id bigint NOT NULL,
    order_no text NOT NULL,
    line     integer NOT NULL,
    label    text,
    length   numeric NOT NULL,
    width    numeric,
    x        numeric NOT NULL,
    y        numeric NOT NULL,
    rotated  boolean NOT NULL,
    angle    integer CHECK (angle IN (0, 90, 180, 270)),
    blank    jsonb,
    PRIMARY KEY (plan_id, step, part)
);
CREATE INDEX ON cutplan.pattern_parts (order_id);
CREATE INDEX ON cutplan.pattern_parts (order_no);

COMMENT ON TABLE cutplan.pattern_parts IS 'A row per part on a pattern. Read it through plan_parts.';
COMMENT ON COLUMN cutplan.pattern_parts.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.pattern_parts.step IS 'Step of the plan, from 1.';
COMMENT ON COLUMN cutplan.pattern_parts.part IS 'Number of the part on its pattern, from 1.';
COMMENT ON COLUMN cutplan.pattern_parts.order_id IS 'Id of the order line.';
COMMENT ON COLUMN cutplan.pattern_parts.order_no IS 'Number or name of the order.';
COMMENT ON COLUMN cutplan.pattern_parts.line IS 'Number of the line within its order.';
COMMENT ON COLUMN cutplan.pattern_parts.label IS 'Name of the part.';
COMMENT ON COLUMN cutplan.pattern_parts.length IS 'Length of the part as ordered, before it is rotated.';
COMMENT ON COLUMN cutplan.pattern_parts.width IS 'Width of the part as ordered, before it is rotated; null for a linear material.';
COMMENT ON COLUMN cutplan.pattern_parts.x IS 'From the left edge of the untrimmed sheet to the part''s box.';
COMMENT ON COLUMN cutplan.pattern_parts.y IS 'From the bottom edge of the untrimmed sheet to the part''s box; 0 on a bar.';
COMMENT ON COLUMN cutplan.pattern_parts.rotated IS 'The part''s length lies along y.';
COMMENT ON COLUMN cutplan.pattern_parts.angle IS 'For a shaped part, the degrees by which its outline is turned anticlockwise.';
COMMENT ON COLUMN cutplan.pattern_parts.blank IS 'For a shaped part, the rectangle {x, y, length, width} that the saw cuts and its neighbours share.';

CREATE TABLE cutplan.pattern_cuts (
    plan_id bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    step    integer NOT NULL,
    cut     integer NOT NULL,
    stage   integer NOT NULL,
    measure numeric NOT NULL,
    x1      numeric NOT NULL,
    y1      numeric NOT NULL,
    x2      numeric NOT NULL,
    y2      numeric NOT NULL,
    PRIMARY KEY (plan_id, step, cut)
);

COMMENT ON TABLE cutplan.pattern_cuts IS 'A row per pass of the saw. Read it through plan_cuts.';
COMMENT ON COLUMN cutplan.pattern_cuts.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.pattern_cuts.step IS 'Step of the plan, from 1.';
COMMENT ON COLUMN cutplan.pattern_cuts.cut IS 'Place in the sawing order, from 1.';
COMMENT ON COLUMN cutplan.pattern_cuts.stage IS 'Stage of the cut; 0 trims an edge of the sheet.';
COMMENT ON COLUMN cutplan.pattern_cuts.measure IS 'What the fence is set to.';
COMMENT ON COLUMN cutplan.pattern_cuts.x1 IS 'Where the cut starts, along the sheet''s length.';
COMMENT ON COLUMN cutplan.pattern_cuts.y1 IS 'Where the cut starts, along the sheet''s width.';
COMMENT ON COLUMN cutplan.pattern_cuts.x2 IS 'Where the cut ends, along the sheet''s length.';
COMMENT ON COLUMN cutplan.pattern_cuts.y2 IS 'Where the cut ends, along the sheet''s width.';

CREATE TABLE cutplan.pattern_offcuts (
    plan_id bigint NOT NULL REFERENCES cutplan.plans ON DELETE CASCADE,
    step    integer NOT NULL,
    offcut  integer NOT NULL,
    code    text NOT NULL GENERATED ALWAYS AS ('P' || plan_id::text || '-S' || step::text || '-' || offcut::text) STORED,
    x       numeric NOT NULL,
    y       numeric NOT NULL,
    length  numeric NOT NULL,
    width   numeric,
    PRIMARY KEY (plan_id, step, offcut)
);

COMMENT ON TABLE cutplan.pattern_offcuts IS 'A row per leftover on a pattern that is worth keeping. Read it through plan_offcuts.';
COMMENT ON COLUMN cutplan.pattern_offcuts.plan_id IS 'Id of the plan.';
COMMENT ON COLUMN cutplan.pattern_offcuts.step IS 'Step of the plan, from 1.';
COMMENT ON COLUMN cutplan.pattern_offcuts.offcut IS 'Number of the offcut on its pattern, from 1.';
COMMENT ON COLUMN cutplan.pattern_offcuts.code IS 'The code on its label, and of the stock line that it becomes.';
COMMENT ON COLUMN cutplan.pattern_offcuts.x IS 'From the left edge of the untrimmed sheet to the offcut.';
COMMENT ON COLUMN cutplan.pattern_offcuts.y IS 'From the bottom edge of the untrimmed sheet to the offcut; 0 on a bar.';
COMMENT ON COLUMN cutplan.pattern_offcuts.length IS 'Extent along x, and so along the grain.';
COMMENT ON COLUMN cutplan.pattern_offcuts.width IS 'Extent along y; null on a bar.';
