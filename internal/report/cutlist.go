package report

import "slices"

// CutRow is a line of the printed list of cuts: one cut, several in a row at
// one measure, or an instruction to repeat earlier ones.
type CutRow struct {
	// Cut is the row's first cut. Its Gives covers the whole row.
	Cut
	// Last is the number of the row's last cut.
	Last int
	// Repeat is empty for a row of cuts, and else reads like "strips 2–20 like strip 1".
	Repeat string
}

const (
	// longestRepeat bounds the search for rows that repeat.
	longestRepeat = 40
	// leastRepeat is the fewest rows that are worth folding into one.
	leastRepeat = 4
)

// CutList is the cuts of a step as they are printed. Five hundred equal parts
// take a few rows, not five hundred.
func (s Step) CutList() []CutRow { return foldRepeats(groupRuns(s.Cuts)) }

// Numbers is the numbers of the row's cuts, as "4–9".
func (r CutRow) Numbers() string { return span(r.Number, r.Last) }

func alike(a, b Cut) bool {
	return a.Stage == b.Stage && a.Lengthwise == b.Lengthwise && a.line.Measure == b.line.Measure && a.line.Reversed == b.line.Reversed &&
		slices.EqualFunc(a.yields, b.yields, func(p, q *piece) bool { return p.kind() == q.kind() })
}

// namesOf names the pieces from one to another, as "strips 2–20".
func namesOf(first, last *piece) string {
	return first.noun + when(first.number != last.number, "s") + " " + span(first.number, last.number)
}

// groupRuns joins consecutive cuts that take the same thing off the same piece.
func groupRuns(cuts []Cut) []CutRow {
	var rows []CutRow
	for _, cut := range cuts {
		if len(rows) > 0 {
			if row := &rows[len(rows)-1]; row.From == cut.From && alike(row.Cut, cut) {
				row.Last = cut.Number
				row.Gives = whole(row.Last-row.Number+1) + " × " + cut.Gives
				if len(cut.yields) == 1 && cut.yields[0].next != nil {
					row.Gives = namesOf(row.yields[0], cut.yields[0])
				}
				continue
			}
		}
		rows = append(rows, CutRow{Cut: cut, Last: cut.Number})
	}
	return rows
}

// foldRepeats replaces rows that only repeat those before them.
func foldRepeats(rows []CutRow) []CutRow {
	var folded []CutRow
	// A repeat may point only at rows that are printed: those from here on.
	printedFrom := 0
	for at := 0; at < len(rows); {
		period, times := longestRepeatAt(rows, at, min(at-printedFrom, longestRepeat))
		if period*times < leastRepeat {
			folded = append(folded, rows[at])
			at++
			continue
		}
		row := CutRow{Cut: rows[at].Cut, Last: rows[at+period*times-1].Last}
		row.Repeat = namesOf(row.held, rows[at+period*(times-1)].held) + " like " + rows[at-period].From
		folded = append(folded, row)
		at += period * times
		printedFrom = at
	}
	return folded
}

// longestRepeatAt finds the block of rows just before at whose copies cover
// the most rows from there on. The block and each copy are all the cuts of one
// strip or piece, and of the pieces that come off it.
func longestRepeatAt(rows []CutRow, at, longest int) (period, times int) {
	stage := rows[at].Stage
	startsPiece := func(i int) bool {
		return i == len(rows) || i > 0 && rows[i].Stage <= stage && rows[i].From != rows[i-1].From
	}
	if !startsPiece(at) {
		return 0, 0
	}
	for period = 1; period <= longest && !startsPiece(at-period); {
		period++
	}
	if period > longest {
		return 0, 0
	}
	for end := at + period; end <= len(rows) && startsPiece(end) && slices.EqualFunc(rows[at-period:at], rows[end-period:end], sameRow); end += period {
		times++
	}
	return period, times
}

func sameRow(a, b CutRow) bool { return a.Last-a.Number == b.Last-b.Number && alike(a.Cut, b.Cut) }
