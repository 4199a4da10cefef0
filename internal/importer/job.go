package importer

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

// File is a file to read, and how.
type File struct {
	Name    string
	Content io.Reader
	Options Options
}

// JobFiles is a job as a planner has it: lists of orders and stock, and rules.
type JobFiles struct {
	Orders, Stock File
	// Materials may have no Content.
	Materials File
	// Material chooses among several, and is that of rows which name none.
	Material string
	// Rules override the material's, and Trim that of every stock line. They are
	// written as in a file. Rules has the columns of the materials table as keys.
	Rules map[string]string
	Trim  string
	// Today is the day from which horizon_days counts.
	Today time.Time
}

// Job is a job with the rows behind it, for its reports.
type Job struct {
	*cutting.Job
	Material store.MaterialRow
	// OrderRows[i] is the row of Parts[i], and StockRows[i] that of Stock[i].
	OrderRows []store.OrderRow
	StockRows []store.StockRow
	// Numbered says that the orders have numbers of their own.
	Numbered bool
}

// ReadJob makes the job of one material, with no database. It also returns what
// the user should know: rows skipped, columns unused, warnings. An error is bad
// input, and lists every fault in every file.
func ReadJob(files JobFiles) (job *Job, remarks []string, err error) {
	j := jobReader{files: files, known: newCatalog(nil)}
	orders, stock := j.open(Orders, files.Orders), j.open(Stock, files.Stock)
	var listed []string
	if files.Materials.Content != nil {
		for _, m := range j.read(j.open(Materials, files.Materials)).Materials {
			listed = append(listed, j.known.add(m).Code)
		}
		if len(j.errors) > 0 {
			return nil, j.remarks, j.failure()
		}
	}
	// Rows that name no material have the only one that the other files name.
	fallback := files.Material
	for _, names := range [][]string{orders.materialNames(), stock.materialNames(), listed} {
		if fallback == "" && len(names) == 1 {
			fallback = names[0]
		} else if len(names) > 1 {
			break
		}
	}
	unnamed := fallback == "" && len(orders.materialNames())+len(stock.materialNames())+len(listed) == 0
	if unnamed {
		fallback = "material"
	}
	for _, t := range []*table{orders, stock} {
		t.options.Material, t.options.Order = fallback, "order"
	}
	// The stock goes first, so that it decides the unit of a material that is not listed.
	onHand, wanted := j.read(stock).Stock, j.read(orders).Orders
	if len(j.errors) > 0 {
		return nil, j.remarks, j.failure()
	}
	wanted = slices.DeleteFunc(wanted, func(o store.OrderRow) bool { return o.Status != "open" })
	numberLines(wanted, nil, false)
	codeStock(onHand, nil)

	material, err := j.choose(wanted, onHand)
	if err != nil {
		return nil, j.remarks, err
	}
	trim := j.applyRules(material)
	if len(j.errors) > 0 {
		return nil, j.remarks, j.failure()
	}
	if material.Kerf == nil {
		j.remarks = append(j.remarks, "material "+quote(material.Code)+" has no kerf: parts are planned edge to edge")
	}
	job = &Job{Material: *material, Numbered: orders.has(fieldOrderNo)}
	if unnamed {
		job.Material.Code = ""
	}
	job.Job = &cutting.Job{Kind: cutting.Kind(material.Kind), Objective: cutting.Objective(material.Objective), Rules: jobRules(material)}
	job.StockRows = slices.DeleteFunc(onHand, func(row store.StockRow) bool { return row.Material != material.Code })
	job.Stock = jobStock(material, job.StockRows, trim)
	job.Parts, job.OrderRows = jobParts(material, wanted, job.Numbered, files.Today)
	return job, j.remarks, job.Validate()
}

type jobReader struct {
	files           JobFiles
	known           *catalog
	errors, remarks []string
}

func (j *jobReader) open(kind Kind, file File) *table {
	file.Options.CreateMaterials = j.files.Materials.Content == nil
	return openTable(kind, file.Name, file.Content, file.Options)
}

func (j *jobReader) read(t *table) *Result {
	result := t.read(j.known)
	for _, remark := range result.Errors {
		j.errors = append(j.errors, remark.In(t.name))
	}
	for _, remark := range result.Skipped {
		remark.Message = "skipped: " + remark.Message
		j.remarks = append(j.remarks, remark.In(t.name))
	}
	for _, remark := range result.Warnings {
		j.remarks = append(j.remarks, remark.In(t.name))
	}
	if len(result.Unused) > 0 {
		j.remarks = append(j.remarks, t.name+": columns not used: "+quoteAll(result.Unused))
	}
	return result
}

func (j *jobReader) failure() error { return cutting.BadInput("%s", strings.Join(j.errors, "\n")) }

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quote(name)
	}
	return strings.Join(quoted, ", ")
}

// choose returns the one material to plan.
func (j *jobReader) choose(wanted []store.OrderRow, onHand []store.StockRow) (*store.MaterialRow, error) {
	ordered, stocked := map[string]bool{}, map[string]bool{}
	for _, order := range wanted {
		ordered[order.Material] = true
	}
	for _, stock := range onHand {
		stocked[stock.Material] = true
	}
	codes := slices.Sorted(maps.Keys(ordered))
	var chosen *store.MaterialRow
	switch {
	case len(codes) == 0:
		return nil, cutting.BadInput("%s has no open order line", j.files.Orders.Name)
	case j.files.Material != "":
		if chosen = j.known.named(j.files.Material); chosen == nil || !ordered[chosen.Code] {
			return nil, cutting.BadInput("%s has no open line of material %s, only of %s", j.files.Orders.Name, quote(j.files.Material), quoteAll(codes))
		}
	case len(codes) > 1:
		return nil, cutting.BadInput("%s has the materials %s, and a plan is for one: choose it with --material", j.files.Orders.Name, quoteAll(codes))
	default:
		chosen = j.known.named(codes[0])
	}
	if !stocked[chosen.Code] {
		return nil, cutting.BadInput("%s has no stock of material %s, only of %s",
			j.files.Stock.Name, quote(chosen.Code), quoteAll(slices.Sorted(maps.Keys(stocked))))
	}
	return chosen, nil
}

// applyRules reads the flags as one more row for the material, and returns the trim among them.
func (j *jobReader) applyRules(material *store.MaterialRow) *cutting.Length {
	flags := &table{kind: Materials, fields: map[field]*column{}}
	r := cells{table: flags, result: &Result{}}
	add := func(f field, text string) {
		c := &column{meaning: meaning{field: f}, index: len(r.row.Cells), header: "--" + strings.ReplaceAll(string(f), "_", "-"), percent: true}
		flags.fields[f], r.row.Cells = c, append(r.row.Cells, grid.Cell{Text: strings.TrimSpace(text), Type: grid.Number})
	}
	for name, text := range j.files.Rules {
		add(field(name), text)
	}
	add(fieldTrim, j.files.Trim)
	flags.unit = notation.UnitNamed(j.files.Orders.Options.Unit)

	given := r.material(material.Code, unitOf(material))
	*material = overlay(*material, &given, givenColumns[store.MaterialRow](flags, nil))
	if flags.has("kerf") && given.Kerf == nil {
		r.reject("kerf", "is not a length")
	}
	r.checkRules(*material)
	trim := r.length(fieldTrim, r.measure(fieldTrim), unitOf(material), 0)
	for _, remark := range r.result.Errors {
		j.errors = append(j.errors, remark.Message)
	}
	return trim
}

func jobRules(m *store.MaterialRow) cutting.Rules {
	rules := cutting.Rules{
		Kerf: valueOr(m.Kerf, 0), Stages: int(m.Stages), FirstCut: cutting.FirstCut(m.FirstCut), TrimCut: m.TrimCut,
		MaxParts: int(valueOr(m.MaxParts, 0)), MaxPartTypes: int(valueOr(m.MaxPartTypes, 0)), MaxStrips: int(valueOr(m.MaxStrips, 0)),
		UniformStrips: m.UniformStrips, MaxOpenStacks: int(valueOr(m.MaxOpenStacks, 0)), SetupSheets: m.SetupSheets,
		BookHeight: int(m.BookHeight), MinOffcutLength: valueOr(m.MinOffcutLength, 0),
	}
	if m.Kind == string(cutting.Sheet) {
		rules.MinOffcutWidth = valueOr(m.MinOffcutWidth, 0)
	}
	return rules
}

func jobStock(m *store.MaterialRow, rows []store.StockRow, trim *cutting.Length) []cutting.Stock {
	var stock []cutting.Stock
	for _, row := range rows {
		line := cutting.Stock{
			ID: row.Code, Length: row.Length, Width: valueOr(row.Width, 0), Quantity: row.Quantity, Cost: row.Cost,
			Trim:     cutting.Trim{Left: valueOr(trim, row.TrimLeft), Right: valueOr(trim, row.TrimRight)},
			UseFirst: row.IsOffcut && m.OffcutsFirst,
		}
		if row.Width != nil {
			line.Trim.Bottom, line.Trim.Top = valueOr(trim, row.TrimBottom), valueOr(trim, row.TrimTop)
		}
		stock = append(stock, line)
	}
	return stock
}

// jobParts lists a material's lines, the most urgent first. A part's id is its
// label, with its line where the label alone would not tell it from another.
func jobParts(m *store.MaterialRow, rows []store.OrderRow, numbered bool, today time.Time) (parts []cutting.Part, used []store.OrderRow) {
	const never = "~" // sorts after every date
	rows = slices.DeleteFunc(rows, func(row store.OrderRow) bool { return row.Material != m.Code })
	slices.SortStableFunc(rows, func(a, b store.OrderRow) int {
		return cmp.Compare(valueOr(a.DueDate, never), valueOr(b.DueDate, never))
	})
	labels := map[string]int{}
	for _, row := range rows {
		labels[valueOr(row.Label, "")]++
	}
	horizon := today.AddDate(0, 0, int(valueOr(m.HorizonDays, 0))).Format(time.DateOnly)
	for _, row := range rows {
		id := strconv.FormatInt(row.Line, 10)
		if numbered {
			id = row.OrderNo + "/" + id
		}
		if row.Label != nil && labels[*row.Label] == 1 {
			id = *row.Label
		} else if row.Label != nil {
			id = fmt.Sprintf("%s (%s)", *row.Label, id)
		}
		part := cutting.Part{
			ID: id, Length: row.Length, Width: valueOr(row.Width, 0), Quantity: row.Quantity,
			Min:       row.Quantity - percentOf(row.Quantity, valueOr(row.UnderPct, m.UnderPct)),
			Max:       min(row.Quantity+percentOf(row.Quantity, valueOr(row.OverPct, m.OverPct)), maxQuantity),
			CanRotate: row.Width != nil && valueOr(row.CanRotate, !m.HasGrain),
			Value:     row.Value, Priority: int(row.Priority), Outline: row.Outline,
		}
		if m.HorizonDays != nil && valueOr(row.DueDate, "") > horizon {
			if !m.FillAhead {
				continue
			}
			part.Min, part.Filler = 0, true
		}
		parts, used = append(parts, part), append(used, row)
	}
	return parts, used
}

// percentOf is a percentage of a quantity, exactly, rounded down.
func percentOf(quantity int64, percent float64) int64 {
	share := big.NewInt(int64(math.Round(percent * float64(notation.One))))
	share.Mul(share, big.NewInt(quantity))
	return share.Quo(share, big.NewInt(100*int64(notation.One))).Int64()
}
