package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// summary is the first page. Its fields are exported for the template.
type summary struct {
	Title, Subtitle string
	// Warnings must be read before anything is cut.
	Warnings []string
	Figures  []keyFigure
	// Quality says how far the plan can be from the best possible.
	Quality string
	Tables  []table
	Rules   string
}

type keyFigure struct{ Value, Name string }

func (d *Document) summary() summary {
	material := d.details.Material
	s := summary{
		Title: d.title(),
		Subtitle: figure.OneLine(joined("  ·  ", material.Description,
			when(material.Thickness > 0, d.withUnit(d.length(material.Thickness))+" thick"), when(material.HasGrain, "with grain"),
			when(!d.details.Created.IsZero(), "planned "+d.details.Created.Format("2006-01-02 15:04 MST")), d.details.Status)),
		Warnings: d.Warnings(), Quality: d.Quality(), Rules: d.rules(),
	}
	for _, count := range []struct {
		number int64
		noun   string
	}{{d.plan.Sheets, d.sheet()}, {int64(d.Steps()), "step"}, {d.plannedParts(), "part"}, {int64(d.plan.OpenStacks), "open stack"}} {
		s.Figures = append(s.Figures, keyFigure{whole(count.number), count.noun + when(count.number != 1, "s")})
	}
	s.Figures = append(s.Figures, keyFigure{percent(d.plan.RelativeWaste), "waste"})
	s.Tables = slices.DeleteFunc([]table{d.stockTable(), d.shortTable()}, func(t table) bool { return len(t.Rows) == 0 })
	// A rack of offcuts to fetch must not push the shortages off the first page.
	const longList = 20
	if len(s.Tables) == 2 && len(s.Tables[0].Rows) > max(longList, len(s.Tables[1].Rows)) {
		slices.Reverse(s.Tables)
	}
	return s
}

func (d *Document) plannedParts() (total int64) {
	for _, p := range d.parts {
		total += p.planned
	}
	return total
}

var statusWarnings = map[string]string{
	"draft":      "This is a draft. Release it before cutting, so that its stock is reserved.",
	"superseded": "Do not cut this plan: a newer one has replaced it.",
	"cancelled":  "Do not cut this plan: it was cancelled.",
	"completed":  "This plan has already been cut.",
}

// Warnings are what must be read before anything is cut.
func (d *Document) Warnings() []string {
	var warnings []string
	if warning, found := statusWarnings[d.details.Status]; found {
		warnings = append(warnings, warning)
	}
	for _, warning := range d.details.Warnings {
		warnings = append(warnings, capitalised(strings.TrimSuffix(figure.OneLine(warning), "."))+".")
	}
	if missing := d.plan.ShortParts(); missing > 0 {
		var more []string
		for _, lack := range d.plan.MoreSheets {
			more = append(more, counted(lack.Sheets, "more "+d.sheet())+" of "+figure.OneLine(d.stockByID[lack.Stock].Code))
		}
		warnings = append(warnings, fmt.Sprintf("The plan is %s short, on %s.", counted(missing, "part"), counted(len(d.plan.Short), "order line"))+
			when(more != nil, " With "+strings.Join(more, " and ")+", stock would not run out."))
	}
	return warnings
}

// objectives words each objective's figure and its bound.
var objectives = map[cutting.Objective]struct{ figure, better string }{
	cutting.RelativeWaste: {"Waste", "less"},
	cutting.Waste:         {"The wasted amount", "less"},
	cutting.Sheets:        {"The count of stock used", "less"},
	cutting.Cost:          {"The cost of stock", "less"},
	cutting.Value:         {"The value of the parts", "more"},
}

// Quality sets the plan's value against its proven bound.
func (d *Document) Quality() string {
	if d.Steps() == 0 {
		return "There is nothing to cut."
	}
	words, value := objectives[d.job.Objective], d.plan.Value
	filled := slices.ContainsFunc(d.parts, func(p *part) bool { return p.Filler && p.planned > 0 })
	stated := words.figure + when(d.job.Rules.SetupSheets > 0 && d.job.Objective != cutting.Value, ", with the charge for setups,") +
		when(filled, " before fillers") + " is " + d.objectiveText(value) + "."
	switch {
	case d.plan.Optimal:
		return stated + " This is proven to be the best possible."
	case d.plan.Bound == nil:
		return stated + " With parts short, there is no bound to compare it with."
	}
	gap := math.Abs(value - *d.plan.Bound)
	gapText := d.objectiveText(gap)
	if d.job.Objective == cutting.RelativeWaste {
		gapText = fmt.Sprintf("%.2f points", math.Ceil(gap*1e4)/100)
	}
	return fmt.Sprintf("%s No plan can make it %s than %s, so this one is within %s of the best possible.",
		stated, words.better, d.objectiveText(*d.plan.Bound), gapText)
}

func (d *Document) objectiveText(value float64) string {
	number := strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64)
	switch d.job.Objective {
	case cutting.RelativeWaste:
		return percent(value)
	case cutting.Waste:
		return d.withUnit(number) + when(d.details.Material.Unit != "" && !d.linear(), "²")
	default:
		return number
	}
}

// rules states what the saw has to match for the measures to come out right.
func (d *Document) rules() string {
	rules := d.job.Rules
	text := "The measures allow for a kerf of " + d.withUnit(d.length(rules.Kerf)) + "."
	if rules.BookHeight > 1 {
		text += fmt.Sprintf(" A book is up to %s, cut at once.", counted(rules.BookHeight, d.sheet()))
	}
	return text
}

// instructions explain a step's page to someone who has not seen one.
func (d *Document) instructions() []string {
	lay := "Lay the sheet as it is drawn" + when(d.details.Material.HasGrain, ", with the grain along the arrows") + "."
	fence := "Set the fence from the left or lower edge of the piece in hand. A cut gives a part, or a strip or piece to be cut further. Strips and pieces are numbered as they come off."
	if d.linear() {
		lay, fence = "Cut the bar from the left end of the drawing.", "Fence is the length of the piece that comes off."
	}
	paragraphs := []string{
		lay + " Make the cuts in the order of their numbers. " + fence,
		"Each part has a letter, the same in every step. Keep one stack for each letter: start it at the step that opens it, " +
			"and take it away after the step that closes it.",
	}
	if slices.ContainsFunc(d.parts, func(p *part) bool { return p.Outline != nil && p.planned > 0 }) {
		paragraphs = append(paragraphs, "The numbered cuts give shaped parts as rectangular blanks. Cut their outlines from the blanks afterwards.")
	}
	return paragraphs
}
