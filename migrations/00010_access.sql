-- +goose Up
-- Roles belong to the whole server and to its administrator, so none is made here.
-- +goose StatementBegin
CREATE FUNCTION cutplan.grant_access(role_name text, access text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    order_columns constant text := 'order_no, line, material, length, width, quantity, under_pct, over_pct, '
        'can_rotate, due_date, priority, value, customer, label, notes, outline, status';
    stock_columns constant text := 'material, code, length, width, quantity, cost, '
        'trim_left, trim_right, trim_bottom, trim_top, is_offcut, location';
BEGIN
    IF access IS NULL OR access NOT IN ('read', 'enter', 'book') THEN
        RAISE invalid_parameter_value USING MESSAGE = format('access "%s" is not one of read, enter and book', access);
    END IF;
    EXECUTE format('GRANT USAGE ON SCHEMA cutplan TO %I', role_name);
    EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA cutplan TO %I', role_name);
    IF access = 'enter' THEN
        EXECUTE format('GRANT INSERT (%2$s), UPDATE (%2$s), DELETE ON cutplan.orders TO %1$I', role_name, order_columns);
        EXECUTE format('GRANT INSERT (%2$s), UPDATE (%2$s), DELETE ON cutplan.stock TO %1$I', role_name, stock_columns);
        EXECUTE format('GRANT INSERT, UPDATE, DELETE ON cutplan.stock_defects TO %I', role_name);
        EXECUTE format('GRANT EXECUTE ON FUNCTION cutplan.request_run TO %I', role_name);
    ELSIF access = 'book' THEN
        EXECUTE format('GRANT EXECUTE ON FUNCTION cutplan.complete_step, cutplan.complete_plan, cutplan.reject_parts TO %I',
                       role_name);
    END IF;
END
$$;
-- +goose StatementEnd

COMMENT ON FUNCTION cutplan.grant_access IS 'Grants a role the least it needs to read, to enter orders and stock, or to book cuts. For the schema''s owner.';

REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA cutplan FROM PUBLIC;
-- These run with their caller's rights and change nothing.
GRANT EXECUTE ON FUNCTION cutplan.release_obstacles, cutplan.cutting_rules, cutplan.trims_of, cutplan.defects_of TO PUBLIC;
