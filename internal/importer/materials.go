package importer

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

func (t *table) readMaterials(result *Result, known *catalog) {
	result.given = givenColumns[store.MaterialRow](t, map[field]bool{fieldUnder: t.has(fieldTolerance), fieldOver: t.has(fieldTolerance)})
	named, firstAt := map[string]int{}, map[string]int{}
	for _, row := range t.rows {
		named[strings.ToLower(t.cell(row, fieldCode).Text)]++
	}
	result.Materials = eachRow(t, result, func(r *cells) store.MaterialRow {
		v := variant{name: r.identifier(fieldCode), thickness: valueOr(r.measure(fieldThickness), notation.Measure{})}
		if v.name == "" {
			r.reject(fieldCode, "is empty")
		}
		unit := r.materialUnit(v.thickness)
		// A name that stands once is that material, and its thickness a correction.
		alone := named[strings.ToLower(t.cell(r.row, fieldCode).Text)] == 1
		stored := known.find(v, alone)
		if alone {
			stored = cmp.Or(stored, known.named(v.name))
		}
		code := known.codeFor(v, alone, unit)
		if stored != nil {
			if code = stored.Code; r.rowUnit() == 0 {
				unit = unitOf(stored)
			} else if unit != unitOf(stored) {
				result.warn(r.row.Line, "material %s changes from %s to %v, and its stored stock and orders keep their numbers", quote(code), stored.Unit, unit)
			}
		}
		m := r.material(code, unit)
		if stored != nil {
			m = overlay(*stored, &m, result.given)
			m.SourceLine = r.row.Line
		}
		if at := firstAt[strings.ToLower(code)]; at != 0 {
			r.reject(fieldCode, "is already on line %d", at)
		}
		firstAt[strings.ToLower(code)] = r.row.Line
		r.checkRules(m)
		return m
	})
}

// materialUnit is the unit of a material that the row would create.
func (r *cells) materialUnit(thickness notation.Measure) notation.Unit {
	var stated statedUnits
	stated.add(extent{length: &thickness, width: r.measure("kerf")})
	unit := cmp.Or(r.rowUnit(), notation.UnitNamed(r.options.Unit), stated.forNewMaterial())
	if unit == notation.Foot {
		r.reject(fieldUnit, "is not mm, cm, m or in")
	}
	return unit
}

func (r *cells) material(code string, unit notation.Unit) store.MaterialRow {
	m := defaultMaterial(code, unit)
	length := func(f field, least cutting.Length) *cutting.Length { return r.length(f, r.measure(f), unit, least) }
	// A limit of zero is none, as in a job.
	limit := func(f field) *int64 {
		if n := r.count(f, 0, maxInteger); valueOr(n, 0) > 0 {
			return n
		}
		return nil
	}
	m.SourceLine = r.row.Line
	m.Description = r.text("description")
	m.Kind = valueOr(r.choice("kind", kindWords, "sheet or linear"), m.Kind)
	m.Thickness = length(fieldThickness, 1)
	m.HasGrain = valueOr(parse(r, "has_grain", readGrain), noGrain) != noGrain
	m.Objective = valueOr(r.choice("objective", objectiveWords, "relative_waste, waste, sheets, cost or value"), m.Objective)
	m.Kerf = length("kerf", 0)
	m.Stages = valueOr(r.count("stages", 0, maxInteger), m.Stages)
	m.FirstCut = valueOr(r.choice("first_cut", firstCutWords, "length, width or any"), m.FirstCut)
	m.TrimCut = valueOr(r.flag("trim_cut"), m.TrimCut)
	m.MaxParts, m.MaxPartTypes, m.MaxStrips = limit("max_parts"), limit("max_part_types"), limit("max_strips")
	m.UniformStrips = valueOr(r.flag("uniform_strips"), m.UniformStrips)
	m.MaxOpenStacks = limit("max_open_stacks")
	m.SetupSheets = valueOr(r.amount("setup_sheets"), m.SetupSheets)
	under, over := r.band()
	m.UnderPct, m.OverPct = valueOr(under, 0), valueOr(over, 0)
	m.BookHeight = valueOr(r.count("book_height", 1, maxInteger), m.BookHeight)
	m.MinOffcutLength, m.MinOffcutWidth = length("min_offcut_length", 0), length("min_offcut_width", 0)
	m.OffcutsFirst = valueOr(r.flag("offcuts_first"), m.OffcutsFirst)
	m.HorizonDays = r.count("horizon_days", 0, 1_000_000)
	m.FillAhead = valueOr(r.flag("fill_ahead"), m.FillAhead)
	m.AutoRelease = valueOr(r.flag("auto_release"), m.AutoRelease)
	m.TimeLimit = valueOr(parse(r, "time_limit", timeLimit), m.TimeLimit)
	return m
}

func (r *cells) checkRules(m store.MaterialRow) {
	twoStages := m.Stages == 2 && m.Kind == string(cutting.Sheet)
	if m.Stages == 1 {
		r.reject("stages", "must be 2 or more, or 0 for no limit")
	}
	if m.MaxStrips != nil && !twoStages {
		r.reject("max_strips", "needs sheets cut in 2 stages")
	}
	if m.UniformStrips && !twoStages {
		r.reject("uniform_strips", "needs sheets cut in 2 stages")
	}
	if m.SetupSheets > 1e6 {
		r.reject("setup_sheets", "is more than 1000000")
	}
}

var timeWords = strings.NewReplacer("seconds", "s", "second", "s", "secs", "s", "sec", "s", "minutes", "m", "minute", "m",
	"mins", "m", "min", "m", "hours", "h", "hour", "h", " ", "", ",", ".")

// timeLimit reads seconds, a duration such as 2 min, or 00:01:30.
func timeLimit(v value) (string, error) {
	text := timeWords.Replace(notation.Plain(v.Text))
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	} else if parts := strings.Split(text, ":"); len(parts) == 3 {
		text = fmt.Sprintf("%sh%sm%ss", parts[0], parts[1], parts[2])
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit < time.Millisecond || limit > 24*time.Hour {
		return "", errors.New("is not a time from 1 ms to 24 h, such as 60 s or 2 min")
	}
	return strconv.FormatFloat(float64(limit.Microseconds())/1e6, 'f', -1, 64) + "s", nil
}
