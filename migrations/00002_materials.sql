-- +goose Up
COMMENT ON SCHEMA cutplan IS 'Production planning for cutting sheets, bars and reels: materials, stock and orders in, plans out.';
COMMENT ON SCHEMA cutplan_queue IS 'The job queue (River) through which services share the materials of a run. Not for direct use.';

COMMENT ON TABLE cutplan.schema_version IS 'The migrations that have been applied.';
COMMENT ON COLUMN cutplan.schema_version.id IS 'Order of application.';
COMMENT ON COLUMN cutplan.schema_version.version_id IS 'Number of the migration.';
COMMENT ON COLUMN cutplan.schema_version.is_applied IS 'Always true.';
COMMENT ON COLUMN cutplan.schema_version.tstamp IS 'When it was applied.';

-- Lengths are unconstrained numerics with a check, here and elsewhere:
-- numeric(14, 6) would round a seventh decimal without a word. An upper limit
-- also keeps out NaN, which PostgreSQL sorts above every number.
CREATE TABLE cutplan.materials (
    code              text PRIMARY KEY CHECK (btrim(code) <> '' AND length(code) <= 200),
    description       text,
    kind              text NOT NULL DEFAULT 'sheet' CHECK (kind IN ('sheet', 'linear')),
    unit              text NOT NULL DEFAULT 'mm' CHECK (unit IN ('mm', 'cm', 'm', 'in')),
    thickness         numeric CHECK (thickness > 0 AND thickness <= 1e7 AND min_scale(thickness) <= 6),
    has_grain         boolean NOT NULL DEFAULT false,
    objective         text NOT NULL DEFAULT 'relative_waste'
                      CHECK (objective IN ('relative_waste', 'waste', 'sheets', 'cost', 'value')),
    kerf              numeric CHECK (kerf BETWEEN 0 AND 1e7 AND min_scale(kerf) <= 6),
    stages            integer NOT NULL DEFAULT 3 CHECK (stages = 0 OR stages >= 2),
    first_cut         text NOT NULL DEFAULT 'any' CHECK (first_cut IN ('length', 'width', 'any')),
    trim_cut          boolean NOT NULL DEFAULT true,
    max_parts         integer CHECK (max_parts BETWEEN 1 AND 1000000000),
    max_part_types    integer CHECK (max_part_types BETWEEN 1 AND 1000000000),
    max_strips        integer CHECK (max_strips BETWEEN 1 AND 1000000000),
    uniform_strips    boolean NOT NULL DEFAULT false,
    max_open_stacks   integer CHECK (max_open_stacks BETWEEN 1 AND 1000000000),
    setup_sheets      numeric NOT NULL DEFAULT 0 CHECK (setup_sheets BETWEEN 0 AND 1e6),
    under_pct         numeric NOT NULL DEFAULT 0 CHECK (under_pct >= 0 AND under_pct < 100),
    over_pct          numeric NOT NULL DEFAULT 0 CHECK (over_pct BETWEEN 0 AND 1e11),
    book_height       integer NOT NULL DEFAULT 1 CHECK (book_height BETWEEN 1 AND 1000000000),
    min_offcut_length numeric CHECK (min_offcut_length BETWEEN 0 AND 1e7 AND min_scale(min_offcut_length) <= 6),
    min_offcut_width  numeric CHECK (min_offcut_width BETWEEN 0 AND 1e7 AND min_scale(min_offcut_width) <= 6),
    offcuts_first     boolean NOT NULL DEFAULT false,
    horizon_days      integer CHECK (horizon_days BETWEEN 0 AND 1000000),
    fill_ahead        boolean NOT NULL DEFAULT false,
    auto_release      boolean NOT NULL DEFAULT false,
    time_limit        interval NOT NULL DEFAULT '60 s' CHECK (time_limit >= '1 ms' AND time_limit <= '24 h'),
    CONSTRAINT max_strips_needs_two_stages CHECK (max_strips IS NULL OR stages = 2),
    CONSTRAINT uniform_strips_needs_two_stages CHECK (NOT uniform_strips OR stages = 2)
);

COMMENT ON TABLE cutplan.materials IS 'What is planned together: one board, glass, bar or paper, with the rules for cutting it.';
COMMENT ON COLUMN cutplan.materials.code IS 'The name by which stock and orders refer to the material.';
COMMENT ON COLUMN cutplan.materials.description IS 'Free text for reports.';
COMMENT ON COLUMN cutplan.materials.kind IS 'sheet, or linear for bars and reel widths, which have a length and no width.';
COMMENT ON COLUMN cutplan.materials.unit IS 'Unit of every length of the material, its stock and its orders: mm, cm, m or in.';
COMMENT ON COLUMN cutplan.materials.thickness IS 'Thickness, for reports.';
COMMENT ON COLUMN cutplan.materials.has_grain IS 'Parts keep their length along the length of the sheet, unless their line says can_rotate.';
COMMENT ON COLUMN cutplan.materials.objective IS 'What a plan is chosen by: relative_waste, waste, sheets, cost or value.';
COMMENT ON COLUMN cutplan.materials.kerf IS 'Width of the blade''s cut. Null counts as 0, with a warning on every run and report.';
COMMENT ON COLUMN cutplan.materials.stages IS 'Most stages of cuts, each at right angles to the last; 0 for no limit.';
COMMENT ON COLUMN cutplan.materials.first_cut IS 'length: full-length strips first; width: full-width strips first; any: each pattern chooses.';
COMMENT ON COLUMN cutplan.materials.trim_cut IS 'One more cut that only parts a single part from waste is not counted as a stage.';
COMMENT ON COLUMN cutplan.materials.max_parts IS 'Most parts in a pattern, such as the knives of a slitter; null for no limit.';
COMMENT ON COLUMN cutplan.materials.max_part_types IS 'Most different order lines in a pattern; null for no limit.';
COMMENT ON COLUMN cutplan.materials.max_strips IS 'Most first-stage strips; null for no limit. Needs stages = 2.';
COMMENT ON COLUMN cutplan.materials.uniform_strips IS 'Each strip holds one order line only. Needs stages = 2.';
COMMENT ON COLUMN cutplan.materials.max_open_stacks IS 'Most order lines begun and not finished at any step; null for no limit.';
COMMENT ON COLUMN cutplan.materials.setup_sheets IS 'What setting up one pattern costs, in sheets of its stock.';
COMMENT ON COLUMN cutplan.materials.under_pct IS 'Percent by which a line may be delivered short, unless it has its own.';
COMMENT ON COLUMN cutplan.materials.over_pct IS 'Percent by which a line may be delivered over, unless it has its own.';
COMMENT ON COLUMN cutplan.materials.book_height IS 'Sheets cut at once.';
COMMENT ON COLUMN cutplan.materials.min_offcut_length IS 'Least length of a leftover that goes back into stock. With both minimums null, none is kept.';
COMMENT ON COLUMN cutplan.materials.min_offcut_width IS 'Least width of a leftover that goes back into stock. Not used for linear materials.';
COMMENT ON COLUMN cutplan.materials.offcuts_first IS 'Use offcuts before any other stock.';
COMMENT ON COLUMN cutplan.materials.horizon_days IS 'Lines due more than this many days ahead wait; null plans all.';
COMMENT ON COLUMN cutplan.materials.fill_ahead IS 'Waiting lines fill space that would be waste.';
COMMENT ON COLUMN cutplan.materials.auto_release IS 'Release each new draft at once, unless stock ran short.';
COMMENT ON COLUMN cutplan.materials.time_limit IS 'Longest time that a run spends on the material.';

-- +goose StatementBegin
CREATE FUNCTION cutplan.cutting_rules(material cutplan.materials) RETURNS jsonb
LANGUAGE sql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT jsonb_build_object(
        'kind', material.kind, 'unit', material.unit, 'kerf', coalesce(material.kerf, 0),
        'stages', material.stages, 'first_cut', material.first_cut, 'trim_cut', material.trim_cut,
        'max_parts', material.max_parts, 'max_part_types', material.max_part_types,
        'max_strips', material.max_strips, 'uniform_strips', material.uniform_strips,
        'max_open_stacks', material.max_open_stacks)
$$;

CREATE FUNCTION cutplan.check_width() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    material_kind text := (SELECT m.kind FROM cutplan.materials m WHERE m.code = NEW.material);
BEGIN
    IF material_kind = 'sheet' AND NEW.width IS NULL THEN
        RAISE check_violation USING COLUMN = 'width', MESSAGE = format(
            '%s: width is missing, and material %s is cut from sheets', TG_TABLE_NAME, NEW.material);
    ELSIF material_kind = 'linear' AND NEW.width IS NOT NULL THEN
        RAISE check_violation USING COLUMN = 'width', MESSAGE = format(
            '%s: width is %s, but material %s is linear: leave it null', TG_TABLE_NAME, NEW.width, NEW.material);
    END IF;
    RETURN NEW;
END
$$;
-- +goose StatementEnd

COMMENT ON FUNCTION cutplan.cutting_rules IS 'Internal: the settings of a material whose change puts a draft out of date.';
COMMENT ON FUNCTION cutplan.check_width IS 'Trigger: stock and orders have a width if and only if their material is cut from sheets.';
