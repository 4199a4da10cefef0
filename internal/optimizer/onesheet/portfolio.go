package onesheet

import (
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// mostStages is the most stages that get a table each.
const mostStages = 8

// portfolio is the models that together cover a sheet's legal patterns.
type portfolio struct {
	task   *search.Task
	sheet  *sheet
	models []*model
}

func newPortfolio(t *search.Task, s *sheet) *portfolio { return &portfolio{task: t, sheet: s} }

// firstAxes are the axes along which the first stage may lay its strips.
func firstAxes(rules cutting.Rules) []int {
	switch rules.FirstCut {
	case cutting.AlongLength:
		return []int{1}
	case cutting.AlongWidth:
		return []int{0}
	default:
		return []int{0, 1}
	}
}

// cover adds models whose tables have about the given cells in all: on an exact
// grid if there is room, and otherwise on one for patterns and one for bounds.
func (f *portfolio) cover(cells int, found func(*problem.Pattern)) *portfolio {
	if rules := f.sheet.problem.Rules; rules.Stages > 3 {
		// A stage between the first and the last takes half a free table's room.
		cells = 2 * cells / ((min(rules.Stages, mostStages) - 2) * len(firstAxes(rules)))
	}
	if g, _ := newGrid(f.sheet, cells, up); g.exact {
		return f.add(g, up, found)
	}
	for _, way := range []rounding{up, down} {
		if g, ok := newGrid(f.sheet, cells/2, way); ok {
			f.add(g, way, found)
		}
	}
	return f
}

func (f *portfolio) add(g grid, way rounding, found func(*problem.Pattern)) *portfolio {
	rules := f.sheet.problem.Rules
	bounds := g.exact || way == down
	add := func(table table, relaxed bool, found func(*problem.Pattern)) {
		m := newModel(f.task, f.sheet, g, table)
		m.relaxed, m.found = relaxed, found
		f.models = append(f.models, m)
	}
	if rules.Stages == 0 {
		add(newFreeTable(f.task, f.sheet, g), bounds, found)
		return f
	}
	for _, along := range firstAxes(rules) {
		table := newStagedTable(f.task, f.sheet, g, min(rules.Stages, mostStages), along)
		add(table, bounds && rules.Stages <= mostStages, found)
	}
	if rules.Stages > mostStages && bounds {
		add(newFreeTable(f.task, f.sheet, g), true, nil)
	}
	return f
}

// inherit starts the models from the tolls of a coarser portfolio, if there is one.
func (f *portfolio) inherit(coarser *portfolio) *portfolio {
	if coarser != nil {
		for i, m := range f.models {
			m.inherit(coarser.models[i%len(coarser.models)])
		}
	}
	return f
}

// bound is a price that no legal pattern beats.
func (f *portfolio) bound() float64 {
	bound := f.sheet.areaBound()
	if slices.ContainsFunc(f.models, func(m *model) bool { return m.relaxed }) {
		bound = 0
	}
	for _, m := range f.models {
		if m.relaxed {
			bound = max(bound, m.bound)
		}
	}
	return float64(bound/f.sheet.step*f.sheet.step) * f.sheet.unit
}

// run gives each turn to the model that has had least, until all are done.
// known is the value of the best legal pattern so far.
func (f *portfolio) run(known func() int64, prove func(bound float64)) {
	p := &pass{task: f.task}
	for f.task.Live() {
		var next *model
		for _, m := range f.models {
			if m.best = max(m.best, known()); !m.done() && (next == nil || m.spent() < next.spent()) {
				next = m
			}
		}
		if next == nil {
			return
		}
		next.advance(p)
		prove(f.bound())
	}
}
